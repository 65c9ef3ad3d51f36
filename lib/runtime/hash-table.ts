/**
 * A map from the hash of a key to a record, by open addressing. A `Map` would hash the hash again, outside
 * optimised code.
 */
import type { LoftRecord } from "./shape.js";

const FIRST_BITS = 3;
/** 2^32 over the golden ratio: the high bits of a product with it are well spread. */
const SPREAD = 0x9e3779b1 | 0;

/** Holes read as undefined, and to fill them is a slow call. */
function emptyCells(bits: number): unknown[] {
  return new Array<unknown>(2 << bits);
}

export class HashTable {
  /** A hash and its record, side by side. At least half the pairs are empty, so every search ends. */
  #cells = emptyCells(FIRST_BITS);
  #bits = FIRST_BITS;
  #size = 0;

  #homeOf(hash: number): number {
    return (Math.imul(hash, SPREAD) >>> (32 - this.#bits)) << 1;
  }

  /** Where the hash is, or else the empty pair where it belongs. */
  #positionOf(hash: number): number {
    const cells = this.#cells;
    let at = this.#homeOf(hash);
    while (cells[at] !== hash && cells[at] !== undefined) at = (at + 2) & (cells.length - 1);
    return at;
  }

  get(hash: number): LoftRecord | undefined {
    return this.#cells[this.#positionOf(hash) + 1] as LoftRecord | undefined;
  }

  /** For a hash that is not there yet. */
  add(hash: number, record: LoftRecord): void {
    const cells = this.#cells;
    const at = this.#positionOf(hash);
    cells[at] = hash;
    cells[at + 1] = record;
    if (++this.#size * 4 > cells.length) this.#resize(this.#bits + 1);
  }

  replace(hash: number, record: LoftRecord): void {
    this.#cells[this.#positionOf(hash) + 1] = record;
  }

  /** Later pairs that had to pass this one move up, so that no marker is left behind. */
  delete(hash: number): void {
    const cells = this.#cells;
    const mask = cells.length - 1;
    let gap = this.#positionOf(hash);
    if (cells[gap] === undefined) return;
    for (let at = (gap + 2) & mask; cells[at] !== undefined; at = (at + 2) & mask) {
      const hasPassedGap = ((at - this.#homeOf(cells[at] as number)) & mask) >= ((at - gap) & mask);
      if (!hasPassedGap) continue;
      cells[gap] = cells[at];
      cells[gap + 1] = cells[at + 1];
      gap = at;
    }
    cells[gap] = cells[gap + 1] = undefined;
    // Or a walk would go on costing what it did at the largest size.
    if (--this.#size * 32 < cells.length && this.#bits > FIRST_BITS) this.#resize(this.#bits - 1);
  }

  #resize(bits: number): void {
    const old = this.#cells;
    const cells = emptyCells(bits);
    this.#cells = cells;
    this.#bits = bits;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === undefined) continue;
      const to = this.#positionOf(old[from] as number);
      cells[to] = old[from];
      cells[to + 1] = old[from + 1];
    }
  }

  values(): LoftRecord[] {
    const cells = this.#cells;
    const records: LoftRecord[] = [];
    for (let at = 1; at < cells.length; at += 2) if (cells[at] !== undefined) records.push(cells[at] as LoftRecord);
    return records;
  }
}
