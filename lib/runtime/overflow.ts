/** The helpers of the ops that wrap or saturate. A null operand gives null, as it does when overflow fails. */
import {
  fromBits,
  highBits,
  type Integer,
  intAddOrNull,
  intMulOrNull,
  intSubOrNull,
  lowBits,
  NULL,
} from "./integer.js";

const TWO_32 = 2 ** 32;

/** The low 64 bits in two's complement. The pattern of -2^63 is null, here as everywhere. */
export function intAddWrapping(a: Integer, b: Integer): Integer {
  if (a === NULL || b === NULL) return NULL;
  const low = (lowBits(a) >>> 0) + (lowBits(b) >>> 0);
  return fromBits((highBits(a) + highBits(b) + (low >= TWO_32 ? 1 : 0)) | 0, low | 0);
}

export function intSubWrapping(a: Integer, b: Integer): Integer {
  if (a === NULL || b === NULL) return NULL;
  const low = (lowBits(a) >>> 0) - (lowBits(b) >>> 0);
  return fromBits((highBits(a) - highBits(b) - (low < 0 ? 1 : 0)) | 0, low | 0);
}

export function intMulWrapping(a: Integer, b: Integer): Integer {
  if (a === NULL || b === NULL) return NULL;
  const [lowA, lowB] = [lowBits(a), lowBits(b)];
  const low = Math.imul(lowA, lowB);
  // The double is within 2^11 of the product of the low halves, so with its exact low bits it fixes the carry.
  const carry = Math.round(((lowA >>> 0) * (lowB >>> 0) - (low >>> 0)) / TWO_32);
  return fromBits((Math.imul(highBits(a), lowB) + Math.imul(lowA, highBits(b)) + carry) | 0, low);
}

function clamped(exact: Integer, a: Integer, b: Integer, isNegative: boolean): Integer {
  if (exact !== NULL || a === NULL || b === NULL) return exact;
  return isNegative ? fromBits(-(2 ** 31), 1) : fromBits(2 ** 31 - 1, -1);
}

export function intAddSaturating(a: Integer, b: Integer): Integer {
  return clamped(intAddOrNull(a, b), a, b, highBits(a) < 0);
}

export function intSubSaturating(a: Integer, b: Integer): Integer {
  return clamped(intSubOrNull(a, b), a, b, highBits(a) < 0);
}

export function intMulSaturating(a: Integer, b: Integer): Integer {
  return clamped(intMulOrNull(a, b), a, b, (highBits(a) ^ highBits(b)) < 0);
}
