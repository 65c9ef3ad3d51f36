/** The natives of `use collections`. */
import { raiseLast } from "../../runtime/front.js";
import { type Integer, saturated } from "../../runtime/integer.js";
import type { Bounds, Collection, Cursor } from "../../runtime/keyed.js";
import type { Vector } from "../../runtime/vector.js";
import type { Natives } from "../common/native.js";
import { vectorFrom } from "../common/vectors.js";

const WHOLE: Bounds = { from: 0, isPrefix: false, inclusive: false, reversed: false };

function cursorAtEnd(collection: Collection, isLast: boolean): Cursor {
  if (collection.layout.shape.role !== "hash" || !isLast) return collection.open({ ...WHOLE, reversed: isLast }, []);
  // A hash is only walked forwards.
  const record = collection.records().at(-1);
  return { collection, next: () => record, remove: () => record && collection.removeRecord(record) };
}

function hasKeyOf(collection: Collection, record: Record<string, unknown>): boolean {
  return record !== collection.layout.element.missing && collection.find(collection.layout.keyOf(record)) !== undefined;
}

export const NATIVES: Natives = {
  "vector.dropFirst": () => (vector: Vector) => vector.remove(vector.length > 0 ? 0 : -1),
  "vector.raiseLast": () => raiseLast,
  "vector.capacity": () => (vector: Vector) => Math.max(vector.capacity, 0),
  "vector.reserve": () => (vector: Vector, wanted: Integer) => {
    // Doubling keeps a loop that reserves a little at a time linear.
    if (vector.capacity >= 0 && saturated(wanted) > vector.capacity)
      vector.reserve(Math.max(saturated(wanted), vector.length * 2));
  },

  "keyed.isEmpty": () => (collection: Collection) => collection.length === 0,
  "keyed.copy": () => (collection: Collection) => collection.copy(),
  "keyed.hasKeyOf": () => hasKeyOf,
  "keyed.toVector":
    ({ result }) =>
    (collection: Collection) =>
      vectorFrom(
        result,
        collection.records().map((record) => result.element.copyOf(record)),
      ),
  "keyed.addRecord":
    ({ parameters: [{ element }] }) =>
    (collection: Collection, record: unknown) =>
      collection.add((record === element.missing ? element.storedNull() : element.copyOf(record)) as never),
  "keyed.end":
    ({ result }) =>
    (collection: Collection, isLast: boolean) => {
      const record = cursorAtEnd(collection, isLast).next();
      return record ? result.copyOf(record) : result.missing;
    },
  "keyed.removeEnd":
    ({ result }) =>
    (collection: Collection, isLast: boolean) => {
      const cursor = cursorAtEnd(collection, isLast);
      const record = cursor.next();
      if (!record) return result.missing;
      cursor.remove();
      return result.copyOf(record);
    },
  "keyed.positionsIn":
    ({ result }) =>
    (collection: Collection, other: Collection, wanted: boolean) =>
      vectorFrom(
        result,
        collection.records().flatMap((record, position) => (hasKeyOf(other, record) === wanted ? [position] : [])),
      ),
  "keyed.keep": () => (collection: Collection, positions: Vector) => {
    const before = collection.length;
    const cursor = collection.open(WHOLE, []);
    for (let position = 0, kept = 0; cursor.next(); position++) {
      if (kept < positions.length && positions.at(kept) === position) kept++;
      else cursor.remove();
    }
    return before - collection.length;
  },
};
