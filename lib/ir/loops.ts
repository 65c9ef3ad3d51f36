import { isLoopHeader } from "./graph.js";
import type { Block, Func } from "./ir.js";

/** How the loops of a function nest. A loop is known by its header. */
export class Loops {
  /** In the order of the blocks, so an outer loop comes before those in it. */
  readonly headers: Block[];
  /** By block id: the innermost loop that holds the block, which for a header is its own. */
  readonly innermost: (Block | undefined)[];
  /** By the id of a header: the loop around that one. */
  readonly outer: (Block | undefined)[];

  constructor({ blocks }: Func) {
    this.headers = blocks.filter(isLoopHeader);
    this.innermost = new Array(blocks.length).fill(undefined);
    this.outer = new Array(blocks.length).fill(undefined);
    for (let index = this.headers.length - 1; index >= 0; index--) this.#collect(this.headers[index]);
  }

  /** Walks back from the loop's ends. Inner loops are complete by now, and are passed as a whole. */
  #collect(header: Block): void {
    const { innermost, outer } = this;
    innermost[header.id] = header;
    const pending = header.predecessors.filter(({ id }) => id >= header.id);
    for (let block = pending.pop(); block; block = pending.pop()) {
      let loop = innermost[block.id];
      while (loop && outer[loop.id]) loop = outer[loop.id];
      if (loop === header) continue;
      if (loop) outer[loop.id] = header;
      else innermost[block.id] = header;
      const { predecessors } = loop ?? block;
      for (let index = 0; index < predecessors.length; index++) pending.push(predecessors[index]);
    }
  }

  holds(header: Block, block: Block): boolean {
    let loop = this.innermost[block.id];
    while (loop && loop !== header) loop = this.outer[loop.id];
    return loop !== undefined;
  }
}
