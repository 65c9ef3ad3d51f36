/** The ops of the `halves` pass: a 64-bit integer as two signed halves, or as a low half and a double that is near it. */

import type { Value } from "../ir.js";
import {
  allOf,
  check,
  type Fast,
  holds,
  INT32,
  isNumberTest,
  MAX_SAFE,
  type Op,
  pure,
  rangeOf,
  resultRangeOf,
  SAFE,
} from "./op.js";

const TWO: Op["args"] = ["integer", "integer"];

const word = (args: Op["args"], js: string): Op => pure(args, "integer", js, { range: INT32 });

function wideRemainder(value: Value): Fast | undefined {
  const { min = 0, max = MAX_SAFE } = rangeOf(value, 2) ?? {};
  const guess = { isGuess: true, range: { min: 0, max: max - 1 } };
  if (min === max && Number.isInteger(Math.log2(max)) && max <= 2 ** 32)
    return { ...guess, test: "a >= 0", value: `(b & ${(max - 1) | 0}) >>> 0` };
  // For such a divisor the guessed quotient is at most one off, so the rest lies between -c and 2c.
  const [least, most] = [2 ** 14, min >= 2 ** 30 ? 2 ** 31 : 2 ** 30];
  if (max <= least || min >= most) return undefined;
  guess.range.max = Math.min(max, most) - 1;
  const test = allOf("a >= 0", min <= least && `c > ${least}`, max >= most && `c < ${most}`);
  if (most === 2 ** 30)
    return {
      ...guess,
      test,
      value: "(t = b - Math.imul(Math.floor(a / c), c) | 0, t = t + (c & t >> 31) - c | 0, t + (c & t >> 31) | 0)",
    };
  // Rounded to the nearest, a quotient by so large a divisor leaves a rest that fits 32 bits.
  return { ...guess, test, value: "(t = b - Math.imul(Math.floor(a / c + 0.5), c) | 0, t + (c & t >> 31) | 0)" };
}

export const INT64_OPS = {
  "half.high": pure(["integer"], "integer", "highBits(a)", {
    range: INT32,
    fast: (value) => (isNumberTest(value, 0) ? undefined : { value: "Math.floor(a / 4294967296) | 0" }),
  }),
  "half.low": pure(["integer"], "integer", "lowBits(a)", {
    range: INT32,
    fast: (value) => (isNumberTest(value, 0) ? undefined : { value: "a | 0" }),
  }),
  "half.join": pure(TWO, "integer", "fromBits(a, b)", {
    fast: (value) => resultRangeOf(value) && { value: "a * 4294967296 + (b >>> 0)" },
  }),
  "half.unsigned": pure(["integer"], "integer", "a >>> 0", { range: { min: 0, max: 2 ** 32 - 1 } }),
  "half.near": pure(TWO, "float", "a * 4294967296 + (b >>> 0)"),
  "half.highOfNear": word(["float", "integer"], "Math.floor((a - (b >>> 0)) / 4294967296 + 0.5) | 0"),
  "half.add": word(TWO, "a + b | 0"),
  "half.sub": word(TWO, "a - b | 0"),
  "half.mul": word(TWO, "Math.imul(a, b)"),
  "half.shl": word(TWO, "a << b"),
  "half.shrUnsigned": word(TWO, "a >>> b | 0"),
  /** Takes the high half alone, so it also fails for the few integers next to null. */
  "half.checkPresent": check(["integer"], "void", holds("a !== -2147483648")),
  "half.checkFits": check(["float"], "void", holds("Math.abs(a) < 9.2233e18")),
  /** The remainder by `c`, which lies between 0 and 2^52, of the integer near `a` whose low half is `b`. */
  "half.rem": pure(["float", "integer", "integer"], "integer", "remainderOfEstimate(a, b, c)", {
    range: SAFE,
    fast: wideRemainder,
  }),
} satisfies Record<string, Op>;
