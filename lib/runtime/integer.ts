/**
 * Exact 64-bit integers. Below 2^53 in size an integer is a JavaScript number, never -0; any other is
 * a `Wide`, and null is the one `Wide` for -2^63.
 *
 * Wide results come without BigInt. A rounding to a double is off by at most 2^-53 of the size, so by 2^10 below 2^63.
 * An estimate of a result takes three, one for each operand and one for the operator, so it is within 2^12. The low
 * 32 bits are exact in JavaScript's own arithmetic, and integers that share them lie 2^32 apart: only one is so near.
 */
import { Failure } from "./failure.js";
import type { Narrowing } from "./shape.js";

const TWO_32 = 4294967296;
const TWO_63 = 2 ** 63;
const MAX_SAFE = 9007199254740991;
/** 7e13 short of 2^63, far more than an estimate is off: below it a result fits. Nearer the edge BigInt decides. */
const SURELY_FITS = 9.2233e18;
/** The high half of 2^53, the first integer that is wide. */
const WIDE_HIGH = 2 ** 21;
const MIN_INT32 = -2147483648;
const MAX_INT32 = 2147483647;
/** Below this a divisor, and a rest that is a little larger, are safe integers. */
const MAX_DIVISOR = 2 ** 52;
/** Any 15 digits are a safe integer, and no 20 fit 64 bits. */
const [SAFE_DIGITS, MAX_DIGITS] = [15, 19];

export class Wide {
  declare readonly high: number;
  /** Signed, like `high`, so that V8 keeps both unboxed. */
  declare readonly low: number;

  constructor(high: number, low: number) {
    this.high = high;
    this.low = low;
  }

  /** Makes every shortcut for numbers fail its range test. */
  valueOf(): number {
    return Number.NaN;
  }
}

export type Integer = number | Wide;

export const NULL = new Wide(MIN_INT32, 0);
export const POWERS_OF_TWO = Float64Array.from({ length: 64 }, (_, exponent) => 2 ** exponent);

export function lowBits(value: Integer): number {
  return typeof value === "number" ? value | 0 : value.low;
}

export function highBits(value: Integer): number {
  return typeof value === "number" ? Math.floor(value / TWO_32) | 0 : value.high;
}

export function fromBits(high: number, low: number): Integer {
  if (high < WIDE_HIGH && (high > -WIDE_HIGH || (high === -WIDE_HIGH && low !== 0))) return high * TWO_32 + (low >>> 0);
  return high === MIN_INT32 && low === 0 ? NULL : new Wide(high, low);
}

function estimate(value: Integer): number {
  return typeof value === "number" ? value : value.high * TWO_32 + (value.low >>> 0);
}

/** The integer that is within 2^30 of `near` and ends in the bits `low`. */
function fromEstimate(near: number, low: number): Integer {
  return fromBits(Math.round((near - (low >>> 0)) / TWO_32) | 0, low);
}

export function toBigInt(value: Integer): bigint {
  return typeof value === "number" ? BigInt(value) : (BigInt(value.high) << 32n) + BigInt(value.low >>> 0);
}

/** Null when the value does not fit. */
export function fromBigInt(value: bigint): Integer {
  if (BigInt.asIntN(64, value) !== value) return NULL;
  return fromBits(Number(value >> 32n), Number(BigInt.asIntN(32, value)));
}

export function intAddOrNull(a: Integer, b: Integer): Integer {
  if (typeof a === "number" && typeof b === "number" && Math.abs(a + b) <= MAX_SAFE) return a + b;
  const near = estimate(a) + estimate(b);
  if (Math.abs(near) < SURELY_FITS && a !== NULL && b !== NULL)
    return fromEstimate(near, (lowBits(a) + lowBits(b)) | 0);
  return a === NULL || b === NULL ? NULL : fromBigInt(toBigInt(a) + toBigInt(b));
}

export function intSubOrNull(a: Integer, b: Integer): Integer {
  if (typeof a === "number" && typeof b === "number" && Math.abs(a - b) <= MAX_SAFE) return a - b;
  const near = estimate(a) - estimate(b);
  if (Math.abs(near) < SURELY_FITS && a !== NULL && b !== NULL)
    return fromEstimate(near, (lowBits(a) - lowBits(b)) | 0);
  return a === NULL || b === NULL ? NULL : fromBigInt(toBigInt(a) - toBigInt(b));
}

export function intMulOrNull(a: Integer, b: Integer): Integer {
  if (typeof a === "number" && typeof b === "number" && Math.abs(a * b) <= MAX_SAFE) return a * b + 0;
  if (a === NULL || b === NULL) return NULL;
  const near = estimate(a) * estimate(b);
  if (Math.abs(near) < SURELY_FITS) return fromEstimate(near, Math.imul(lowBits(a), lowBits(b)));
  return Math.abs(near) > 2 * TWO_63 ? NULL : fromBigInt(toBigInt(a) * toBigInt(b));
}

function trapping(result: Integer, a: Integer, operator: string, b: Integer): Integer {
  if (result !== NULL || a === NULL || b === NULL) return result;
  throw new Failure(
    `integer overflow: ${intToText(a)} ${operator} ${intToText(b)}`,
    `Integers have 64 bits. To get a fallback instead, write \`(a ${operator} b) ?? fallback\`.`,
  );
}

export function intAdd(a: Integer, b: Integer): Integer {
  return trapping(intAddOrNull(a, b), a, "+", b);
}

export function intSub(a: Integer, b: Integer): Integer {
  return trapping(intSubOrNull(a, b), a, "-", b);
}

export function intMul(a: Integer, b: Integer): Integer {
  return trapping(intMulOrNull(a, b), a, "*", b);
}

/** Null on overflow. A negative exponent divides, so the result is truncated as that of `/` is. */
export function intPow(base: Integer, exponent: Integer): Integer {
  if (base === NULL || exponent === NULL) return NULL;
  if (base === 1 || base === -1) return lowBits(exponent) & 1 ? base : 1;
  const count = saturated(exponent);
  if (count < 0) return base === 0 ? NULL : 0;
  let result: Integer = 1;
  // Any other base reaches 0 or overflows within 64 steps.
  for (let step = Math.min(count, 64); step > 0; step--) result = intMulOrNull(result, base);
  return result;
}

export function intDiv(a: Integer, b: Integer): Integer {
  if (b === 0 || a === NULL || b === NULL) return NULL;
  return typeof a === "number" && typeof b === "number" ? Math.trunc(a / b) + 0 : fromBigInt(toBigInt(a) / toBigInt(b));
}

/**
 * The remainder, for 0 < divisor < 2^52, of the integer that is within 2^14 of `near`, has its sign, and ends in the
 * bits `low`. The estimated quotient leaves a rest that is within 2^15 of a true remainder's range, and so safe. That
 * rest is found as any result is, from an estimate and its low bits, and then brought into the range exactly.
 */
export function remainderOfEstimate(near: number, low: number, divisor: number): number {
  const quotient = Math.trunc(near / divisor);
  const restLow = (low - Math.imul(quotient, divisor)) | 0;
  const rest = restLow + Math.round((near - quotient * divisor - restLow) / TWO_32) * TWO_32;
  if (near >= 0) return rest >= 0 && rest < divisor ? rest : rest - Math.floor(rest / divisor) * divisor;
  return rest - Math.ceil(rest / divisor) * divisor;
}

export function intRem(a: Integer, b: Integer): Integer {
  if (b === 0 || a === NULL || b === NULL) return NULL;
  if (typeof b !== "number") return fromBigInt(toBigInt(a) % toBigInt(b));
  if (typeof a === "number") return a - Math.trunc(a / b) * b;
  return Math.abs(b) < MAX_DIVISOR
    ? remainderOfEstimate(estimate(a), a.low, Math.abs(b))
    : fromBigInt(toBigInt(a) % BigInt(b));
}

export function intAnd(a: Integer, b: Integer): Integer {
  return a === NULL || b === NULL ? NULL : fromBits(highBits(a) & highBits(b), lowBits(a) & lowBits(b));
}

export function intOr(a: Integer, b: Integer): Integer {
  return a === NULL || b === NULL ? NULL : fromBits(highBits(a) | highBits(b), lowBits(a) | lowBits(b));
}

export function intXor(a: Integer, b: Integer): Integer {
  return a === NULL || b === NULL ? NULL : fromBits(highBits(a) ^ highBits(b), lowBits(a) ^ lowBits(b));
}

/** A plain flip of every bit, so null and the largest integer turn into each other. */
export function intNot(a: Integer): Integer {
  return fromBits(~highBits(a), ~lowBits(a));
}

export function intShl(a: Integer, b: Integer): Integer {
  if (a === NULL || b === NULL) return NULL;
  const [count, low] = [lowBits(b) & 63, lowBits(a)];
  if (count === 0) return a;
  return count < 32
    ? fromBits((highBits(a) << count) | (low >>> (32 - count)), low << count)
    : fromBits(low << (count - 32), 0);
}

export function intShr(a: Integer, b: Integer): Integer {
  if (a === NULL || b === NULL) return NULL;
  const [count, high] = [lowBits(b) & 63, highBits(a)];
  if (count === 0) return a;
  return count < 32 ? fromBits(high >> count, (lowBits(a) >>> count) | (high << (32 - count))) : high >> (count - 32);
}

export function intNeg(a: Integer): Integer {
  return intSubOrNull(0, a);
}

export function intAbs(a: Integer): Integer {
  return intCompare(a, 0) < 0 ? intNeg(a) : a;
}

/** Negative, zero or positive. Null is simply the smallest integer. */
export function intCompare(a: Integer, b: Integer): number {
  // A wide integer is larger in size than any number, so its sign decides.
  if (typeof a === "number") return typeof b === "number" ? a - b : -b.high;
  return typeof b === "number" ? a.high : a.high - b.high || (a.low >>> 0) - (b.low >>> 0);
}

export function intEqual(a: Integer, b: Integer): boolean {
  return a === b || (typeof a !== "number" && typeof b !== "number" && a.high === b.high && a.low === b.low);
}

export function intMin(a: Integer, b: Integer): Integer {
  return intCompare(a, b) <= 0 ? a : b;
}

export function intMax(a: Integer, b: Integer): Integer {
  if (a === NULL || b === NULL) return NULL;
  return intCompare(a, b) >= 0 ? a : b;
}

export function intToFloat(a: Integer): number {
  return a === NULL ? Number.NaN : estimate(a);
}

export function intToSingle(a: Integer): number {
  if (typeof a === "number" || a === NULL) return Math.fround(intToFloat(a));
  // Rounding to a double first could land on a tie; one sticky bit keeps the dropped bits in the decision.
  // Without its lowest 11 bits the integer has at most 52 that matter, so this double is exact.
  return Math.fround(a.high * TWO_32 + (((a.low & ~0x7ff) | (a.low & 0x7ff ? 0x800 : 0)) >>> 0));
}

export function floatToInt(value: number): Integer {
  if (Math.abs(value) <= MAX_SAFE) return Math.trunc(value) + 0;
  if (value >= TWO_63) return new Wide(MAX_INT32, -1);
  return value > -TWO_63 ? fromBits(Math.floor(value / TWO_32) | 0, value | 0) : NULL;
}

export function intToText(a: Integer): string {
  if (typeof a === "number") return `${a}`;
  return a === NULL ? "null" : toBigInt(a).toString();
}

/** What the text says if it is a few digits and nothing else, or else -1. */
function plainDigits(text: string): number {
  if (text.length === 0 || text.length > SAFE_DIGITS) return -1;
  let number = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return -1;
    number = number * 10 + digit;
  }
  return number;
}

export function textToInt(text: string): Integer {
  const plain = plainDigits(text);
  if (plain >= 0) return plain;
  if (!/^[-+]?\d+$/.test(text)) return NULL;
  if (text.length <= SAFE_DIGITS) return Number(text) + 0;
  return text.replace(/^[-+]?0*/, "").length > MAX_DIGITS ? NULL : fromBigInt(BigInt(text));
}

/** For a count or position: a wide integer is simply very large, and null very small. */
export function saturated(a: Integer): number {
  return typeof a === "number" ? a : Math.sign(a.high) * MAX_SAFE;
}

/** What a field or element of a narrow type keeps of `a`. */
export function narrowed(a: Integer, { bytes, lowest, holdsNull }: Narrowing): Integer {
  if (a === NULL && holdsNull) return NULL;
  if (bytes === 4 && lowest === 0) return lowBits(a) >>> 0;
  if (bytes === 4) return a === NULL || lowBits(a) === MIN_INT32 ? NULL : lowBits(a);
  return ((lowBits(a) - lowest) & (2 ** (8 * bytes) - 1)) + lowest;
}
