import { HashTable } from "./hash-table.js";
import { toBigInt, type Wide } from "./integer.js";
import { type Bounds, Collection, type Cursor } from "./keyed.js";
import type { Layout } from "./layout.js";
import type { LoftRecord } from "./shape.js";

function withText(start: number, text: string): number {
  let hash = start;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}

function withOther(hash: number, part: unknown): number {
  if (typeof part === "string") return withText(hash, part);
  if (typeof part === "object") return hash ^ (part as Wide).low ^ Math.imul((part as Wide).high, 31);
  const number = Number(part);
  return hash ^ ((number | 0) === number ? number : number ^ (number * 1e6) ^ (number / 4294967296));
}

/** The hash of a compound key, from that of the parts before this one, or 0. It stays a small integer for V8. */
export function withKeyPart(before: number, part: unknown): number {
  const hash = typeof part === "number" && (part | 0) === part ? before ^ part : withOther(before, part);
  return (Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + 0x1e3779b9) >> 1;
}

function hashOf(parts: readonly unknown[]): number {
  let hash = 0;
  for (let index = 0; index < parts.length; index++) hash = withKeyPart(hash, parts[index]);
  return hash;
}

/** What a `Map` and a `HashTable` have in common. */
interface Entries {
  get(entry: unknown): LoftRecord | undefined;
  set(entry: unknown, record: LoftRecord): void;
  delete(entry: unknown): void;
  values(): Iterable<LoftRecord>;
}

/**
 * A Map from key to record. A compound key is reduced to a number first, so different keys can meet
 * in one entry; so can equal keys. All but the oldest record of an entry wait in `#later`.
 */
export class HashCollection extends Collection {
  #first: Entries;
  #later: Map<unknown, LoftRecord[]> | undefined = undefined;
  readonly #isCompound: boolean;

  constructor(layout: Layout) {
    super(layout);
    this.#isCompound = layout.shape.keys.length > 1;
    this.#first = this.#isCompound ? new HashTable() : new Map();
  }

  /** For a compound key: most likely the record that has it. Without one, no record has it. */
  firstWithHash(hash: number): LoftRecord | undefined {
    return (this.#first as HashTable).get(hash);
  }

  #entryOf(key: unknown): unknown {
    if (typeof key !== "object") return key;
    return this.#isCompound ? hashOf(key as unknown[]) : toBigInt(key as Wide);
  }

  override find(key: unknown): LoftRecord | undefined {
    const entry = this.#entryOf(key);
    const first = this.#first.get(entry);
    if (!this.#isCompound || first === undefined || this.#hasKey(first, key)) return first;
    return this.#later?.get(entry)?.find((record) => this.#hasKey(record, key));
  }

  #hasKey(record: LoftRecord, key: unknown): boolean {
    return this.layout.compareKeys(this.layout.keyOf(record), key) === 0;
  }

  override insert(record: LoftRecord): boolean {
    const entry = this.#entryOf(this.layout.keyOf(record));
    this.length++;
    this.isNull = false;
    if (this.#first.get(entry) === undefined) this.#first.set(entry, record);
    else {
      this.#later ??= new Map();
      const waiting = this.#later.get(entry);
      if (waiting) waiting.push(record);
      else this.#later.set(entry, [record]);
    }
    return true;
  }

  override displace(record: LoftRecord): LoftRecord | undefined {
    const key = this.layout.keyOf(record);
    const entry = this.#entryOf(key);
    const first = this.#first.get(entry);
    if (first === undefined) this.length++;
    this.isNull = false;
    if (first === undefined || !this.#isCompound || this.#hasKey(first, key)) {
      this.#first.set(entry, record);
      return first;
    }
    const waiting = this.#later?.get(entry) ?? [];
    const position = waiting.findIndex((other) => this.#hasKey(other, key));
    if (position >= 0) return waiting.splice(position, 1, record)[0];
    this.insert(record);
    return undefined;
  }

  override delete(record: LoftRecord): boolean {
    const entry = this.#entryOf(this.layout.keyOf(record));
    const waiting = this.#later?.get(entry);
    if (this.#first.get(entry) !== record) {
      const position = waiting?.indexOf(record) ?? -1;
      if (position < 0) return false;
      waiting?.splice(position, 1);
    } else if (waiting) this.#first.set(entry, waiting.shift() as LoftRecord);
    else this.#first.delete(entry);
    if (waiting?.length === 0) this.#later?.delete(entry);
    this.length--;
    return true;
  }

  override records(): LoftRecord[] {
    const { keyOf, compareKeys } = this.layout;
    const records = [...this.#first.values()].concat([...(this.#later?.values() ?? [])].flat());
    const keyed = records.map((record) => ({ key: keyOf(record), record }));
    return keyed.sort((a, b) => compareKeys(a.key, b.key)).map(({ record }) => record);
  }

  /** Every record that has the key, the oldest first. */
  withKey(key: unknown): LoftRecord[] {
    const entry = this.#entryOf(key);
    const first = this.#first.get(entry);
    const all = first ? [first, ...(this.#later?.get(entry) ?? [])] : [];
    return all.filter((record) => this.#hasKey(record, key));
  }

  /** Walks a snapshot, so the loop may add and remove freely. */
  override open({ isPrefix, skipsRemoved }: Bounds, values: unknown[]): Cursor {
    const records = isPrefix ? this.withKey(this.#isCompound ? values : values[0]) : this.records();
    let position = 0;
    const remove = (): void => this.removeRecord(records[position - 1] as LoftRecord);
    if (!skipsRemoved || !this.layout.shape.keyRules?.isUnique)
      return { collection: this, next: () => records[position++], remove };
    // Each key is looked up again at its turn, since the loop may have removed or replaced its record.
    const next = (): LoftRecord | undefined => {
      while (position < records.length) {
        const current = this.find(this.layout.keyOf(records[position++] as LoftRecord));
        if (current) return current;
      }
      return undefined;
    };
    return { collection: this, next, remove };
  }

  override takeOver(source: this): void {
    this.#first = source.#first;
    this.#later = source.#later;
    this.length = source.length;
    this.isNull = false;
  }
}
