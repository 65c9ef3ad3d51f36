/**
 * The ops of the `halves` pass, which holds a 64-bit integer as two signed halves, or as its exact low half and an
 * estimate: a double that is near it. Integers with the same low half lie 2^32 apart, so any estimate that is off by
 * less than 2^31 fixes the high half.
 */

import type { Value } from "../ir.js";
import {
  allOf,
  type Fast,
  INT32,
  isNumberTest,
  MAX_SAFE,
  type Op,
  rangeOf,
  resultRangeOf,
  SAFE,
  UINT32,
} from "./op.js";
import { check, holds, type PlainKind, pure } from "./row.js";

const TWO: readonly PlainKind[] = ["integer", "integer"];

const word = (args: readonly PlainKind[], js: string): Op => pure(args, "integer", js, { range: INT32 });

const TWO_32 = 2 ** 32;
/** `half.rem` takes an estimate that is off by less than this, with 2^11 to spare for its own roundings. */
export const ESTIMATE_TOLERANCE = 2 ** 14;
/** The divisors of `half.rem` lie below this, as the runtime's `remainderOfEstimate` requires. */
export const DIVISOR_LIMIT = 2 ** 52;
/** Short of 2^63 by far more than an estimate is off, so an integer whose estimate is smaller fits 64 bits. */
const SURELY_FITS = "9.2233e18";

/**
 * Both shortcuts estimate the quotient, and compute the rest that it leaves from the low halves alone. That is exact
 * if the rest fits 32 bits. `c & t >> 31` is `c` where `t` is negative, and otherwise 0.
 */
const REMAINDER_SHORTCUTS = {
  /** A divisor above the tolerance makes the quotient at most one off. So the rest lies between -c and 2c < 2^31. */
  small: {
    limit: 2 ** 30,
    value: "(t = b - Math.imul(Math.floor(a / c), c) | 0, t = t + (c & t >> 31) - c | 0, t + (c & t >> 31) | 0)",
  },
  /** From 2^30 up, 2c does not fit. Rounded to the nearest, the quotient leaves at most c/2 and the tolerance, either way. */
  large: {
    limit: 2 ** 31,
    value: "(t = b - Math.imul(Math.floor(a / c + 0.5), c) | 0, t + (c & t >> 31) | 0)",
  },
};

/** For a dividend that is not negative. */
function wideRemainder(value: Value): Fast | undefined {
  const { min = 0, max = MAX_SAFE } = rangeOf(value, 2) ?? {};
  const isMask = min === max && max <= TWO_32 && Number.isInteger(Math.log2(max));
  if (isMask)
    return { test: "a >= 0", value: `(b & ${(max - 1) | 0}) >>> 0`, isGuess: true, range: { min: 0, max: max - 1 } };
  const { small, large } = REMAINDER_SHORTCUTS;
  const { limit, value: shortcut } = min >= small.limit ? large : small;
  if (max <= ESTIMATE_TOLERANCE || min >= limit) return undefined;
  return {
    test: allOf("a >= 0", min <= ESTIMATE_TOLERANCE && `c > ${ESTIMATE_TOLERANCE}`, max >= limit && `c < ${limit}`),
    value: shortcut,
    isGuess: true,
    range: { min: 0, max: Math.min(max, limit) - 1 },
  };
}

export const INT64_OPS = {
  "half.high": pure(["integer"], "integer", "highBits(a)", {
    range: INT32,
    fast: (value) => (isNumberTest(value, 0) ? undefined : { value: `Math.floor(a / ${TWO_32}) | 0` }),
  }),
  "half.low": pure(["integer"], "integer", "lowBits(a)", {
    range: INT32,
    fast: (value) => (isNumberTest(value, 0) ? undefined : { value: "a | 0" }),
  }),
  "half.join": pure(TWO, "integer", "fromBits(a, b)", {
    isBoxing: true,
    fast: (value) => resultRangeOf(value) && { value: `a * ${TWO_32} + (b >>> 0)` },
  }),
  "half.unsigned": pure(["integer"], "integer", "a >>> 0", { range: UINT32 }),
  /** The estimate of two halves: the product is exact, and the sum rounds once. */
  "half.near": pure(TWO, "float", `a * ${TWO_32} + (b >>> 0)`),
  "half.highOfNear": word(["float", "integer"], `Math.floor((a - (b >>> 0)) / ${TWO_32} + 0.5) | 0`),
  "half.add": word(TWO, "a + b | 0"),
  "half.sub": word(TWO, "a - b | 0"),
  "half.mul": word(TWO, "Math.imul(a, b)"),
  "half.shl": word(TWO, "a << b"),
  "half.shrUnsigned": word(TWO, "a >>> b | 0"),
  /** Takes the high half alone, so it also fails for the few integers next to null. */
  "half.checkPresent": check(["integer"], "void", holds(`a !== ${INT32.min}`)),
  "half.checkFits": check(["float"], "void", holds(`Math.abs(a) < ${SURELY_FITS}`)),
  /** The remainder by `c`, which lies between 0 and `DIVISOR_LIMIT`, of the integer near `a` whose low half is `b`. */
  "half.rem": pure(["float", "integer", "integer"], "integer", "remainderOfEstimate(a, b, c)", {
    range: SAFE,
    fast: wideRemainder,
  }),
} satisfies Record<string, Op>;
