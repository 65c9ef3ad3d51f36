/**
 * An integer is a number below 2^53 in size, else a boxed value whose `valueOf` is NaN. So one range
 * test on a result catches wide operands, null and overflow together. `+ 0` turns -0 into 0.
 */
import type { Value } from "../ir.js";
import { allOf, type Fast, isNumberTest, MAX_SAFE, type Op, operandName, pure, rangeOf, Seen, within } from "./op.js";

const INT32 = [-(2 ** 31), 2 ** 31 - 1] as const;
const UINT32 = [0, 2 ** 32 - 1] as const;
const BOXED = Seen.wide | Seen.null;
const TWO: Op["args"] = ["integer", "integer"];

function lacks(seen: number | undefined, flags: number): boolean {
  return seen !== undefined && (seen & flags) === 0;
}

function int32Test(value: Value, operand: number): string | undefined {
  const name = operandName(operand);
  return within(rangeOf(value, operand), ...INT32) ? undefined : `(${name} | 0) === ${name}`;
}

function uint32Test(value: Value, operand: number): string | undefined {
  const name = operandName(operand);
  return within(rangeOf(value, operand), ...UINT32) ? undefined : `${name} >>> 0 === ${name}`;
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

function arithmetic(helper: string, expression: (value: Value) => string, effect: Op["effect"]): Op {
  const fast = (value: Value, seen: number | undefined): Fast => {
    if (value.range) return { value: expression(value) };
    const isSafe = `(t = ${expression(value)}) <= ${MAX_SAFE} && t >= -${MAX_SAFE}`;
    // Arithmetic on a boxed operand is slow in V8, so where one is expected it is ruled out first.
    return lacks(seen, BOXED)
      ? { test: isSafe, value: "t", isGuess: true }
      : { test: allOf(numbersTest(value), isSafe), value: "t" };
  };
  return { args: TWO, result: "integer", effect, js: `${helper}(a, b)`, fast, profiles: true };
}

function product(value: Value): string {
  const [a, b] = [rangeOf(value, 0), rangeOf(value, 1)];
  const keepsSign =
    value.args[0] === value.args[1] ||
    within(a, 1, MAX_SAFE) ||
    within(b, 1, MAX_SAFE) ||
    (within(a, 0, MAX_SAFE) && within(b, 0, MAX_SAFE));
  return keepsSign ? "a * b" : "a * b + 0";
}

function nonZeroTest(value: Value): string | undefined {
  return within(rangeOf(value, 1), 1, MAX_SAFE) ? undefined : "b !== 0";
}

/** A quotient of two safe integers never rounds across an integer, so truncating it is exact. */
function division(inInt32: string, inDouble: (value: Value) => string): NonNullable<Op["fast"]> {
  return (value, seen) => {
    const isPositive = within(rangeOf(value, 1), 1, MAX_SAFE);
    const test = allOf(int32Test(value, 0), int32Test(value, 1), !isPositive && "b > 0");
    if (!test || lacks(seen, BOXED | Seen.pastInt32 | (isPositive ? 0 : Seen.negative)))
      return { test, value: inInt32, isGuess: true };
    return { test: allOf(numbersTest(value), nonZeroTest(value)), value: inDouble(value) };
  };
}

function quotient(value: Value): string {
  const exponent = exponentOf(value, 1);
  return exponent === undefined ? "Math.trunc(a / b)" : `Math.trunc(a * ${2 ** -exponent})`;
}

function remainder(value: Value): string {
  const exponent = exponentOf(value, 1);
  if (exponent === undefined || exponent > 31) return `a - ${quotient(value)} * b`;
  const mask = 2 ** exponent - 1;
  return within(rangeOf(value, 0), 0, MAX_SAFE) ? `a & ${mask}` : `a >= 0 ? a & ${mask} : 0 - (-a & ${mask})`;
}

function bitwise(helper: string, operator: string): Op {
  const fast = (value: Value, seen: number | undefined): Fast | undefined => {
    // The low 32 bits of a safe integer survive JavaScript's conversion, so a small mask needs no more.
    const isMask = (limit: number): boolean =>
      operator === "&" && [0, 1].some((operand) => within(rangeOf(value, operand), 0, limit));
    if (isMask(INT32[1])) return { test: numbersTest(value), value: "a & b" };
    if (isMask(UINT32[1])) return { test: numbersTest(value), value: "(a & b) >>> 0" };
    const signed = { test: allOf(int32Test(value, 0), int32Test(value, 1)), value: `a ${operator} b`, isGuess: true };
    const unsigned = {
      test: allOf(uint32Test(value, 0), uint32Test(value, 1)),
      value: `(a ${operator} b) >>> 0`,
      isGuess: true,
    };
    if (!signed.test) return signed;
    if (!unsigned.test) return unsigned;
    if (lacks(seen, BOXED | Seen.pastInt32)) return signed;
    return lacks(seen, BOXED | Seen.pastUint32 | Seen.negative) ? unsigned : undefined;
  };
  return pure(TWO, "integer", `${helper}(a, b)`, { fast, profiles: true });
}

function smallCountTest(value: Value): string | undefined {
  return within(rangeOf(value, 1), 0, 31) ? undefined : "(b & 31) === b";
}

function shiftLeft(value: Value, seen: number | undefined): Fast | undefined {
  const count = constantOf(value, 1);
  if (count !== undefined && count >= 0 && count < 53 && value.range)
    return { value: within(value.range, ...INT32) && count < 32 ? "a << b" : `a * ${2 ** count}` };
  if (lacks(seen, BOXED | Seen.pastInt32))
    return { test: allOf(smallCountTest(value), "(t = a << b) >> b === a"), value: "t", isGuess: true };
  if (!lacks(seen, BOXED)) return undefined;
  const isKnown = count !== undefined && count >= 0 && count < 53;
  const isSafe = `(t = a * ${isKnown ? 2 ** count : "POWERS_OF_TWO[b]"}) <= ${MAX_SAFE} && t >= -${MAX_SAFE}`;
  return { test: allOf(!isKnown && "(b & 63) === b", isSafe), value: "t", isGuess: true };
}

function shiftRight(value: Value, seen: number | undefined): Fast | undefined {
  const signed = { test: allOf(int32Test(value, 0), smallCountTest(value)), value: "a >> b", isGuess: true };
  const unsigned = { test: allOf(uint32Test(value, 0), smallCountTest(value)), value: "a >>> b", isGuess: true };
  if (!signed.test) return signed;
  if (!unsigned.test) return unsigned;
  if (lacks(seen, BOXED | Seen.pastInt32)) return signed;
  if (lacks(seen, BOXED | Seen.pastUint32 | Seen.negative)) return unsigned;
  const count = constantOf(value, 1);
  return count !== undefined && count >= 0 && count < 64
    ? { test: isNumberTest(value, 0), value: `Math.floor(a * ${2 ** -count})` }
    : undefined;
}

function onNumbers(args: Op["args"], result: Op["result"], js: string, expression: string): Op {
  return pure(args, result, js, { fast: (value) => ({ test: numbersTest(value), value: expression }) });
}

function narrowing({ type }: Value): string {
  const { bytes, lowest } = type.narrow ?? { bytes: 4, lowest: 0 };
  if (bytes === 4) return `(t = lowBits(a)) === ${INT32[0]} ? NULL : t`;
  return lowest === 0
    ? `lowBits(a) & ${2 ** (8 * bytes) - 1}`
    : `(lowBits(a) - (${lowest}) & ${2 ** (8 * bytes) - 1}) + (${lowest})`;
}

const sum = (): string => "a + b";
const difference = (): string => "a - b";

export const INTEGER_OPS = {
  "int.add": arithmetic("intAdd", sum, "trap"),
  "int.sub": arithmetic("intSub", difference, "trap"),
  "int.mul": arithmetic("intMul", product, "trap"),
  "int.addOrNull": arithmetic("intAddOrNull", sum, "pure"),
  "int.subOrNull": arithmetic("intSubOrNull", difference, "pure"),
  "int.mulOrNull": arithmetic("intMulOrNull", product, "pure"),
  "int.div": pure(TWO, "integer", "intDiv(a, b)", {
    profiles: true,
    fast: division("a / b | 0", (value) => `${quotient(value)} + 0`),
  }),
  "int.rem": pure(TWO, "integer", "intRem(a, b)", { profiles: true, fast: division("a % b | 0", remainder) }),
  "int.and": bitwise("intAnd", "&"),
  "int.or": bitwise("intOr", "|"),
  "int.xor": bitwise("intXor", "^"),
  "int.shl": pure(TWO, "integer", "intShl(a, b)", { profiles: true, fast: shiftLeft }),
  "int.shr": pure(TWO, "integer", "intShr(a, b)", { profiles: true, fast: shiftRight }),
  "int.not": pure(["integer"], "integer", "intNot(a)", {
    fast: (value) => ({ test: int32Test(value, 0), value: "~a" }),
  }),
  "int.neg": onNumbers(["integer"], "integer", "intNeg(a)", "0 - a"),
  "int.abs": onNumbers(["integer"], "integer", "intAbs(a)", "Math.abs(a)"),
  "int.min": onNumbers(TWO, "integer", "intMin(a, b)", "a < b ? a : b"),
  "int.max": onNumbers(TWO, "integer", "intMax(a, b)", "a > b ? a : b"),
  "int.lt": onNumbers(TWO, "boolean", "intCompare(a, b) < 0", "a < b"),
  "int.le": onNumbers(TWO, "boolean", "intCompare(a, b) <= 0", "a <= b"),
  "int.eq": pure(TWO, "boolean", "intEqual(a, b)", {
    fast: (value) => ({ test: rangeOf(value, 1) ? undefined : isNumberTest(value, 0), value: "a === b" }),
  }),
  /** The same integer under another width, for a native that goes by its argument's type. */
  "int.as": pure(["integer"], "integer", "a"),
  "int.narrow": pure(["integer"], "integer", narrowing),
  "int.to.float": onNumbers(["integer"], "float", "intToFloat(a)", "a"),
  "int.to.single": onNumbers(["integer"], "single", "intToSingle(a)", "Math.fround(a)"),
  "int.to.text": onNumbers(["integer"], "text", "intToText(a)", '"" + a'),
  "int.to.char": pure(["integer"], "character", "a > 0 && (a < 0xd800 || (a > 0xdfff && a <= 0x10ffff)) ? a | 0 : 0"),
  "int.to.enum": pure(["integer"], "enum", ({ type }) => `a >= 1 && a <= ${type.variants.length} ? a | 0 : 0`),
  "code.to.int": pure(["code"], "integer", "a === 0 ? NULL : a", {
    fast: (value) => (value.range ? { value: "a" } : undefined),
  }),
} satisfies Record<string, Op>;
