import type { Layout } from "./layout.js";
import { replaceShared } from "./linked.js";
import type { LoftRecord } from "./shape.js";
import type { Vector } from "./vector.js";

/** How a collection shares records with the other fields of its struct. */
export interface Links {
  /** Those that receive, and lose, each record that this one does. */
  readonly followers: readonly Collection[];
  /** Every keyed collection that may hold one of its records. */
  readonly group: readonly Collection[];
}

export interface Bounds {
  /** How many of the given key values make the lower bound; the rest make the upper. */
  readonly from: number;
  /** The values are one partial key, not a range. */
  readonly isPrefix: boolean;
  readonly inclusive: boolean;
  readonly reversed: boolean;
}

export interface Cursor {
  next(): LoftRecord | undefined;
  remove(): void;
}

/** A `sorted`, `index` or `hash`. It holds records as objects, so a variable follows the record. */
export abstract class Collection {
  readonly layout: Layout;
  length = 0;
  links: Links | undefined = undefined;

  constructor(layout: Layout) {
    this.layout = layout;
  }

  abstract find(key: unknown): LoftRecord | undefined;
  /** Adds to this collection alone. False when an index already has the key. */
  abstract insert(record: LoftRecord): boolean;
  /** Removes this very record from this collection alone, if it is there. */
  abstract delete(record: LoftRecord): boolean;
  /** In key order. */
  abstract records(): LoftRecord[];
  abstract open(bounds: Bounds, values: unknown[]): Cursor;
  /** Becomes what `source` is. Nothing else may hold the source. */
  abstract takeOver(source: this): void;

  add(record: LoftRecord): void {
    if (this.insert(record) && this.links) for (const follower of this.links.followers) follower.insert(record);
  }

  pushLinked(record: LoftRecord): void {
    this.add(record);
  }

  addAll(source: Vector | Collection): void {
    for (const record of source.records()) this.add(this.layout.element.copyOf(record) as LoftRecord);
  }

  removeRecord(record: LoftRecord): void {
    if (this.delete(record) && this.links) for (const follower of this.links.followers) follower.delete(record);
  }

  removeKey(key: unknown): void {
    const record = this.find(key);
    if (record) this.removeRecord(record);
  }

  replace(found: LoftRecord, value: LoftRecord): void {
    if (found !== this.layout.element.missing)
      replaceShared(this.layout.element, this.links?.group ?? [this], found, value);
  }

  clear(): void {
    for (const follower of this.links?.followers ?? []) for (const record of this.records()) follower.delete(record);
    this.takeOver(this.layout.create(0) as this);
  }

  /** Adds records that are listed in key order, keeping the order of equal keys. */
  fillFrom(records: LoftRecord[]): void {
    for (const record of this.layout.shape.role === "sorted" ? records.reverse() : records) this.insert(record);
  }

  copy(): Collection {
    const copy = this.layout.create(0) as Collection;
    copy.fillFrom(this.records().map((record) => this.layout.element.copyOf(record) as LoftRecord));
    return copy;
  }
}
