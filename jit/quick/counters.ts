import type { Block, Func } from "../../lib/ir/ir.js";

/** Counts stay small integers for V8. An alarm that is further off rings early, and is set again. */
const FURTHEST = 2 ** 30 - 1;

/**
 * The block counts of one function's quick code. The cell of the entry, or of a loop's header, starts below zero by as
 * many counts as are left before its alarm, so one increment and one test serve for both.
 */
export class Counters {
  readonly cells: Int32Array;
  /** What each cell held when its block was last brought up to date. */
  readonly #settled: Int32Array;
  readonly #blocks: readonly Block[];

  constructor({ blocks }: Func) {
    this.cells = new Int32Array(blocks.length);
    this.#settled = new Int32Array(blocks.length);
    this.#blocks = blocks;
  }

  /** Adds what has been counted to the blocks. */
  settle(): void {
    const { cells } = this;
    const settled = this.#settled;
    for (let id = 0; id < cells.length; id++) if (cells[id] !== settled[id]) this.settleBlock(this.#blocks[id]);
  }

  settleBlock(block: Block): void {
    block.count += (this.cells[block.id] - this.#settled[block.id]) >>> 0;
    this.#settled[block.id] = this.cells[block.id];
  }

  /** Has the code ring its alarm once the block's count passes `count`. */
  arm(block: Block, count: number): void {
    this.settleBlock(block);
    const left = Math.min(Math.max(0, Math.floor(count - block.count)), FURTHEST);
    this.cells[block.id] = this.#settled[block.id] = -left;
  }
}
