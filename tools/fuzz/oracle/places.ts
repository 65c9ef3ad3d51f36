/** Fields, elements and tuple members as things to assign to. The way to a place is evaluated once, when it is found. */
import type { Expression, ExpressionOf } from "../tree/tree.js";
import { isPlain, type KeyedType, type Type } from "../tree/types.js";
import { add, find, keyOf, overwrite, overwriteElement, positionIn, removeRecord } from "./collections.js";
import { asElement, elementOf, evaluate, fieldOf } from "./evaluate.js";
import type { Frame } from "./frame.js";
import { applyOperator } from "./operators.js";
import { Collection, isNullValue, type LoftRecord, Open, type Storage, storageIn, type Value } from "./values.js";

export interface Place {
  /** The record or collection that it lies in; none for a variable and the members of its tuple. */
  readonly owner?: Storage;
  exists(): boolean;
  read(): Value;
  /** Stores a copy. */
  write(value: Value): void;
  /** For a tuple: puts one with another member in its place, and copies nothing. */
  exchange(tuple: Value): void;
}

const NO_TUPLE = (): never => {
  throw new Error("only variables and elements hold tuples");
};

/** In 2026 a null struct leaves a plain field or element as it is. */
function isDropped({ memory }: Frame, value: Value, type: Type, isNullable: boolean): boolean {
  return memory.is2026 && value === null && type.kind === "struct" && !isNullable;
}

function fieldPlace(frame: Frame, node: ExpressionOf<"field">): Place {
  const { memory } = frame;
  const { field } = node;
  const record = evaluate(frame, node.parts[0]) as LoftRecord | null;
  return {
    owner: record ?? undefined,
    exists: () => record !== null,
    read: () => fieldOf(frame, record, node),
    exchange: NO_TUPLE,
    write(value) {
      if (isDropped(frame, value, field.type, field.isNullable)) return;
      const stored = memory.stored(value, field.type, field.isNullable);
      if (!record) return;
      memory.write(record);
      const old = record.fields.get(field) as Value;
      if (old instanceof Collection && old.type.kind === "keyed" && old.contents.keyings.length > 0)
        throw new Open("filling a linked keyed field");
      record.fields.set(field, overwrite(memory, old, stored));
    },
  };
}

function elementPlace(frame: Frame, { parts }: Expression): Place {
  const { memory } = frame;
  const vector = evaluate(frame, parts[0]) as Collection;
  const { type, contents } = vector;
  const { version } = contents;
  const index = evaluate(frame, parts[1]);
  const position = (): number => {
    if (contents.version !== version) throw new Open("a vector that changes while one of its elements is assigned");
    return positionIn(contents, index);
  };
  return {
    owner: contents,
    exists: () => position() >= 0,
    read: () => elementOf(frame, vector, index),
    exchange(tuple) {
      memory.write(contents);
      contents.items[position()] = tuple;
    },
    write(value) {
      if (isDropped(frame, value, type.element, type.kind === "vector" && type.holdsNull)) return;
      const stored = asElement(frame, type, value);
      memory.use(contents);
      if (position() < 0) memory.disturb([contents]);
      else overwriteElement(memory, vector, position(), stored);
    },
  };
}

function lookupPlace(frame: Frame, { parts }: Expression): Place {
  const { memory } = frame;
  const collection = evaluate(frame, parts[0]) as Collection;
  const { contents } = collection;
  const { version } = contents;
  const type = collection.type as KeyedType;
  const key = parts.slice(1).map((part) => evaluate(frame, part));
  const read = (): LoftRecord | null => {
    if (contents.version !== version) throw new Open("a collection that changes while one of its records is assigned");
    if (key.some(isNullValue)) throw new Open("a null key");
    return find(memory, collection, key);
  };
  const replaceIn084 = (old: LoftRecord, record: LoftRecord): void => {
    const keepsKey = applyOperator(memory, "==", keyOf(type, record), key);
    if (!keepsKey && (collection.isFollower || find(memory, collection, keyOf(type, record))))
      throw new Open("moving a record to a key that is taken");
    overwriteElement(memory, collection, contents.items.indexOf(old), record);
    if (keepsKey) return;
    contents.items.push(...contents.items.splice(contents.items.indexOf(old), 1));
    contents.version++;
  };
  return {
    owner: contents,
    exists: () => read() !== null,
    read,
    exchange: NO_TUPLE,
    write(value) {
      const record = memory.copy(value) as LoftRecord | null;
      const old = read();
      if (old && record && !memory.is2026) return replaceIn084(old, record);
      if (old) removeRecord(memory, collection, old);
      if (!record || !memory.is2026) return memory.disturb([contents]);
      for (const [at, { field }] of type.keys.entries()) record.fields.set(field, key[at]);
      add(memory, collection, record);
    },
  };
}

function memberPlace(frame: Frame, { parts, position, type }: ExpressionOf<"member">): Place {
  const { memory } = frame;
  const whole = placeOf(frame, parts[0]);
  const exchange = (member: Value): void => {
    const tuple = whole.read() as Value[] | null;
    if (tuple === null) throw new Open("a member of a null tuple");
    whole.exchange(tuple.with(position, member));
  };
  return {
    owner: whole.owner,
    exists() {
      if (whole.exists() && whole.read() === null) throw new Open("a member of a null tuple");
      return whole.exists();
    },
    read: () => (whole.read() === null ? memory.nullOf(type) : (whole.read() as Value[])[position]),
    exchange,
    write(value) {
      // The members of a variable's tuple are bound as a literal's are; see `memberValue`.
      if (!whole.owner) return exchange(value);
      if (value === null && !isPlain(type)) throw new Open("a null for a member of a stored tuple");
      const stored = memory.stored(value, type, false);
      if (!whole.exists()) return memory.disturb([whole.owner]);
      const old = this.read();
      memory.disturb(storageIn(old));
      memory.end(old);
      exchange(stored);
    },
  };
}

/** A variable is a place only as far as its tuple goes; binding.ts gives it a new value. */
export function placeOf(frame: Frame, node: Expression): Place {
  if (node.kind === "field") return fieldPlace(frame, node);
  if (node.kind === "element") return elementPlace(frame, node);
  if (node.kind === "lookup") return lookupPlace(frame, node);
  if (node.kind === "member") return memberPlace(frame, node);
  if (node.kind !== "variable") throw new Error(`a ${node.kind} is no place`);
  const cell = frame.cell(node.variable);
  const write = (value: Value): void => void (cell.value = value);
  return { exists: () => true, read: () => cell.value, write, exchange: write };
}
