/**
 * Which collection a record lies in. That matters only when a whole record is assigned through a parameter, so
 * programs note it only for such types, whenever they take a record out to look at it.
 */
import { compareValues } from "./key-order.js";
import type { Collection, Cursor } from "./keyed.js";
import type { LoftRecord, Shape } from "./shape.js";
import { Vector } from "./vector.js";

type Holder = Vector | Collection;

const holders = new WeakMap<object, Holder>();

/** In a packed vector, the structs that lie inline are as much elements as the record around them. */
function noteElement(vector: Vector, record: LoftRecord, { slots }: Shape): void {
  holders.set(record, vector);
  for (const { isInline, property, shape } of slots)
    if (isInline) noteElement(vector, record[property] as LoftRecord, shape);
}

/** Notes that a record, or a cursor, came from `source`, and gives it back. */
export function heldBy<T extends object>(source: Holder | Cursor, taken: T): T {
  const holder = holders.get(source) ?? (source as Holder);
  if (holder instanceof Vector && !holder.links) noteElement(holder, taken as LoftRecord, holder.layout.element.shape);
  else holders.set(taken, holder);
  return taken;
}

/** For the vectors that hold their records as objects, and share them with no other collection. */
export function isNotedAsElement(record: LoftRecord): boolean {
  const holder = holders.get(record);
  return holder instanceof Vector && !holder.links;
}

/** Whether some collection would no longer find `record` if it had the content of `value`. */
export function wouldBeMisfiled(record: LoftRecord, value: LoftRecord): boolean {
  const holder = holders.get(record);
  if (!holder) return false;
  const { shape, element, keyOf } = holder.layout;
  const changes = ({ keys }: Shape): boolean =>
    keys.some(({ slot: { property } }) => compareValues(record[property], value[property]) !== 0);
  // Linked fields may find it by any of the keys that its type has.
  if (holder.links) return changes(element.shape);
  if (holder instanceof Vector || !changes(shape)) return false;
  return holder.find(keyOf(record)) === record || holder.records().includes(record);
}
