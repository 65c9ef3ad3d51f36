/** Interval arithmetic. `undefined` is an integer that may be anything, wide and null included. */

import { exactOperatorOf } from "../../lib/ir/arithmetic.js";
import type { Range, Value } from "../../lib/ir/ir.js";
import { INT32, MAX_SAFE, type Operator, within } from "../../lib/ir/ops/op.js";

type Known = Range | undefined;

export function hull(a: Known, b: Known): Known {
  return a && b && { min: Math.min(a.min, b.min), max: Math.max(a.max, b.max) };
}

/** Ranges that do not meet describe code that cannot be reached, where either will do. */
export function intersect(a: Known, b: Known): Known {
  if (!a || !b) return a ?? b;
  const min = Math.max(a.min, b.min);
  const max = Math.min(a.max, b.max);
  return min <= max ? { min, max } : b;
}

/** Rounding keeps order, so a bound that comes out safe is exact. */
function spanning(...bounds: number[]): Known {
  const min = Math.min(...bounds) + 0;
  const max = Math.max(...bounds) + 0;
  return min >= -MAX_SAFE && max <= MAX_SAFE ? { min, max } : undefined;
}

function corners(a: Range, b: Range, combine: (x: number, y: number) => number): Known {
  return spanning(combine(a.min, b.min), combine(a.min, b.max), combine(a.max, b.min), combine(a.max, b.max));
}

const sizeOf = ({ min, max }: Range): number => Math.max(-min, max, 0);

/** Everything with as many bits as the operands have. */
function sameWidth(a: Range, b: Range): Known {
  let limit = 1;
  while (limit <= Math.max(a.max, b.max, -a.min - 1, -b.min - 1)) limit *= 2;
  return spanning(a.min < 0 || b.min < 0 ? -limit : 0, limit - 1);
}

function binaryRange(op: Value["op"] | Operator, a: Range, b: Range): Known {
  const excludesZero = b.min > 0 || b.max < 0;
  switch (op) {
    case "add":
      return spanning(a.min + b.min, a.max + b.max);
    case "sub":
      return spanning(a.min - b.max, a.max - b.min);
    case "mul":
      return corners(a, b, (x, y) => x * y);
    case "int.div":
      return excludesZero ? corners(a, b, (x, y) => Math.trunc(x / y)) : undefined;
    case "int.rem":
      return excludesZero
        ? spanning(Math.max(Math.min(a.min, 0), 1 - sizeOf(b)), Math.min(Math.max(a.max, 0), sizeOf(b) - 1))
        : undefined;
    case "int.and":
      return a.min >= 0 || b.min >= 0
        ? spanning(0, Math.min(a.min >= 0 ? a.max : MAX_SAFE, b.min >= 0 ? b.max : MAX_SAFE))
        : sameWidth(a, b);
    case "int.or":
    case "int.xor":
      return sameWidth(a, b);
    case "int.shl":
      return within(b, 0, 62) ? corners(a, b, (x, y) => x * 2 ** y) : undefined;
    case "int.shr":
      return within(b, 0, 63) ? corners(a, b, (x, y) => Math.floor(x / 2 ** y)) : undefined;
    case "int.min":
      return spanning(Math.min(a.min, b.min), Math.min(a.max, b.max));
    case "int.max":
      return spanning(Math.max(a.min, b.min), Math.max(a.max, b.max));
    case "half.join":
      return spanning(a.min * 2 ** 32, a.max * 2 ** 32 + (2 ** 32 - 1));
    default:
      return undefined;
  }
}

/** What an integer result is, given what its operands are. */
export function resultRange({ op, type }: Pick<Value, "op" | "type">, [a, b, c]: readonly Known[]): Known {
  switch (op) {
    case "int.as":
    case "check.number":
    case "check.int32":
      return a;
    case "int.neg":
      return a && spanning(-a.min, -a.max);
    case "int.not":
      return a && spanning(-a.min - 1, -a.max - 1);
    case "int.abs":
      return a && spanning(Math.max(a.min, -a.max, 0), sizeOf(a));
    case "int.narrow": {
      const { bytes, lowest } = type.narrow ?? { bytes: 4, lowest: 0 };
      if (lowest !== INT32.min) return spanning(lowest, lowest + 2 ** (8 * bytes) - 1);
      return within(a, INT32.min + 1, INT32.max) ? a : undefined;
    }
    case "int.select":
      return hull(b, c);
    default:
      return a && b && binaryRange(exactOperatorOf({ op }) ?? op, a, b);
  }
}

function outcomeOf(alwaysHolds: boolean, neverHolds: boolean): boolean | undefined {
  return alwaysHolds || neverHolds ? alwaysHolds : undefined;
}

/** The outcome of a comparison, if the ranges settle it. */
export function decide(op: Value["op"], [a, b]: readonly Known[]): boolean | undefined {
  if (op === "isNull" && a) return false;
  if (!a || !b) return undefined;
  switch (op) {
    case "int.lt":
      return outcomeOf(a.max < b.min, a.min >= b.max);
    case "int.le":
      return outcomeOf(a.max <= b.min, a.min > b.max);
    case "int.eq":
      return outcomeOf(a.min === b.max && a.max === b.min, a.max < b.min || b.max < a.min);
    default:
      return undefined;
  }
}

function without(range: Range, { min, max }: Range): Range {
  return min === max
    ? { min: range.min + Number(range.min === min), max: range.max - Number(range.max === max) }
    : range;
}

/** What more is known of a comparison's operands once it has had this outcome. The ranges may come out empty. */
export function narrowedBy(op: Value["op"], outcome: boolean, a: Range, b: Range): [Range, Range] | undefined {
  if (op === "int.eq") return outcome ? [b, a] : [without(a, b), without(b, a)];
  if (op !== "int.lt" && op !== "int.le") return undefined;
  const gap = Number((op === "int.lt") === outcome);
  if (outcome)
    return [
      { min: a.min, max: b.max - gap },
      { min: a.min + gap, max: b.max },
    ];
  return [
    { min: b.min + gap, max: a.max },
    { min: b.min, max: a.max - gap },
  ];
}
