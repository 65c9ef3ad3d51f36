/**
 * An integer is a number below 2^53 in size, else a boxed value whose `valueOf` is NaN. So one range
 * test on a result catches wide operands, null and overflow together. `+ 0` turns -0 into 0.
 *
 * Where the profile allows, tests are for 32 bits: V8 folds those away, while a comparison with 2^53
 * takes it to floating point.
 */

import type { Value } from "../ir.js";
import {
  allOf,
  type Fast,
  INT32,
  isNumberTest,
  lacks,
  MAX_SAFE,
  type OnOverflow,
  type Op,
  type Operator,
  operandName,
  rangeOf,
  resultRangeOf,
  SAFE,
  Seen,
  UINT32,
  within,
} from "./op.js";
import { type PlainDetails, type PlainKind, pure, trapping } from "./row.js";

const BOXED = Seen.wide | Seen.null;
const TWO: readonly PlainKind[] = ["integer", "integer"];
const IS_SAFE = (expression: string): string => `(t = ${expression}) <= ${MAX_SAFE} && t >= -${MAX_SAFE}`;

/** A matter of speed, not of exactness: a larger constant would leave the other operand too little room. */
const MAX_PRETESTED_CONSTANT = 2 ** 20;
/** A shift by this many places makes any integer but 0 wide. */
const SAFE_BITS = 53;
const SYMBOLS: Readonly<Record<Operator, string>> = { add: "+", sub: "-", mul: "*" };

function integerOp(args: readonly PlainKind[], result: PlainKind, js: Op["js"], details?: PlainDetails): Op {
  return pure(args, result, js, { onIntegers: true, cost: "cheap", ...details });
}

function int32Test(value: Value, operand: number): string | undefined {
  const name = operandName(operand);
  return within(rangeOf(value, operand), INT32.min, INT32.max) ? undefined : `(${name} | 0) === ${name}`;
}

function uint32Test(value: Value, operand: number): string | undefined {
  const name = operandName(operand);
  return within(rangeOf(value, operand), 0, UINT32.max) ? undefined : `${name} >>> 0 === ${name}`;
}

function numbersTest(value: Value): string | undefined {
  return allOf(...value.args.map((_, operand) => isNumberTest(value, operand)));
}

function constantOf(value: Value, operand: number): number | undefined {
  const range = rangeOf(value, operand);
  return range && range.min === range.max ? range.min : undefined;
}

/** `k` for an operand that is the constant 2^k. */
function exponentOf(value: Value, operand: number): number | undefined {
  const exponent = Math.round(Math.log2(constantOf(value, operand) ?? 0));
  return 2 ** exponent === constantOf(value, operand) && exponent >= 0 ? exponent : undefined;
}

function expressionOf(value: Value, operator: string): string {
  const [a, b] = [rangeOf(value, 0), rangeOf(value, 1)];
  const keepsSign =
    value.args[0] === value.args[1] ||
    within(a, 1, MAX_SAFE) ||
    within(b, 1, MAX_SAFE) ||
    (within(a, 0, MAX_SAFE) && within(b, 0, MAX_SAFE));
  return operator !== "*" || keepsSign ? `a ${operator} b` : "a * b + 0";
}

/**
 * With one constant operand the other is tested beforehand. Then V8 never sees an overflow, and a
 * rare one does not make it switch the op to doubles for good.
 */
function testedBeforehand(value: Value, operator: string): Fast | undefined {
  const fixed = operator === "-" || constantOf(value, 1) !== undefined ? 1 : 0;
  const written = constantOf(value, fixed);
  const range = rangeOf(value, 1 - fixed);
  if (!written || Math.abs(written) > MAX_PRETESTED_CONSTANT || (operator === "*" && written < 0)) return undefined;
  if (!range || !within(range, INT32.min, INT32.max)) return undefined;
  const step = operator === "-" ? -written : written;
  const [low, high] =
    operator === "*"
      ? [Math.ceil(INT32.min / step), Math.floor(INT32.max / step)]
      : [INT32.min - step, INT32.max - step];
  const name = operandName(1 - fixed);
  const test = allOf(range.min < low && `${name} >= ${low}`, range.max > high && `${name} <= ${high}`);
  return { test, value: `a ${operator} b | 0`, isGuess: true, range: INT32 };
}

export function arithmetic(helper: string, name: Operator, onOverflow: OnOverflow): Op {
  const operator = SYMBOLS[name];
  const fast = (value: Value, seen: number | undefined): Fast => {
    const expression = expressionOf(value, operator);
    if (within(resultRangeOf(value), INT32.min, INT32.max)) return { value: `a ${operator} b | 0` };
    if (lacks(seen, BOXED | Seen.pastInt32 | Seen.grows)) {
      return (
        testedBeforehand(value, operator) ?? {
          test: `((t = ${expression}) | 0) === t`,
          value: "t | 0",
          isGuess: true,
          range: INT32,
        }
      );
    }
    if (resultRangeOf(value)) return { value: expression };
    // Arithmetic on a boxed operand is slow in V8, so where one is expected it is ruled out first.
    return lacks(seen, BOXED)
      ? { test: IS_SAFE(expression), value: "t", isGuess: true, range: SAFE }
      : { test: allOf(numbersTest(value), IS_SAFE(expression)), value: "t" };
  };
  return (onOverflow === "throwing" ? trapping : pure)(TWO, "integer", `${helper}(a, b)`, {
    onIntegers: true,
    cost: "cheap",
    arithmetic: { operator: name, onOverflow },
    isSpeculable: onOverflow === "throwing" || onOverflow === "null",
    fast,
    profiles: true,
  });
}

/**
 * Truncating the double `a / b` is exact. A quotient that is not whole is at least `1 / |b|` from a whole number, and
 * rounding moves it by at most `|a / b| * 2^-53`, which is less than that while `a` is safe.
 */
function division(inInt32: string, inDouble: (value: Value, isNatural: boolean) => string): NonNullable<Op["fast"]> {
  return (value, seen) => {
    const isPositive = within(rangeOf(value, 1), 1, MAX_SAFE);
    const test = allOf(int32Test(value, 0), int32Test(value, 1), !isPositive && "b > 0");
    if (!test || lacks(seen, BOXED | Seen.pastInt32 | (isPositive ? 0 : Seen.negative)))
      return { test, value: inInt32, isGuess: true, range: INT32 };
    const isNatural = within(rangeOf(value, 0), 0, MAX_SAFE);
    const guessesSign = !isNatural && lacks(seen, BOXED | Seen.negative);
    return {
      test: allOf(guessesSign ? "a >= 0" : isNumberTest(value, 0), isNumberTest(value, 1), !isPositive && "b !== 0"),
      value: inDouble(value, isNatural || guessesSign),
      isGuess: lacks(seen, BOXED),
      range: SAFE,
    };
  };
}

function quotient(value: Value): string {
  const exponent = exponentOf(value, 1);
  return exponent === undefined ? "Math.trunc(a / b)" : `Math.trunc(a * ${2 ** -exponent})`;
}

function remainder(value: Value, isNatural: boolean): string {
  const exponent = exponentOf(value, 1);
  if (exponent !== undefined && exponent < 32 && isNatural) return `a & ${2 ** exponent - 1}`;
  const rest = `a - ${quotient(value)} * b`;
  // A remainder is smaller than its divisor, so then it fits 32 bits.
  return within(rangeOf(value, 1), 1, INT32.max + 1) ? `${rest} | 0` : rest;
}

function bitwise(helper: string, operator: string): Op {
  const fast = (value: Value, seen: number | undefined): Fast | undefined => {
    // The low 32 bits of a safe integer survive JavaScript's conversion, so a small mask needs no more.
    const isMask = (limit: number): boolean =>
      operator === "&" && [0, 1].some((operand) => within(rangeOf(value, operand), 0, limit));
    const masked = { test: numbersTest(value), isGuess: lacks(seen, BOXED), range: UINT32 };
    if (isMask(INT32.max)) return { ...masked, value: "a & b" };
    if (isMask(UINT32.max)) return { ...masked, value: "(a & b) >>> 0" };
    const signed = {
      test: allOf(int32Test(value, 0), int32Test(value, 1)),
      value: `a ${operator} b`,
      isGuess: true,
      range: INT32,
    };
    const unsigned = {
      test: allOf(uint32Test(value, 0), uint32Test(value, 1)),
      value: `(a ${operator} b) >>> 0`,
      isGuess: true,
      range: UINT32,
    };
    if (!signed.test) return signed;
    if (!unsigned.test) return unsigned;
    if (lacks(seen, BOXED | Seen.pastInt32)) return signed;
    if (lacks(seen, BOXED | Seen.pastUint32 | Seen.negative)) return unsigned;
    const test = allOf(
      ...[0, 1].map((operand) => !within(rangeOf(value, operand), 0, MAX_SAFE) && `${operandName(operand)} >= 0`),
    );
    // The operator truncates each quotient to the high half, which is right because neither is negative.
    const inHalves = `(a / ${2 ** 32} ${operator} b / ${2 ** 32}) * ${2 ** 32} + ((a ${operator} b) >>> 0)`;
    return !test || lacks(seen, BOXED | Seen.negative)
      ? { test, value: inHalves, isGuess: true, range: { min: 0, max: MAX_SAFE } }
      : undefined;
  };
  return integerOp(TWO, "integer", `${helper}(a, b)`, { fast, profiles: true, isSpeculable: true });
}

function smallCountTest(value: Value): string | undefined {
  return within(rangeOf(value, 1), 0, 31) ? undefined : "(b & 31) === b";
}

function shiftLeft(value: Value, seen: number | undefined): Fast | undefined {
  const count = constantOf(value, 1);
  const isKnown = count !== undefined && count >= 0 && count < SAFE_BITS;
  if (within(resultRangeOf(value), INT32.min, INT32.max) && !smallCountTest(value)) return { value: "a << b" };
  if (lacks(seen, BOXED | Seen.pastInt32))
    return { test: allOf(smallCountTest(value), "(t = a << b) >> b === a"), value: "t", isGuess: true, range: INT32 };
  if (isKnown && resultRangeOf(value)) return { value: `a * ${2 ** count}` };
  if (!lacks(seen, BOXED)) return undefined;
  return {
    test: allOf(!isKnown && "(b & 63) === b", IS_SAFE(`a * ${isKnown ? 2 ** count : "POWERS_OF_TWO[b]"}`)),
    value: "t",
    isGuess: true,
    range: SAFE,
  };
}

function shiftRight(value: Value, seen: number | undefined): Fast | undefined {
  const signed = {
    test: allOf(int32Test(value, 0), smallCountTest(value)),
    value: "a >> b",
    isGuess: true,
    range: INT32,
  };
  const unsigned = {
    test: allOf(uint32Test(value, 0), smallCountTest(value)),
    value: "a >>> b",
    isGuess: true,
    range: UINT32,
  };
  if (!signed.test) return signed;
  if (!unsigned.test) return unsigned;
  if (lacks(seen, BOXED | Seen.pastInt32)) return signed;
  if (lacks(seen, BOXED | Seen.pastUint32 | Seen.negative)) return unsigned;
  const count = constantOf(value, 1);
  const isKnown = count !== undefined && count >= 0 && count < 64;
  const scaled = isKnown ? `a * ${2 ** -count}` : "a / POWERS_OF_TWO[b]";
  return {
    test: allOf(isNumberTest(value, 0), !isKnown && "(b & 63) === b"),
    value: `Math.floor(${scaled})`,
    isGuess: lacks(seen, BOXED),
    range: SAFE,
  };
}

function onNumbers(args: readonly PlainKind[], result: PlainKind, js: string, expression: string): Op {
  const fast = (value: Value, seen: number | undefined): Fast => ({
    test: numbersTest(value),
    value: expression,
    isGuess: lacks(seen, BOXED),
    range: SAFE,
  });
  return integerOp(args, result, js, { fast, profiles: true });
}

function narrowing({ type }: Value, bits: string): string {
  const { bytes, lowest } = type.narrow ?? { bytes: 4, lowest: 0 };
  if (bytes === 4 && lowest === 0) return `(${bits}) >>> 0`;
  if (bytes === 4) return `(t = ${bits}) === ${INT32.min} ? NULL : t`;
  return lowest === 0
    ? `(${bits}) & ${2 ** (8 * bytes) - 1}`
    : `((${bits}) - (${lowest}) & ${2 ** (8 * bytes) - 1}) + (${lowest})`;
}

export const INTEGER_OPS = {
  "int.add": arithmetic("intAdd", "add", "throwing"),
  "int.sub": arithmetic("intSub", "sub", "throwing"),
  "int.mul": arithmetic("intMul", "mul", "throwing"),
  "int.addOrNull": arithmetic("intAddOrNull", "add", "null"),
  "int.subOrNull": arithmetic("intSubOrNull", "sub", "null"),
  "int.mulOrNull": arithmetic("intMulOrNull", "mul", "null"),
  "int.div": integerOp(TWO, "integer", "intDiv(a, b)", {
    isSpeculable: true,
    profiles: true,
    fast: division("a / b | 0", (value) => `${quotient(value)} + 0`),
  }),
  "int.rem": integerOp(TWO, "integer", "intRem(a, b)", { profiles: true, fast: division("a % b | 0", remainder) }),
  "int.pow": integerOp(TWO, "integer", "intPow(a, b)", { profiles: true }),
  /** The position that the bound of a slice names among `b`, counting a negative one from the end. */
  "int.fromEnd": integerOp(TWO, "integer", "(t = saturated(a)) < 0 ? t + b : t", { range: SAFE }),
  "int.and": bitwise("intAnd", "&"),
  "int.or": bitwise("intOr", "|"),
  "int.xor": bitwise("intXor", "^"),
  "int.shl": integerOp(TWO, "integer", "intShl(a, b)", { profiles: true, fast: shiftLeft }),
  "int.shr": integerOp(TWO, "integer", "intShr(a, b)", { profiles: true, fast: shiftRight, isSpeculable: true }),
  "int.not": integerOp(["integer"], "integer", "intNot(a)", {
    profiles: true,
    fast: (value, seen) => ({
      test: int32Test(value, 0),
      value: "~a",
      isGuess: lacks(seen, BOXED | Seen.pastInt32),
      range: INT32,
    }),
  }),
  "int.neg": onNumbers(["integer"], "integer", "intNeg(a)", "0 - a"),
  "int.abs": onNumbers(["integer"], "integer", "intAbs(a)", "Math.abs(a)"),
  "int.min": onNumbers(TWO, "integer", "intMin(a, b)", "a < b ? a : b"),
  "int.max": onNumbers(TWO, "integer", "intMax(a, b)", "a > b ? a : b"),
  "int.lt": onNumbers(TWO, "boolean", "intCompare(a, b) < 0", "a < b"),
  "int.le": onNumbers(TWO, "boolean", "intCompare(a, b) <= 0", "a <= b"),
  "int.eq": integerOp(TWO, "boolean", "intEqual(a, b)", {
    profiles: true,
    fast: (value, seen) => ({
      test: rangeOf(value, 0) || rangeOf(value, 1) ? undefined : numbersTest(value),
      value: "a === b",
      isGuess: lacks(seen, BOXED),
    }),
  }),
  /** The same integer under another width, for a native that goes by its argument's type. */
  "int.as": integerOp(["integer"], "integer", "a"),
  "int.narrow": integerOp(
    ["integer"],
    "integer",
    (value) =>
      narrowing(
        value,
        value.type.narrow?.lowest === INT32.min ? `a === NULL ? ${INT32.min} : lowBits(a)` : "lowBits(a)",
      ),
    {
      profiles: true,
      fast: (value, seen) => ({
        test: isNumberTest(value, 0),
        value: narrowing(value, "a | 0"),
        isGuess: lacks(seen, BOXED),
      }),
    },
  ),
  "int.to.float": onNumbers(["integer"], "float", "intToFloat(a)", "a"),
  "int.to.single": onNumbers(["integer"], "single", "intToSingle(a)", "Math.fround(a)"),
  "int.to.text": { ...onNumbers(["integer"], "text", "intToText(a)", '"" + a'), cost: undefined },
  "int.to.char": integerOp(
    ["integer"],
    "character",
    "a > 0 && (a < 0xd800 || (a > 0xdfff && a <= 0x10ffff)) ? a | 0 : 0",
  ),
  "int.to.enum": integerOp(["integer"], "enum", ({ type }) => `a >= 1 && a <= ${type.variants.length} ? a | 0 : 0`),
  "code.to.int": pure(["code"], "integer", "a === 0 ? NULL : a", {
    cost: "cheap",
    profiles: true,
    fast: (_, seen) => ({
      test: "a !== 0",
      value: "a",
      isGuess: lacks(seen, Seen.null),
      range: { min: 1, max: 0x10ffff },
    }),
  }),
} satisfies Record<string, Op>;
