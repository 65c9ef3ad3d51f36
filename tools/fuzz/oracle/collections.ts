/** Vectors and keyed collections, both as a plain list that is sorted whenever key order is needed. */
import { isRecord, type KeyedType } from "../tree/types.js";
import { type Memory, placedIn } from "./memory.js";
import { Collection, type Contents, compare, isNullValue, LoftRecord, Open, storageIn, type Value } from "./values.js";

export function keyOf({ keys }: KeyedType, record: Value): Value[] {
  return keys.map(({ field }) => (record as LoftRecord).fields.get(field) as Value);
}

function compareKeys({ keys }: KeyedType, left: readonly Value[], right: readonly Value[]): number {
  if ([...left, ...right].some(isNullValue)) throw new Open("a null key");
  const orders = keys.map(({ isDescending }, at) => compare(left[at], right[at]) * (isDescending ? -1 : 1));
  return orders.find((order) => order !== 0) ?? 0;
}

/** The records that have the key, the oldest first. */
function withKey(type: KeyedType, { items }: Contents, key: readonly Value[]): LoftRecord[] {
  return (items as LoftRecord[]).filter((record) => compareKeys(type, keyOf(type, record), key) === 0);
}

/** The others that have one of the record's keys, in any of the linked fields. */
function rivalsOf(record: Value, contents: Contents): LoftRecord[] {
  const same = contents.keyings.flatMap((type) => withKey(type, contents, keyOf(type, record)));
  return same.filter((other) => other !== record);
}

export function requireDistinctKeys(contents: Contents): void {
  if (contents.keyings.length > 0 && contents.items.some((item) => rivalsOf(item, contents).length > 0))
    throw new Open("equal keys in linked fields");
}

/** In the order of a loop. */
export function elementsOf(memory: Memory, { type, contents }: Collection): readonly Value[] {
  memory.use(contents);
  if (type.kind === "vector") return contents.items;
  if (contents.shadowed.size > 0) throw new Open("equal keys in linked fields");
  memory.spend(contents.items.length);
  // A `sorted` puts a record before its equals.
  const listed = type.structure === "sorted" ? [...contents.items].reverse() : [...contents.items];
  return listed.sort((left, right) => compareKeys(type, keyOf(type, left), keyOf(type, right)));
}

export function find(memory: Memory, collection: Collection, key: readonly Value[]): LoftRecord | null {
  const type = collection.type as KeyedType;
  const records = elementsOf(memory, collection) as LoftRecord[];
  return records.find((record) => compareKeys(type, keyOf(type, record), key) === 0) ?? null;
}

/** The position that an index names, or -1. */
export function positionIn({ items }: Contents, index: Value): number {
  if (index === null) return -1;
  const position = Number(index) < 0 ? Number(index) + items.length : Number(index);
  return position >= 0 && position < items.length ? position : -1;
}

function beginChange(memory: Memory, { contents, isFollower }: Collection): void {
  if (isFollower && !memory.is2026) throw new Open("a change through a later linked field");
  if (contents.shadowed.size > 0) throw new Open("equal keys in linked fields");
  memory.spend();
  memory.write(contents);
  contents.version++;
}

/** In 0.8.4 a view of an element names a position, whichever record comes to lie there. */
function viewsNamePositions(memory: Memory, { type }: Collection): boolean {
  return !memory.is2026 && type.kind === "vector" && isRecord(type.element) && !type.element.isLinked;
}

/** The record at a position gets another's content. The structs in it are positions too, but its collections are not. */
function occupy(memory: Memory, slot: LoftRecord, record: LoftRecord): LoftRecord {
  for (const [field, old] of slot.fields) {
    if (slot.type.kind === "struct" && old instanceof LoftRecord)
      record.fields.set(field, occupy(memory, old, record.fields.get(field) as LoftRecord));
    else memory.end(old);
  }
  return Object.assign(slot, { variant: record.variant, fields: record.fields, isGone: false });
}

function push(memory: Memory, collection: Collection, item: Value): void {
  const { type, contents } = collection;
  const slot = contents.vacated.shift();
  contents.items.push(slot ? occupy(memory, slot, item as LoftRecord) : placedIn(type, item));
}

/** Puts `items`, which nothing else holds, in the place of the elements from `start` on. */
function replaceFrom(memory: Memory, collection: Collection, start: number, items: readonly Value[]): void {
  const { contents } = collection;
  const old = contents.items.splice(start);
  memory.disturb(storageIn(old));
  memory.end(old);
  if (viewsNamePositions(memory, collection)) contents.vacated.unshift(...(old as LoftRecord[]));
  for (const item of items) push(memory, collection, item);
}

/** Reorders or removes the elements from `start` on. */
export function rearrange(
  memory: Memory,
  collection: Collection,
  start: number,
  arrange: (items: Value[]) => Value[],
): void {
  const { items } = collection.contents;
  if (items.length === 0) memory.disturb([collection.contents]);
  beginChange(memory, collection);
  replaceFrom(memory, collection, start, arrange([...(memory.copy(items.slice(start)) as Value[])]));
}

export function removeRecord(memory: Memory, collection: Collection, record: LoftRecord): void {
  const { contents } = collection;
  const position = contents.items.indexOf(record);
  // A linked vector closes its gap.
  if (contents.keyings.length > 0) return rearrange(memory, collection, position, (items) => items.slice(1));
  beginChange(memory, collection);
  memory.disturb(storageIn(record));
  memory.end(contents.items.splice(position, 1));
}

/** `item` must be a stored value. */
export function add(memory: Memory, collection: Collection, item: Value): void {
  const { type, contents } = collection;
  beginChange(memory, collection);
  contents.isNull = false;
  if (contents.keyings.length > 0) {
    if (rivalsOf(item, contents).length > 0) throw new Open("equal keys in linked fields");
  } else if (type.kind === "keyed") {
    const [equal] = withKey(type, contents, keyOf(type, item));
    if (equal && memory.is2026) removeRecord(memory, collection, equal);
    else if (equal && type.structure === "index") return;
  }
  push(memory, collection, item);
}

/** Gives a place that holds `old` the stored value `value`, so that its views see it. Gives what the place then holds. */
export function overwrite(memory: Memory, old: Value, value: Value): Value {
  if (old instanceof Collection && value instanceof Collection && !old.contents.isNull && !value.contents.isNull) {
    beginChange(memory, old);
    replaceFrom(memory, old, 0, value.contents.items);
    old.contents.isNull = value.contents.isNull;
    requireDistinctKeys(old.contents);
    return old;
  }
  if (!(old instanceof LoftRecord && value instanceof LoftRecord)) {
    memory.disturb(storageIn(old));
    memory.end(old);
    if (value instanceof LoftRecord) value.liesIn = "elsewhere";
    return value;
  }
  memory.write(old);
  memory.disturb(storageIn(old));
  if (old.type.kind === "union") return occupy(memory, old, value);
  for (const [field, part] of old.fields)
    if (!field.leader) old.fields.set(field, overwrite(memory, part, value.fields.get(field) as Value));
  return old;
}

/** `overwrite` for an element, which may get another key in the fields that are linked to its collection. */
export function overwriteElement(memory: Memory, { contents }: Collection, position: number, value: Value): void {
  const old = contents.items[position];
  memory.write(contents);
  if (contents.shadowed.size > 0 && !contents.shadowed.delete(old as LoftRecord))
    throw new Open("equal keys in linked fields");
  contents.items[position] = overwrite(memory, old, value);
  if (contents.keyings.length === 0) return;
  contents.version++;
  for (const rival of rivalsOf(old, contents)) contents.shadowed.add(rival);
}
