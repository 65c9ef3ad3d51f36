/** Arbitrary values of any shape, as plain plans from which equal values can be built any number of times. */
import fc from "fast-check";
import { isCollection, type Shape, type Slot } from "../../../lib/ir/shape.js";
import { fromBigInt } from "../../../lib/runtime/integer.js";
import type { Layout } from "../../../lib/runtime/layout.js";
import { Closure, Routine } from "../../../lib/runtime/routine.js";
import { encodeText } from "../../../lib/runtime/text.js";
import { TextBuilder } from "../../../lib/runtime/text-builder.js";
import type { Depth } from "../../../lib/storage/behaviour.js";
import { integers, strings } from "../../support/arbitrary.js";

export interface RecordPlan {
  readonly tag: number;
  readonly slots: readonly Plan[];
}
export interface CollectionPlan {
  readonly items: readonly Plan[];
  readonly spareRoom: number;
}
/** `null` is the null of the shape. */
export type Plan = RecordPlan | CollectionPlan | number | bigint | boolean | string | null;

const MAX_DEPTH = 3;
/** Small, so that they serve as positions, keys and sizes. */
const smallIntegers = fc.bigInt({ min: -2n, max: 5n });
const orNull = (plans: fc.Arbitrary<Plan>): fc.Arbitrary<Plan> => fc.option(plans, { freq: 6 });

/** For an op on numbers alone, which has no position or size to take. */
export function extremePlans(shape: Shape): fc.Arbitrary<Plan> {
  return shape.kind === "integer" ? integers : plansOf(shape);
}

export function plansOf(shape: Shape, mayBeNull = true, depth = 0): fc.Arbitrary<Plan> {
  if (mayBeNull && depth > MAX_DEPTH) return fc.constant(null);
  const plans = presentPlansOf(shape, depth);
  return mayBeNull && !shape.narrow && shape.role !== "frame" ? orNull(plans) : plans;
}

function presentPlansOf(shape: Shape, depth: number): fc.Arbitrary<Plan> {
  switch (shape.kind) {
    case "integer":
      return shape.narrow ? fc.bigInt({ min: 0n, max: 5n }) : smallIntegers;
    case "float":
    case "single":
      return fc.double().map(Math.fround);
    case "character":
      return fc.integer({ min: 1, max: 0x2ff });
    case "enum":
      return fc.integer({ min: 1, max: Math.max(shape.variants.length, 1) });
    case "text":
      return strings.map(encodeText);
    case "record": {
      const slots = shape.slots.map((slot) => plansOf(slot.shape, slot.isNullable || isPlain(slot.shape), depth + 1));
      return fc.record({ tag: fc.integer({ min: 1, max: shape.variants.length || 1 }), slots: fc.tuple(...slots) });
    }
    case "vector":
    case "keyed": {
      const element = shape.element as Shape;
      const items =
        depth >= MAX_DEPTH
          ? fc.constant([])
          : fc.array(plansOf(element, shape.holdsNull || isPlain(element), depth + 1), { maxLength: 4 });
      return fc.record({ items, spareRoom: fc.constantFrom(0, 0, 3, 300) });
    }
    default:
      return fc.boolean();
  }
}

/** Only a record that is stored must be there. A collection in such a place may be null, though its copy is not. */
const isPlain = ({ kind }: Shape): boolean => kind !== "record";

const ROUTINE = new Routine(-1, () => undefined);

export function build(plan: Plan, layout: Layout): unknown {
  const { kind, role, slots } = layout.shape;
  if (kind === "opaque") return new TextBuilder("");
  if (plan === null) return layout.nullValue();
  if (kind === "function") return new Closure(ROUTINE, { done_0: plan });
  if (typeof plan === "bigint") return fromBigInt(plan);
  if (typeof plan !== "object") return plan;
  if ("items" in plan) {
    const collection = layout.create(plan.spareRoom && plan.items.length + plan.spareRoom);
    const add = "push" in collection ? collection.push : collection.put;
    for (const item of plan.items) add.call(collection, build(item, layout.element) as never);
    return collection;
  }
  const part = (index: number): unknown => build(present(plan.slots[index], slots[index] as Slot), layout.slots[index]);
  if (role === "union") return layout.build(plan.tag, ({ slot }) => part(slot.index));
  return new layout.Record(...slots.map(({ index }) => part(index)));
}

/** The fields of a set of records are never null, and share what they hold. */
function present(plan: Plan, { followers, shape }: Slot): Plan {
  return followers.length > 0 || (shape.element?.isLinked && shape.kind === "keyed")
    ? { items: [], spareRoom: 0 }
    : plan;
}

export interface Named {
  readonly slot?: Slot;
  readonly position?: number;
}

/** `plan`, with all that lies beyond this depth taken from `other`. */
export function variedBeyond(depth: Depth, plan: Plan, other: Plan, shape: Shape, { slot, position }: Named): Plan {
  if (depth === "nothing" && plan === null && isCollection(shape)) return other;
  if (depth === "notes" || plan === null || typeof plan !== "object") return plan;
  if ("slots" in plan) {
    if (depth === "all" || other === null) return plan;
    const { tag, slots } = other as RecordPlan;
    const keeps = depth === "slot" ? [slot as Slot] : [];
    // Which slots a struct-enum has follows from its tag.
    return { tag: depth === "slot" ? plan.tag : tag, slots: keptSlots(keeps, plan.slots, slots) };
  }
  const { items = [], spareRoom = 0 } = (other ?? {}) as Partial<CollectionPlan>;
  const varied = plan.items.map((item, index) => {
    const replacement = items[index] ?? item;
    if (depth === "all" || (depth === "slot" && index === position)) return item;
    if (shape.kind === "vector") return replacement;
    // Keys are only shifted, since equal ones would change the length.
    const shifted = (key: Plan): Plan => (typeof key === "bigint" && depth !== "keys" ? key + 1n : key);
    const keys = shape.keys.map((key) => key.slot);
    const { tag, slots } = item as RecordPlan;
    return { tag, slots: keptSlots(keys, slots.map(shifted), (replacement as RecordPlan).slots) };
  });
  const isLengthRead = depth !== "nothing" && depth !== "identity" && depth !== "slot";
  return { items: isLengthRead ? varied : [...varied, ...items], spareRoom };
}

function keptSlots(kept: readonly Slot[], own: readonly Plan[], others: readonly Plan[]): Plan[] {
  return others.map((other, index) => (kept.some((slot) => slot.index === index) ? own[index] : other));
}
