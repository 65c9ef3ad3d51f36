import { Failure } from "./failure.js";
import { Collection } from "./keyed.js";
import type { Layout } from "./layout.js";
import type { LoftRecord } from "./shape.js";
import { ownersOfRefs, Vector } from "./vector.js";

/** A view is locked together with its whole vector. */
function storageOf(value: unknown, layout: Layout): object {
  return layout.shape.kind === "record" && value instanceof layout.View ? value.vector : (value as object);
}

/** `seen` ends the cycles that pointers can make. */
function containersIn(value: unknown, layout: Layout, seen = new Set<object>()): Set<object> {
  if (typeof value !== "object" || value === null || value === layout.missing || layout.shape.kind === "integer")
    return seen;
  const storage = storageOf(value, layout);
  if (seen.has(storage)) return seen;
  seen.add(storage);
  if (storage instanceof Vector) {
    const { shape, element } = storage.layout;
    const owners = ownersOfRefs(shape, element);
    for (let index = 0; index < storage.length * shape.refs; index++)
      containersIn(storage.refs[index], owners[index % shape.refs], seen);
  } else if (storage instanceof Collection)
    for (const record of storage.records()) containersIn(record, layout.element, seen);
  else
    for (const { property, index } of layout.shape.slots)
      containersIn((value as LoftRecord)[property], layout.slots[index], seen);
  return seen;
}

/** What may not be written at the moment. Only a program that could write to such a thing keeps this up. */
export class Locks {
  readonly #held: { readonly containers: ReadonlySet<object>; readonly reason: string }[] = [];
  readonly #lasting = new WeakMap<object, string>();

  get depth(): number {
    return this.#held.length;
  }

  /** Locks the value and all that it owns, until `release`. */
  hold(value: unknown, layout: Layout, reason: string): void {
    this.#held.push({ containers: containersIn(value, layout), reason });
  }

  release(depth: number): void {
    this.#held.length = depth;
  }

  /** Locks until further notice; without a reason, unlocks. */
  set(value: unknown, layout: Layout, reason: string | undefined): void {
    for (const container of containersIn(value, layout)) {
      if (reason) this.#lasting.set(container, reason);
      else this.#lasting.delete(container);
    }
  }

  reasonFor(value: unknown, layout: Layout): string | undefined {
    const storage = storageOf(value, layout);
    return this.#lasting.get(storage) ?? this.#held.findLast(({ containers }) => containers.has(storage))?.reason;
  }

  check(value: unknown, layout: Layout): void {
    const reason = this.reasonFor(value, layout);
    if (reason)
      throw new Failure(
        `Write to locked store: cannot write to ${reason}`,
        "Work on a copy, or give the change back as a result.",
      );
  }
}
