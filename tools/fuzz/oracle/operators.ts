/** The binary operators on values that are already computed. */
import type { Operator } from "../tree/tree.js";
import { add, elementsOf } from "./collections.js";
import type { Memory } from "./memory.js";
import { isNullCollection } from "./show.js";
import {
  Collection,
  compare,
  Failure,
  isNullValue,
  isTuple,
  LoftRecord,
  NULL_TEXT,
  Open,
  type Value,
} from "./values.js";

const LARGEST = 2n ** 63n - 1n;
const LONGEST_TEXT = 500;

/** `isGuarded`: `??` follows directly, which in 0.8.4 turns an overflow into null. */
function onIntegers(memory: Memory, operator: Operator, left: bigint, right: bigint, isGuarded: boolean): Value {
  if (operator === "&") return (left & right) < -LARGEST ? null : left & right;
  if (operator === "/") return right === 0n ? null : left / right;
  if (operator === "%") return right === 0n ? null : left % right;
  const sum = operator === "+" ? left + right : left - right;
  const exact = operator === "*" ? left * right : sum;
  if (exact >= -LARGEST && exact <= LARGEST) return exact;
  if (memory.is2026 || isGuarded) return null;
  throw new Failure("overflow");
}

function joinTexts(memory: Memory, left: Uint8Array, right: Uint8Array): Uint8Array {
  if (memory.is2026 && (isNullValue(left) || isNullValue(right))) return NULL_TEXT;
  if (left.length + right.length > LONGEST_TEXT) throw new Open("too much work");
  return Uint8Array.of(...left, ...right);
}

function joinVectors(memory: Memory, left: Collection, right: Collection): Collection {
  const joined = new Collection(left.type);
  for (const item of memory.copy([...elementsOf(memory, left), ...elementsOf(memory, right)]) as Value[])
    add(memory, joined, item);
  if (left.contents.isNull !== false && joined.contents.items.length === 0) joined.contents.isNull = undefined;
  return joined;
}

function haveEqualContent(memory: Memory, left: Value, right: Value): boolean {
  memory.spend();
  const allEqual = (ours: readonly Value[], theirs: readonly Value[]): boolean =>
    ours.length === theirs.length && ours.every((part, at) => haveEqualContent(memory, part, theirs[at]));
  if (left instanceof Collection && right instanceof Collection) {
    if (isNullCollection(memory, left) !== isNullCollection(memory, right)) return false;
    return allEqual(elementsOf(memory, left), elementsOf(memory, right));
  }
  if (left instanceof LoftRecord && right instanceof LoftRecord) {
    memory.use(left);
    memory.use(right);
    return left.variant === right.variant && allEqual([...left.fields.values()], [...right.fields.values()]);
  }
  if (isTuple(left) && isTuple(right)) return allEqual(left, right);
  if (left instanceof Uint8Array || typeof left === "number") return compare(left, right) === 0;
  return left === right;
}

function areEqual(memory: Memory, left: Value, right: Value): boolean {
  if (memory.is2026 || !(left instanceof LoftRecord && right instanceof LoftRecord))
    return haveEqualContent(memory, left, right);
  // 0.8.4 asks whether two records are one.
  memory.use(left);
  memory.use(right);
  return left === right;
}

function isBelow(memory: Memory, left: Value, right: Value): boolean {
  if (!memory.is2026 && typeof left === "number") return left < (right as number);
  if (left instanceof Uint8Array && (isNullValue(left) || isNullValue(right))) throw new Open("ordering a null text");
  return compare(left, right) < 0;
}

export function applyOperator(memory: Memory, operator: Operator, left: Value, right: Value, isGuarded = false): Value {
  if (operator === "==" || operator === "!=") return areEqual(memory, left, right) === (operator === "==");
  if (operator === "<") return isBelow(memory, left, right);
  if (operator === ">") return isBelow(memory, right, left);
  if (left instanceof Uint8Array) return joinTexts(memory, left, right as Uint8Array);
  if (left instanceof Collection) return joinVectors(memory, left, right as Collection);
  if (typeof left === "number") return operator === "+" ? left + (right as number) : left - (right as number);
  if (left === null || right === null) return null;
  return onIntegers(memory, operator, left as bigint, right as bigint, isGuarded);
}
