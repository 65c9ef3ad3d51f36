/** Copies, stores and locks: data is a forest, in which every field and element owns what it holds. */

import type { RecordType, Type, Variant } from "../tree/types.js";
import { BYTE, type CollectionType, type Edition, type Field, isCode, isCollection, isRecord } from "../tree/types.js";
import {
  Collection,
  Failure,
  type Hold,
  isTuple,
  LoftRecord,
  NULL_TEXT,
  Open,
  type Storage,
  storageIn,
  Uncertain,
  type Value,
} from "./values.js";

const DEEPEST_CALL = 50;

export class Memory {
  readonly is2026: boolean;
  readonly #isLoose: boolean;
  #stepsLeft: number;
  #depth = 0;

  constructor(edition: Edition, isLoose: boolean, steps: number) {
    this.is2026 = edition === "2026";
    this.#isLoose = isLoose;
    this.#stepsLeft = steps;
  }

  spend(steps = 1): void {
    this.#stepsLeft -= steps;
    if (this.#stepsLeft < 0) throw new Open("too much work");
  }

  /** A lambda can come to call itself, through a variable that it has captured. */
  deeper<T>(call: () => T): T {
    if (this.#depth >= DEEPEST_CALL) throw new Open("too much work");
    this.#depth++;
    try {
      return call();
    } finally {
      this.#depth--;
    }
  }

  /** Any value may come of this, but no crash. A loose scene goes on with the one at hand. */
  uncertain(reason: string): void {
    if (!this.#isLoose) throw new Uncertain(reason);
  }

  use(storage: Storage): void {
    if (storage.isGone) this.uncertain("a view whose place has ended");
  }

  write(storage: Storage): void {
    this.use(storage);
    if (storage.isConstant && this.is2026) throw new Open("a write to a constant");
    if (storage.isLocked || storage.isConstant || storage.holds.includes("fails")) throw new Failure("locked");
    if (storage.holds.length > 0) throw new Open("a write to what is in use");
  }

  /** For a write that changes nothing, or that moves a value or replaces what holds it. */
  disturb(parts: readonly Storage[]): void {
    if (parts.some(({ isLocked, isConstant, holds }) => isLocked || isConstant || holds.length > 0))
      throw new Open("a lock that may or may not be felt");
  }

  holding<T>(values: readonly Value[], hold: Hold, work: () => T): T {
    const held = storageIn(values);
    this.spend(held.length);
    for (const { holds } of held) holds.push(hold);
    const result = work();
    for (const { holds } of held) holds.pop();
    return result;
  }

  end(value: Value): void {
    for (const storage of storageIn(value)) storage.isGone = true;
  }

  /** What a read gives that finds nothing. */
  nullOf(type: Type): Value {
    if (isCollection(type)) {
      const collection = new Collection(type);
      collection.contents.isNull = true;
      return collection;
    }
    if (type.kind === "boolean" && this.is2026) throw new Open("a missing boolean");
    if (type.kind === "boolean") return false;
    if (type.kind === "float") return Number.NaN;
    return type.kind === "text" ? NULL_TEXT : null;
  }

  /** What a field holds that its literal leaves out. */
  #zeroOf({ type, isNullable }: Field): Value {
    if (isNullable || isCode(type)) return this.nullOf(type);
    if (isCollection(type)) return new Collection(type);
    if (type.kind === "struct") return this.record(type, type.variants[0], new Map());
    if (type.kind === "integer") return 0n;
    if (type.kind === "float") return 0;
    if (type.kind === "boolean") return false;
    if (type.kind === "text") return new Uint8Array();
    throw new Open("an enum that was left out");
  }

  /** The values must be `stored` ones. */
  record(type: RecordType, variant: Variant, given: ReadonlyMap<Field, Value>): LoftRecord {
    const record = new LoftRecord(type, variant);
    for (const field of variant.fields) {
      if (field.leader) {
        const { type: leading, contents } = record.fields.get(field.leader) as Collection;
        for (const each of [leading, field.type])
          if (each.kind === "keyed" && !contents.keyings.includes(each)) contents.keyings.push(each);
        record.fields.set(field, new Collection(field.type as CollectionType, contents));
        continue;
      }
      const value = given.has(field) ? (given.get(field) as Value) : this.#zeroOf(field);
      if (value instanceof LoftRecord) value.liesIn = "elsewhere";
      record.fields.set(field, value);
    }
    return record;
  }

  /** A deep copy. Function values and iterators are not copied: all who hold one share its state. */
  copy(value: Value): Value {
    this.spend();
    if (isTuple(value)) return value.map((member) => this.copyOfPart(member, false));
    if (value instanceof Collection) return this.#copyOfCollection(value);
    if (!(value instanceof LoftRecord)) return value;
    this.use(value);
    const copies = new Map<Field, Value>();
    for (const [field, part] of value.fields)
      if (!field.leader) copies.set(field, this.copyOfPart(part, field.isNullable));
    return this.record(value.type, value.variant, copies);
  }

  #copyOfCollection({ type, contents }: Collection): Collection {
    this.use(contents);
    if (contents.shadowed.size > 0) throw new Open("equal keys in linked fields");
    const copy = new Collection(type);
    copy.contents.isNull = contents.isNull;
    copy.contents.items = contents.items.map((item) => placedIn(type, this.copyOfPart(item, false)));
    return copy;
  }

  /** The same, where a null collection may turn into an empty one. */
  copyOfPart(value: Value, isNullable: boolean): Value {
    const copy = this.copy(value);
    if (copy instanceof Collection && copy.contents.isNull && !isNullable) copy.contents.isNull = undefined;
    return copy;
  }

  /** What a new field or element of that type holds when it is given the value. */
  stored(value: Value, type: Type, isNullable: boolean): Value {
    if (type === BYTE) return this.#byteOf(value as bigint | null);
    if (value !== null || isNullable || !(isRecord(type) || type.kind === "tuple"))
      return this.copyOfPart(value, isNullable);
    if (type.kind !== "struct") throw new Open("storing a null enum or tuple");
    if (!this.is2026) throw new Failure("cannot store a null");
    return this.record(type, type.variants[0], new Map());
  }

  #byteOf(value: bigint | null): bigint {
    if (value === null) return 0n;
    const wrapped = BigInt.asUintN(8, value);
    return this.is2026 && wrapped !== value ? 0n : wrapped;
  }
}

export function placedIn({ kind }: CollectionType, item: Value): Value {
  if (item instanceof LoftRecord) item.liesIn = kind === "vector" ? "vector" : "elsewhere";
  return item;
}
