import { Failure } from "./failure.js";
import { Collection, isCursor } from "./keyed.js";
import type { Layout } from "./layout.js";
import { isNotedAsElement } from "./membership.js";
import type { View } from "./record-code.js";
import type { LoftRecord } from "./shape.js";
import { Vector } from "./vector.js";

/** The lock of a record that lies in a vector's arrays, and so has no object that could stand for it. */
interface PartLock {
  readonly position: number;
  /** Undefined: it is unlocked, although its vector may be locked. */
  readonly reason: string | undefined;
}

function isView(value: unknown, layout: Layout): value is View {
  return layout.shape.kind === "record" && value instanceof layout.View;
}

/** A record and its first inline field start at the same place, but differ in type. */
function partNameOf({ number, ref }: View, { shape }: Layout): string {
  return `${shape.id} ${number} ${ref}`;
}

function positionOf({ vector, number, ref }: View, { shape }: Layout): number {
  const { numbers, refs } = vector.layout.shape;
  return Math.floor(shape.numbers > 0 ? number / numbers : ref / refs);
}

function isStorage(value: unknown, { shape, missing }: Layout): value is object {
  return (
    value !== null && value !== undefined && value !== missing && ["record", "vector", "keyed"].includes(shape.kind)
  );
}

/** Visits a value and each record and collection in it, but for the packed elements of a vector. */
function visitStorage(
  root: unknown,
  rootLayout: Layout,
  followsPointers: boolean,
  visit: (value: object, layout: Layout) => void,
): void {
  const waiting: [object, Layout][] = [];
  // Pointers can make cycles, and linked collections share their records.
  const seen = new Set<object>();
  const reach = (value: unknown, layout: Layout): void => {
    if (!isStorage(value, layout) || (layout.isPointer && !followsPointers) || seen.has(value)) return;
    seen.add(value);
    waiting.push([value, layout]);
  };
  reach(root, rootLayout);
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const [value, layout] = next;
    visit(value, layout);
    if (value instanceof Vector) {
      const { shape, refColumns } = value.layout;
      for (let index = 0; index < value.length * shape.refs; index++)
        reach(value.refs[value.refStart + index], refColumns.owners[index % shape.refs]);
    } else if (value instanceof Collection) for (const record of value.records()) reach(record, layout.element);
    else
      for (const { property, index } of layout.shape.slots) reach((value as LoftRecord)[property], layout.slots[index]);
  }
}

/** Why each of some records and collections is locked. A vector's lock also covers its packed elements. */
class LockTable {
  readonly #wholes = new WeakMap<object, string>();
  readonly #parts = new WeakMap<Vector, Map<string, PartLock>>();

  set(value: object, layout: Layout, reason: string | undefined): void {
    if (isView(value, layout)) {
      const parts = this.#parts.get(value.vector) ?? new Map<string, PartLock>();
      this.#parts.set(value.vector, parts);
      if (reason || this.#wholes.has(value.vector))
        parts.set(partNameOf(value, layout), { position: positionOf(value, layout), reason });
      else parts.delete(partNameOf(value, layout));
      return;
    }
    if (value instanceof Vector) this.#parts.delete(value);
    if (reason) this.#wholes.set(value, reason);
    else this.#wholes.delete(value);
  }

  reasonFor(value: object, layout: Layout): string | undefined {
    if (!isView(value, layout)) return this.#wholes.get(value);
    const part = this.#parts.get(value.vector)?.get(partNameOf(value, layout));
    return part ? part.reason : this.#wholes.get(value.vector);
  }

  reasonForPartFrom(vector: Vector, first: number): string | undefined {
    for (const { position, reason } of this.#parts.get(vector)?.values() ?? [])
      if (reason && position >= first) return reason;
    return undefined;
  }
}

function refuse(reason: string | undefined): void {
  if (reason)
    throw new Failure(
      `Write to locked store: cannot write to ${reason}`,
      "Work on a copy, or give the change back as a result.",
    );
}

/** What may not be written at the moment. Only a program that could write to such a thing keeps this up. */
export class Locks {
  /** Something has been unlocked, so even a constant may have changed. */
  hasUnlocked = false;
  /** The first has the locks that last until further notice, and each of the others one that is held. */
  readonly #tables = [new LockTable()];

  get depth(): number {
    return this.#tables.length - 1;
  }

  /** Locks the value and all that it owns, until `release`. */
  hold(value: unknown, layout: Layout, reason: string, followsPointers = false): void {
    const table = new LockTable();
    visitStorage(value, layout, followsPointers, (part, partLayout) => table.set(part, partLayout, reason));
    this.#tables.push(table);
  }

  release(depth: number): void {
    this.#tables.length = depth + 1;
  }

  /** Locks until further notice; without a reason, unlocks. */
  set(value: unknown, layout: Layout, reason: string | undefined, followsPointers = false): void {
    const [lasting] = this.#tables;
    this.hasUnlocked ||= reason === undefined;
    visitStorage(value, layout, followsPointers, (part, partLayout) => lasting.set(part, partLayout, reason));
  }

  reasonFor(value: unknown, layout: Layout): string | undefined {
    const tables = this.#tables;
    let reason = tables[0].reasonFor(value as object, layout);
    for (let depth = this.depth; depth > 0 && !reason; depth--)
      reason = tables[depth].reasonFor(value as object, layout);
    return reason;
  }

  /** Before a write that sets one slot of the value or adds to it. */
  check(value: unknown, layout: Layout): void {
    const isWalked = layout.shape.kind !== "record" && isCursor(value);
    refuse(isWalked ? this.reasonFor(value.collection, value.collection.layout) : this.reasonFor(value, layout));
  }

  /** Before the value is overwritten, or its elements are moved: that also changes what lies in it. */
  checkWhole(value: unknown, layout: Layout): void {
    if (value instanceof Vector) return this.checkFrom(value, 0);
    this.check(value, layout);
    if (layout.shape.kind !== "record" || !isStorage(value, layout)) return;
    for (const { property, index, isPointer } of layout.shape.slots) {
      const part = (value as LoftRecord)[property];
      if (!isPointer && isStorage(part, layout.slots[index])) this.checkWhole(part, layout.slots[index]);
    }
  }

  /** The same for a variable that gets a new value, which leaves an element that it viewed alone. */
  checkOwned(record: unknown, layout: Layout): void {
    if (!isView(record, layout) && !isNotedAsElement(record as LoftRecord)) this.checkWhole(record, layout);
  }

  /** Before the element at `position` is overwritten; -1 for none. */
  checkElement(vector: Vector, position: number): void {
    this.check(vector, vector.layout);
    if (position >= 0) this.checkWhole(vector.at(position), vector.layout.element);
  }

  /** Before the elements from `position` on are moved; -1 for none. */
  checkFrom(vector: Vector, position: number): void {
    this.check(vector, vector.layout);
    if (position >= 0) for (const table of this.#tables) refuse(table.reasonForPartFrom(vector, position));
  }
}
