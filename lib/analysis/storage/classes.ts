/**
 * Which writes can change which reads. Storage falls into classes, one bit each: a slot of a record
 * type, the elements of a vector type, the length of a collection type.
 */
import { behaviourOf, dependsOnStorage, forEachUse, runsCode } from "../../ir/effects.js";
import type { Func, Value } from "../../ir/ir.js";
import type { Shape, Slot } from "../../ir/shape.js";
import type { Change, Depth } from "../../storage/behaviour.js";

export const ALL_CLASSES = -1n;
/** Classes share bits beyond this many, which only makes answers more cautious. */
const BITS = 256;
const classes = new WeakMap<Shape | Slot, bigint>();
const writtenByCalls = new WeakMap<Func, bigint>();
let nextBit = 0;

/** For a shape, the bit above this one is its length. */
function classOf(place: Shape | Slot): bigint {
  if (!classes.has(place)) {
    classes.set(place, 1n << BigInt(nextBit));
    nextBit = (nextBit + 2) % BITS;
  }
  return classes.get(place) as bigint;
}

function classesOf(extent: Depth | Change, { slot }: Value, { type }: Value): bigint {
  if (extent === "slot") return classOf(slot ?? type);
  const length = classOf(type) << 1n;
  if (extent === "length") return length;
  if (extent !== "keys" || type.kind !== "keyed") return ALL_CLASSES;
  return type.keys.reduce((all, key) => all | classOf(key.slot), length);
}

export function readsOf(value: Value): bigint {
  let reads = 0n;
  forEachUse(value, (operand, use) => {
    if (dependsOnStorage(operand, use)) reads |= classesOf(use.reads, value, operand);
  });
  return reads;
}

const isDirectCall = (value: Value): boolean => behaviourOf(value).runs === "callee";

/** Of an instruction that is no direct call. */
function ownWrites(value: Value): bigint {
  if (runsCode(behaviourOf(value))) return ALL_CLASSES;
  let writes = 0n;
  forEachUse(value, (operand, use) => {
    if (use.writes) writes |= classesOf(use.writes, value, operand);
  });
  return writes;
}

function writtenByCalling(root: Func): bigint {
  let writes = writtenByCalls.get(root);
  if (writes !== undefined) return writes;
  writes = 0n;
  const reached = new Set([root]);
  for (const func of reached) {
    for (const value of func.instructions()) {
      if (isDirectCall(value)) reached.add(value.callee as Func);
      else writes |= ownWrites(value);
    }
    if (writes === ALL_CLASSES) break;
  }
  writtenByCalls.set(root, writes);
  return writes;
}

export function writesOf(values: readonly Value[]): bigint {
  let writes = 0n;
  for (const value of values) writes |= isDirectCall(value) ? writtenByCalling(value.callee as Func) : ownWrites(value);
  return writes;
}
