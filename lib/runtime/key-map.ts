/**
 * A `Map` for keys that come and go. V8 leaves a deleted entry in its chain until the table is rebuilt, so adding and removing one
 * key of a large map gets slower each time. Here the entry stays, empty, and is used again.
 */
import type { LoftRecord } from "./shape.js";

const FEW_EMPTY = 8;

export class KeyMap {
  #entries = new Map<unknown, LoftRecord | undefined>();
  /** Of the entries that are not empty. */
  #size = 0;

  get(key: unknown): LoftRecord | undefined {
    return this.#entries.get(key);
  }

  add(key: unknown, record: LoftRecord): void {
    this.#entries.set(key, record);
    this.#size++;
  }

  replace(key: unknown, record: LoftRecord): void {
    this.#entries.set(key, record);
  }

  /** For a key that is there. */
  delete(key: unknown): void {
    this.#entries.set(key, undefined);
    if (this.#entries.size <= 2 * --this.#size + FEW_EMPTY) return;
    const kept = new Map<unknown, LoftRecord | undefined>();
    for (const [other, record] of this.#entries) if (record) kept.set(other, record);
    this.#entries = kept;
  }

  values(): LoftRecord[] {
    const records: LoftRecord[] = [];
    for (const record of this.#entries.values()) if (record) records.push(record);
    return records;
  }
}
