import type { Layout } from "./layout.js";
import type { Links } from "./linked.js";
import type { LoftRecord } from "./shape.js";
import type { Vector } from "./vector.js";

export interface Bounds {
  /** How many of the given key values make the lower bound; the rest make the upper. */
  readonly from: number;
  /** The values are one partial key, not a range. */
  readonly isPrefix: boolean;
  readonly inclusive: boolean;
  readonly reversed: boolean;
  /** The bounds are always in the collection's own order, also those of a descending index. */
  readonly followsKeyOrder?: boolean;
  /** For a hash, whose loop would otherwise visit all that it held at the start. */
  readonly skipsRemoved?: boolean;
}

export interface Cursor {
  readonly collection: Collection;
  next(): LoftRecord | undefined;
  remove(): void;
}

export function isCursor(value: unknown): value is Cursor {
  return (value as Partial<Cursor> | null)?.collection instanceof Collection;
}

/** A `sorted`, `index` or `hash`. It holds records as objects, so a variable follows the record. */
export abstract class Collection {
  readonly layout: Layout;
  length = 0;
  links: Links | undefined = undefined;
  /** It stands for null, until it gets a record or new content. */
  isNull = false;

  constructor(layout: Layout) {
    this.layout = layout;
  }

  abstract find(key: unknown): LoftRecord | undefined;
  /** Adds to this collection alone. False when an index already has the key. */
  abstract insert(record: LoftRecord): boolean;
  /** Adds to this collection alone, in the place of the record that has its key. Gives that record. */
  abstract displace(record: LoftRecord): LoftRecord | undefined;
  /** Removes this very record from this collection alone, if it is there. */
  abstract delete(record: LoftRecord): boolean;
  /** In key order. */
  abstract records(): LoftRecord[];
  abstract open(bounds: Bounds, values: unknown[]): Cursor;
  /** Becomes what `source` is. Nothing else may hold the source. */
  abstract takeOver(source: this): void;

  add(record: LoftRecord): void {
    if (this.links) this.links.add(record);
    else this.insert(record);
  }

  /** Like `add`, but the record that has its key goes. */
  put(record: LoftRecord): void {
    if (this.links) this.links.put(record);
    else this.displace(record);
  }

  /** Like `put`, but the record that has its key also leaves the vectors that share it. */
  store(record: LoftRecord): void {
    const old = this.links && this.find(this.layout.keyOf(record));
    this.put(record);
    if (old) this.links?.drop(old);
  }

  pushLinked(record: LoftRecord): void {
    this.add(record);
  }

  addAll(source: Vector | Collection): void {
    for (const record of this.#copiesOf(source)) this.add(record);
  }

  /** A null element has no key, and is left out. */
  #copiesOf(source: Vector | Collection): LoftRecord[] {
    const { element } = this.layout;
    const present = source.records().filter((record) => record !== element.missing);
    return present.map((record) => element.copyOf(record) as LoftRecord);
  }

  /** Adds a record that comes from outside the program, so that no code says what an equal key means. */
  receive(record: LoftRecord): void {
    if (this.layout.shape.keyRules?.isUnique) this.displace(record);
    else this.insert(record);
  }

  putAll(source: Vector | Collection): void {
    for (const record of this.#copiesOf(source)) this.put(record);
  }

  removeRecord(record: LoftRecord): void {
    if (this.delete(record)) this.links?.drop(record);
  }

  removeKey(key: unknown): void {
    const record = this.find(key);
    if (record) this.removeRecord(record);
  }

  replace(found: LoftRecord, value: LoftRecord): void {
    if (found === this.layout.element.missing) return;
    if (this.links) return this.links.overwrite(found, value);
    const isMoved = this.changesKey(found, value) && this.delete(found);
    this.layout.element.assign(found as never, value as never);
    if (isMoved) this.insert(found);
  }

  /** Whether the record would get another key here by being overwritten with `value`. */
  changesKey(record: LoftRecord, value: LoftRecord): boolean {
    const { compareKeys, keyOf } = this.layout;
    return compareKeys(keyOf(record), keyOf(value)) !== 0;
  }

  clear(): void {
    this.links?.dropAll();
    this.takeOver(this.layout.create(0) as this);
  }

  /** Adds records that are listed in key order, keeping the order of equal keys. */
  fillFrom(records: LoftRecord[]): void {
    for (const record of this.layout.shape.role === "sorted" ? records.reverse() : records) this.insert(record);
  }

  copy(): Collection {
    const copy = this.layout.create(0) as Collection;
    const { element } = this.layout;
    copy.fillFrom(this.recordsToCopy().map((record) => element.copyOf(record) as LoftRecord));
    return copy;
  }

  /** In any order from which `fillFrom` makes the same collection. */
  protected recordsToCopy(): LoftRecord[] {
    return this.records();
  }
}
