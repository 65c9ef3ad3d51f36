import type { Block, Func } from "./ir.js";

/** The dominator tree, after Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm". */
export class Dominators {
  readonly parent: Block[];
  readonly children: Block[][];
  readonly #first: number[];
  readonly #size: number[];

  constructor({ blocks }: Func) {
    const parent: Block[] = [blocks[0]];
    const meet = (first: Block, second: Block): Block => {
      let [a, b] = [first, second];
      while (a !== b) {
        if (a.id > b.id) a = parent[a.id];
        else b = parent[b.id];
      }
      return a;
    };
    // The graph is reducible, so ignoring back edges gives the answer in one sweep.
    for (let id = 1; id < blocks.length; id++)
      parent[id] = blocks[id].predecessors.filter((each) => each.id < id).reduceRight(meet);
    this.parent = parent;
    this.children = blocks.map(() => []);
    this.#size = blocks.map(() => 1);
    this.#first = blocks.map(() => 0);
    for (let id = 1; id < blocks.length; id++) this.children[parent[id].id].push(blocks[id]);
    for (let id = blocks.length - 1; id > 0; id--) this.#size[parent[id].id] += this.#size[id];
    for (const block of blocks) {
      let next = this.#first[block.id] + 1;
      for (const child of this.children[block.id]) {
        this.#first[child.id] = next;
        next += this.#size[child.id];
      }
    }
  }

  dominates(a: Block, b: Block): boolean {
    const offset = this.#first[b.id] - this.#first[a.id];
    return offset >= 0 && offset < this.#size[a.id];
  }

  /** Visits each block after its dominators; the function that `enter` returns runs after its subtree. */
  walk(entry: Block, enter: (block: Block) => (() => void) | undefined): void {
    const stack: (Block | (() => void))[] = [entry];
    for (let item = stack.pop(); item; item = stack.pop()) {
      if (typeof item === "function") item();
      else {
        const leave = enter(item);
        if (leave) stack.push(leave);
        const children = this.children[item.id];
        for (let index = children.length - 1; index >= 0; index--) stack.push(children[index]);
      }
    }
  }
}
