import type { Block, Func, Value } from "../../lib/ir/ir.js";
import type { Loops } from "../../lib/ir/loops.js";

/** Where the values of a function are needed, found in one sweep. It may keep a value for too long, but never too short. */
export class Lifetimes {
  /** By id. */
  readonly uses: Int32Array;
  /** By id: the last block that uses the value, if that is not its own; else 0. */
  readonly #lastBlock: Int32Array;
  readonly #crossing: Value[] = [];
  readonly #loops: Loops;

  constructor({ blocks, valueCount }: Func, loops: Loops) {
    this.uses = new Int32Array(valueCount);
    this.#lastBlock = new Int32Array(valueCount);
    this.#loops = loops;
    for (let id = 0; id < blocks.length; id++) {
      const block = blocks[id];
      const { values, end } = block;
      for (let index = 0; index < values.length; index++) this.#note(values[index].args, block);
      this.#note(end.values, block);
      for (let index = 0; index < end.edges.length; index++) this.#note(end.edges[index].args, block);
    }
  }

  #note(operands: readonly Value[], user: Block): void {
    for (let index = 0; index < operands.length; index++) {
      const value = operands[index];
      if (!value.block) continue;
      this.uses[value.id]++;
      if (value.block === user) continue;
      if (this.#lastBlock[value.id] === 0) this.#crossing.push(value);
      this.#lastBlock[value.id] = user.id;
    }
  }

  outlivesItsBlock({ id }: Value): boolean {
    return this.#lastBlock[id] > 0;
  }

  /**
   * What a call needs to go on from the top of a loop. Control gets to an earlier block only by going round a loop that holds
   * this one; and if that loop also holds a value's definition, the value is then made anew.
   */
  liveAt(header: Block): Value[] {
    const { outer } = this.#loops;
    const isLive = (value: Value): boolean => {
      const madeAt = (value.block as Block).id;
      let earliest = header;
      for (let loop = outer[header.id]; loop && loop.id > madeAt; loop = outer[loop.id]) earliest = loop;
      return madeAt < header.id && this.#lastBlock[value.id] >= earliest.id;
    };
    return header.params.concat(this.#crossing.filter(isLive));
  }
}
