/** Several collection fields of one struct that hold the same records. */
import type { Collection } from "./keyed.js";
import type { Layout } from "./layout.js";
import type { LoftRecord, Slot } from "./shape.js";
import type { Vector } from "./vector.js";

export function linkCollections({ shape }: Layout, record: LoftRecord): void {
  const at = ({ property }: Slot): Collection => record[property] as Collection;
  for (const leader of shape.slots) {
    if (leader.followers.length === 0 || at(leader) === null) continue;
    const related = shape.slots.filter((slot) => slot.shape.element === leader.shape.element && at(slot) !== null);
    const group = related.filter((slot) => slot.shape.kind === "keyed").map(at);
    // A thread of `par` is not sent the slots that it never reads.
    const isHere = (slot: Slot): boolean => at(slot) !== null;
    for (const slot of [leader, ...leader.followers].filter(isHere))
      at(slot).links = { followers: slot.followers.filter(isHere).map(at), group };
  }
}

/** A deep copy in which each shared record is copied once, and is then shared in the same way. */
export function copyLinked(layout: Layout, record: LoftRecord): LoftRecord {
  if (record === layout.missing) return record;
  const copies = new Map<LoftRecord, LoftRecord>();
  const values = layout.shape.slots.map(({ property, index }) => {
    const [value, slot] = [record[property], layout.slots[index]];
    const source = value as Vector | Collection | null;
    if (source === null || source.links === undefined) return source === null ? null : slot.copyOf(value);
    const copyOf = (original: LoftRecord): LoftRecord => {
      const copy = copies.get(original) ?? (slot.element.copyOf(original) as LoftRecord);
      copies.set(original, copy);
      return copy;
    };
    const target = slot.create(0);
    if ("fillFrom" in target) target.fillFrom(source.records().map(copyOf));
    else for (const element of source.records()) target.push(copyOf(element));
    return target;
  });
  return new layout.Record(...values);
}

/** Overwrites a record that collections hold, moving it in each one whose key for it changes. */
export function replaceShared(
  element: Layout,
  group: readonly Collection[],
  record: LoftRecord,
  value: LoftRecord,
): void {
  const moved = group
    .filter(({ layout }) => layout.compareKeys(layout.keyOf(record), layout.keyOf(value)) !== 0)
    .filter((collection) => collection.delete(record));
  element.assign(record as never, value as never);
  for (const collection of moved) collection.insert(record);
}
