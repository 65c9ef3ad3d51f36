/**
 * The key order of a hash, kept from one walk to the next. It is a few sorted runs that never change, and a note of what
 * has left; so a walk starts at once, and goes on seeing the records that the hash had then.
 */
import type { Layout } from "./layout.js";
import type { LoftRecord } from "./shape.js";

/** Keys are noted beside their records, since a record that has left the hash may get another. */
interface Run {
  readonly records: readonly LoftRecord[];
  readonly keys: readonly unknown[];
  readonly sketches: readonly number[];
}

/** Whether the entry at `at` in `run` has a later key than that at `other` in `rival`. */
function isAfter({ compareKeys }: Layout, run: Run, at: number, rival: Run, other: number): boolean {
  const sketch = run.sketches[at];
  const otherSketch = rival.sketches[other];
  return sketch > otherSketch || (!(sketch < otherSketch) && compareKeys(run.keys[at], rival.keys[other]) > 0);
}

/** A stable merge sort of positions. It beats `Array.sort`, which calls back for each comparison. */
function sortedRun(layout: Layout, records: readonly LoftRecord[]): Run {
  const count = records.length;
  const keys = records.map(layout.keyOf);
  const given: Run = { records, keys, sketches: keys.map(layout.sketchKey) };
  let order = records.map((_, position) => position);
  let merged = order.slice();
  for (let width = 1; width < count; width *= 2) {
    for (let start = 0; start < count; start += 2 * width) {
      const middle = Math.min(start + width, count);
      const end = Math.min(middle + width, count);
      for (let to = start, left = start, right = middle; to < end; to++) {
        const takesRight = left === middle || (right < end && isAfter(layout, given, order[left], given, order[right]));
        merged[to] = takesRight ? order[right++] : order[left++];
      }
    }
    [order, merged] = [merged, order];
  }
  const inOrder = <T>(list: readonly T[]): T[] => order.map((position) => list[position]);
  return { records: inOrder(records), keys: inOrder(keys), sketches: inOrder(given.sketches) };
}

/** Changes beyond this share of the size, or this many, cost more to follow than a new sort. */
const [CHANGED_SHARE, FEW_CHANGES] = [1 / 2, 8];

export class HashOrder {
  readonly #layout: Layout;
  /** The oldest first, and each at least twice as long as the next. */
  readonly #runs: Run[];
  /** For each run: all before this position have left. */
  readonly #starts = [0];
  #added: LoftRecord[] = [];
  /** For each record that has left, how many had left before it. */
  readonly #departures = new Map<LoftRecord, number>();
  #changesLeft: number;

  /** Of records with equal keys, the oldest comes first. */
  constructor(layout: Layout, records: readonly LoftRecord[]) {
    this.#layout = layout;
    this.#runs = [sortedRun(layout, records)];
    this.#changesLeft = records.length * CHANGED_SHARE + FEW_CHANGES;
  }

  /** These two give false if this order is of no further use. */
  noteAdded(record: LoftRecord): boolean {
    this.#added.push(record);
    return --this.#changesLeft > 0 && !this.#departures.has(record);
  }

  noteRemoved(record: LoftRecord): boolean {
    this.#departures.set(record, this.#departures.size);
    return --this.#changesLeft > 0;
  }

  #fileAdded(): void {
    const runs = this.#runs;
    let records = this.#added;
    this.#added = [];
    while (runs.length > 1 && (runs.at(-1) as Run).records.length < 2 * records.length) {
      records = (runs.pop() as Run).records.concat(records);
      this.#starts.pop();
    }
    runs.push(
      sortedRun(
        this.#layout,
        records.filter((record) => !this.#departures.has(record)),
      ),
    );
    this.#starts.push(0);
  }

  /** Gives the function that yields each record in turn, and then undefined. */
  walk(): () => LoftRecord | undefined {
    if (this.#added.length > 0) this.#fileAdded();
    const [layout, runs, departures] = [this.#layout, this.#runs.slice(), this.#departures];
    const departed = departures.size;
    if (departed === 0 && runs.length === 1) {
      const [{ records }] = runs;
      let position = 0;
      return () => (position < records.length ? records[position++] : undefined);
    }
    const presentFrom = ({ records }: Run, start: number): number => {
      let at = start;
      while (at < records.length && (departures.get(records[at]) ?? departed) < departed) at++;
      return at;
    };
    for (let index = 0; index < runs.length; index++)
      this.#starts[index] = presentFrom(runs[index], this.#starts[index]);
    const heads = this.#starts.slice();
    return () => {
      let first = -1;
      for (let index = 0; index < runs.length; index++) {
        if (heads[index] === runs[index].records.length) continue;
        if (first < 0 || isAfter(layout, runs[first], heads[first], runs[index], heads[index])) first = index;
      }
      if (first < 0) return undefined;
      const record = runs[first].records[heads[first]];
      heads[first] = presentFrom(runs[first], heads[first] + 1);
      return record;
    };
  }
}
