import { HashOrder } from "./hash-order.js";
import { HashTable } from "./hash-table.js";
import type { Wide } from "./integer.js";
import { KeyMap } from "./key-map.js";
import { type Bounds, Collection, type Cursor } from "./keyed.js";
import type { Layout } from "./layout.js";
import type { LoftRecord, Shape } from "./shape.js";

/** A text keeps the hash that V8 has computed for it, and ours spreads floats badly; so only integers and lists are hashed here. */
function hashesItsKeys({ keys }: Shape): boolean {
  return keys.length > 1 || keys[0].slot.shape.kind === "integer";
}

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

/** The hash of a key, from that of the parts before this one, or 0. It stays a small integer for V8. */
export function withKeyPart(before: number, part: unknown): number {
  const hash = typeof part === "number" && (part | 0) === part ? before ^ part : withOther(before, part);
  return (Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + 0x1e3779b9) >> 1;
}

function hashOf(parts: readonly unknown[]): number {
  let hash = 0;
  for (let index = 0; index < parts.length; index++) hash = withKeyPart(hash, parts[index]);
  return hash;
}

/** What a `KeyMap` and a `HashTable` have in common. */
interface Entries {
  get(entry: unknown): LoftRecord | undefined;
  add(entry: unknown, record: LoftRecord): void;
  replace(entry: unknown, record: LoftRecord): void;
  delete(entry: unknown): void;
  values(): LoftRecord[];
}

/**
 * A map from key to record. Most keys are reduced to a number first, so different keys can meet
 * in one entry; so can equal keys. All but the oldest record of an entry wait in `#later`.
 */
export class HashCollection extends Collection {
  #first: Entries;
  #later: Map<unknown, LoftRecord[]> | undefined = undefined;
  /** Once it has been walked. */
  #order: HashOrder | undefined = undefined;
  /** Goes up whenever a record leaves. */
  #changes = 0;
  readonly #isCompound: boolean;
  readonly #isHashed: boolean;

  constructor(layout: Layout) {
    super(layout);
    this.#isCompound = layout.shape.keys.length > 1;
    this.#isHashed = hashesItsKeys(layout.shape);
    this.#first = this.#isHashed ? new HashTable() : new KeyMap();
  }

  /** For a hashed key: most likely the record that has it. Without one, no record has it. */
  firstWithHash(hash: number): LoftRecord | undefined {
    return (this.#first as HashTable).get(hash);
  }

  /** `find`, for a key that is not hashed. */
  findInMap(key: unknown): LoftRecord | undefined {
    return (this.#first as KeyMap).get(key);
  }

  #entryOf(key: unknown): unknown {
    if (!this.#isHashed) return key;
    return this.#isCompound ? hashOf(key as unknown[]) : withKeyPart(0, key);
  }

  override find(key: unknown): LoftRecord | undefined {
    const entry = this.#entryOf(key);
    const first = this.#first.get(entry);
    if (!this.#isHashed || first === undefined || this.#hasKey(first, key)) return first;
    return this.#later?.get(entry)?.find((record) => this.#hasKey(record, key));
  }

  #hasKey(record: LoftRecord, key: unknown): boolean {
    return this.layout.compareKeys(this.layout.keyOf(record), key) === 0;
  }

  #noteAdded(record: LoftRecord): void {
    this.length++;
    this.isNull = false;
    if (this.#order && !this.#order.noteAdded(record)) this.#order = undefined;
  }

  #noteRemoved(record: LoftRecord): void {
    this.length--;
    this.#changes++;
    if (this.#order && !this.#order.noteRemoved(record)) this.#order = undefined;
  }

  override insert(record: LoftRecord): boolean {
    const entry = this.#entryOf(this.layout.keyOf(record));
    this.#noteAdded(record);
    if (this.#first.get(entry) === undefined) this.#first.add(entry, record);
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
    const old = this.find(key);
    if (!old) {
      this.insert(record);
      return undefined;
    }
    const entry = this.#entryOf(key);
    const waiting = this.#later?.get(entry);
    if (this.#first.get(entry) === old) this.#first.replace(entry, record);
    else waiting?.splice(waiting.indexOf(old), 1, record);
    // It takes the other's place among equal keys, where an added one would come last.
    if (waiting) this.#order = undefined;
    this.#noteRemoved(old);
    this.#noteAdded(record);
    return old;
  }

  override delete(record: LoftRecord): boolean {
    const entry = this.#entryOf(this.layout.keyOf(record));
    const waiting = this.#later?.get(entry);
    if (this.#first.get(entry) !== record) {
      const position = waiting?.indexOf(record) ?? -1;
      if (position < 0) return false;
      waiting?.splice(position, 1);
    } else if (waiting) this.#first.replace(entry, waiting.shift() as LoftRecord);
    else this.#first.delete(entry);
    if (waiting?.length === 0) this.#later?.delete(entry);
    this.#noteRemoved(record);
    return true;
  }

  /** Among equal keys the oldest comes first. */
  #unordered(): LoftRecord[] {
    const records = this.#first.values();
    return this.#later ? records.concat([...this.#later.values()].flat()) : records;
  }

  protected override recordsToCopy(): LoftRecord[] {
    return this.#unordered();
  }

  #walk(): () => LoftRecord | undefined {
    this.#order ??= new HashOrder(this.layout, this.#unordered());
    return this.#order.walk();
  }

  override records(): LoftRecord[] {
    const records: LoftRecord[] = [];
    const next = this.#walk();
    for (let record = next(); record; record = next()) records.push(record);
    return records;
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
    const listed = isPrefix ? this.withKey(this.#isCompound ? values : values[0]).reverse() : undefined;
    const step = listed ? () => listed.pop() : this.#walk();
    let reached: LoftRecord | undefined;
    const remove = (): void => this.removeRecord(reached as LoftRecord);
    if (!skipsRemoved || !this.layout.shape.keyRules?.isUnique)
      return { collection: this, next: () => (reached = step()), remove };
    // Each key is looked up again at its turn, if the loop may have removed or replaced its record.
    const changes = this.#changes;
    const next = (): LoftRecord | undefined => {
      for (reached = step(); reached; reached = step()) {
        const current = changes === this.#changes && !this.#later ? reached : this.find(this.layout.keyOf(reached));
        if (current) return current;
      }
      return undefined;
    };
    return { collection: this, next, remove };
  }

  override takeOver(source: this): void {
    this.#first = source.#first;
    this.#later = source.#later;
    this.#order = source.#order;
    this.#changes++;
    this.length = source.length;
    this.isNull = false;
  }
}
