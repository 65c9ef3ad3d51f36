/**
 * Which writes can change which reads. Storage falls into classes, one bit each: a slot of a record
 * type, the elements of a vector type, the length of a collection type.
 */

import type { Func, Value } from "../../lib/ir/ir.js";
import { effectOf, opOf } from "../../lib/ir/ops/table.js";
import { isReference, type Shape, type Slot } from "../../lib/ir/shape.js";
import type { PassContext } from "./pass.js";

export const EVERYTHING = -1n;
/** Classes share bits beyond this many, which only makes answers more cautious. */
const BITS = 256;
const classes = new WeakMap<Shape | Slot, bigint>();
const summaries = new WeakMap<Func, bigint>();
let nextBit = 0;

/** For a shape, the bit above this one is its length. */
function classOf(place: Shape | Slot): bigint {
  if (!classes.has(place)) {
    classes.set(place, 1n << BigInt(nextBit));
    nextBit = (nextBit + 2) % BITS;
  }
  return classes.get(place) as bigint;
}

const lengthOf = ({ args }: Value): bigint => classOf(args[0].type) << 1n;
const placeOf = ({ slot, args }: Value): bigint => classOf(slot ?? args[0].type);

export function isCollection({ kind }: Shape): boolean {
  return kind === "vector" || kind === "keyed";
}

/** Whether two such reads, with no write between, give the very same value. */
export function isSharableRead(value: Value, { nonNullReads }: PassContext): boolean {
  return effectOf(value) === "read" && (!isCollection(value.type) || nonNullReads.has(value));
}

export function readsOf(value: Value): bigint {
  switch (value.op) {
    case "record.get":
    case "element.get":
      return placeOf(value);
    case "vector.length":
    case "vector.locate":
    case "keyed.length":
    case "isNull":
    case "collection.isNull":
      return lengthOf(value);
    case "keyed.find":
      return value.args[0].type.keys.reduce((all, { slot }) => all | classOf(slot), lengthOf(value));
    default:
      return EVERYTHING;
  }
}

function ownWrites(value: Value): bigint {
  const { effect } = opOf(value);
  if (value.op === "record.set" || value.op === "element.set") return placeOf(value);
  if (value.op === "vector.extend") return lengthOf(value);
  if (value.op === "native" && !value.args.some(({ type }) => isReference(type))) return 0n;
  return effect === "write" || effect === "call" ? EVERYTHING : 0n;
}

function summaryOf(root: Func): bigint {
  let writes = summaries.get(root);
  if (writes !== undefined) return writes;
  writes = 0n;
  const reached = new Set([root]);
  for (const func of reached) {
    for (const value of func.instructions()) {
      if (value.op === "call") reached.add(value.callee as Func);
      else writes |= ownWrites(value);
    }
    if (writes === EVERYTHING) break;
  }
  summaries.set(root, writes);
  return writes;
}

export function writesOf(values: readonly Value[]): bigint {
  let writes = 0n;
  for (const value of values) writes |= value.op === "call" ? summaryOf(value.callee as Func) : ownWrites(value);
  return writes;
}
