/** Integers against BigInt, through Loft functions in every tier. */
import { deepStrictEqual, match } from "node:assert";
import fc from "fast-check";
import { test } from "uvu";
import { NULL, Wide } from "../../lib/runtime/integer.js";
import { integerPairs, integers, NULL_BITS, runs } from "../support/arbitrary.js";
import { functionsOf, TIER_SETTINGS } from "./functions.js";

const OVERFLOW = Symbol("overflow");
const fits = (value) => value > NULL_BITS && value < -NULL_BITS;
const strict = (operation) => (a, b) => (a === NULL_BITS || b === NULL_BITS ? NULL_BITS : operation(a, b));
const checked = (operation) => strict((a, b) => (fits(operation(a, b)) ? operation(a, b) : OVERFLOW));
const orSeven = (operation) => (a, b) => ([OVERFLOW, NULL_BITS].includes(operation(a, b)) ? 7n : operation(a, b));
const [add, subtract, multiply] = [(a, b) => a + b, (a, b) => a - b, (a, b) => a * b].map(checked);
const remainder = strict((a, b) => (b === 0n ? NULL_BITS : a % b));
const then = (first, second) => (a, b) => (first(a, b) === OVERFLOW ? OVERFLOW : second(first(a, b)));
const ordered = (a, b) => (a < b ? [a, b] : [b, a]);
const unary = (operation) => (a) => strict(operation)(a, 0n);

/** The one right representation, built without the runtime's help. */
function stored(value) {
  if (typeof value !== "bigint") return value;
  if (value > -(2n ** 53n) && value < 2n ** 53n) return Number(value);
  return value === NULL_BITS ? NULL : new Wide(Number(value >> 32n), Number(BigInt.asIntN(32, value)));
}

/** Rounds once, to 24 bits, ties to even. */
function nearestSingle(value) {
  const size = value < 0n ? -value : value;
  const unit = 1n << BigInt(Math.max(0, size.toString(2).length - 24));
  const [kept, twiceRest] = [size / unit, (size % unit) * 2n];
  const rounded = kept + (twiceRest > unit || (twiceRest === unit && kept % 2n === 1n) ? 1n : 0n);
  return Number(value < 0n ? -rounded * unit : rounded * unit);
}

const MODELS = {
  integer: {
    "a + b": add,
    "a - b": subtract,
    "a * b": multiply,
    "a + b ?? 7": orSeven(add),
    "a - b ?? 7": orSeven(subtract),
    "a * b ?? 7": orSeven(multiply),
    "a / b": strict((a, b) => (b === 0n ? NULL_BITS : a / b)),
    "a % b": remainder,
    "a * b % 1000000007": then(multiply, (product) => remainder(product, 1000000007n)),
    "a * b % 4294967296": then(multiply, (product) => remainder(product, 4294967296n)),
    "a * b & 2147483647": then(
      multiply,
      unary((product) => product & 2147483647n),
    ),
    "a & b": strict((a, b) => a & b),
    "a | b": strict((a, b) => a | b),
    "a ^ b": strict((a, b) => a ^ b),
    "a << b": strict((a, b) => BigInt.asIntN(64, a << (b & 63n))),
    "a >> b": strict((a, b) => a >> (b & 63n)),
    "~a": (a) => ~a,
    "-a": unary((a) => -a),
    "abs(a)": unary((a) => (a < 0n ? -a : a)),
    "min(a, b)": strict((a, b) => ordered(a, b)[0]),
    "max(a, b)": strict((a, b) => ordered(a, b)[1]),
    '"{a}" as integer': (a) => a,
    "(a as float) as integer": unary((a) => (Number(a) >= 2 ** 63 ? -NULL_BITS - 1n : BigInt(Number(a)))),
    "[a, b][1]": (_, b) => b,
    "(Narrow { byte: a }).byte": (a) => BigInt.asUintN(8, a),
    "(Narrow { short: a }).short": (a) => BigInt.asIntN(16, a),
    "(Narrow { word: a }).word": (a) =>
      a === NULL_BITS || BigInt.asIntN(32, a) === -(2n ** 31n) ? NULL_BITS : BigInt.asIntN(32, a),
  },
  boolean: {
    "a < b": (a, b) => a < b,
    "a >= b": (a, b) => a >= b,
    "a == b": (a, b) => a === b,
    "!a": (a) => a === NULL_BITS,
  },
  float: { "a as float": (a) => (a === NULL_BITS ? Number.NaN : Number(a)) },
  single: { "a as single": (a) => (a === NULL_BITS ? Number.NaN : nearestSingle(a)) },
  text: {
    '"{a}"': (a) => (a === NULL_BITS ? "null" : `${a}`),
    '"{a:x}"': (a) => (a === NULL_BITS ? "null" : BigInt.asUintN(64, a).toString(16)),
  },
};

for (const [type, models] of Object.entries(MODELS)) {
  for (const [expression, model] of Object.entries(models)) {
    test(expression, async () => {
      const source = `struct Narrow { byte: u8, short: i16, word: i32 }
        fn f(a: integer, b: integer) -> ${type} { ${expression} }`;
      const tiers = await Promise.all(TIER_SETTINGS.map((settings) => functionsOf(source, settings)));
      const agrees = ([a, b]) => {
        const expected = model(a, b);
        for (const { f } of tiers) {
          const actual = f(stored(a), stored(b));
          if (expected === OVERFLOW) match(actual.message, /^integer overflow/);
          else deepStrictEqual(actual, stored(expected));
          if (expected === NULL_BITS) deepStrictEqual(actual === NULL, true);
        }
      };
      fc.assert(fc.property(integerPairs, agrees), runs(400));
    });
  }
}

test("text as integer takes a sign and digits that fit, and nothing else", async () => {
  const { f } = await functionsOf("fn f(t: text) -> integer { t as integer }");
  const texts = fc.tuple(
    fc.constantFrom("", "", "+", "-", " ", "00"),
    integers,
    fc.constantFrom("", "", "0", ".0", "\n"),
  );
  const agrees = (parts) => {
    const text = parts.join("");
    const isInteger = [...text].every(
      (letter, at) => "0123456789".includes(letter) || (at === 0 && "+-".includes(letter)),
    );
    deepStrictEqual(f(text), stored(isInteger && fits(BigInt(text)) ? BigInt(text) : NULL_BITS));
  };
  fc.assert(fc.property(texts, agrees), runs(1000));
});

test.run();
