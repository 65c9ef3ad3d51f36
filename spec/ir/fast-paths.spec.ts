/**
 * Whenever the test of an op's shortcut passes, the shortcut must do what the op's general code does,
 * and every result must lie in the ranges that are promised for it.
 */
import { deepStrictEqual, ok } from "node:assert";
import fc from "fast-check";
import { test } from "uvu";
import { resultRange } from "../../jit/passes/intervals.js";
import { compile, type Edition, encodeText, Machine } from "../../lib/engine/entries/tools.js";
import { effectOf } from "../../lib/ir/effects.js";
import { Value } from "../../lib/ir/ir.js";
import { operandName, Seen, templateOf } from "../../lib/ir/ops/op.js";
import { OPS } from "../../lib/ir/ops/table.js";
import { FLOAT, INTEGER, OPAQUE } from "../../lib/ir/shape.js";
import { compileTemplate } from "../../lib/ir/template.js";
import * as helpers from "../../lib/runtime/helpers.js";
import { SealedHost } from "../../tools/fuzz/host.js";
import { integerPairs, integers, runs, strings } from "../support/arbitrary.js";

/** Its instructions are the samples of the ops that take more than integers. */
const SAMPLES = `struct P { n: integer, f: float }
fn numbers(v: vector<integer>, bytes: vector<u8>, words: vector<i32>, floats: vector<float>, i: integer) {
  v[i] = v[i]; bytes[i] = bytes[i]; words[i] = words[i]; floats[i] = floats[i];
}
fn records(v: vector<P>, i: integer) -> boolean { v += [v[i]]; v[i] == v[0] }
fn scalars(t: text, f: float, i: integer) -> integer { for c in t { i += c as integer; } t[i] as integer + f as integer }`;
const SAMPLES_2026 = "fn cast(f: float) -> integer? { f as integer? }";

async function machineFor(source: string, edition: Edition) {
  const host = new SealedHost();
  const compilation = compile("samples.loft", source, { host, edition });
  return Machine.start(compilation, compilation.entryPoints, { host, tier: "interp" });
}

const machine = await machineFor(SAMPLES, "0.8.4");
const lowered = [machine, await machineFor(SAMPLES_2026, "2026")]
  .flatMap(({ program }) => program.functions)
  .flatMap((func) => [...func.instructions()]);

function samplesOf(name, op) {
  const shapes = op.args.map((kind) => ({ integer: INTEGER, float: FLOAT })[kind]);
  if (op.binds || shapes.includes(undefined)) return lowered.filter((value) => value.op === name);
  const operands = shapes.map((shape) => new Value("param", shape));
  return [new Value(name, op.result === "integer" ? INTEGER : OPAQUE, operands)];
}

const loftIntegers = integers.map(helpers.fromBigInt);
const floats = fc.oneof(
  fc.double(),
  fc.tuple(integers, fc.constantFrom(0, 0.5, -0.5)).map(([whole, part]) => Number(whole) + part),
);

function valuesOf({ kind, narrow, element, isPacked }) {
  if (kind === "integer") return narrow ? loftIntegers.map((value) => helpers.narrowed(value, narrow)) : loftIntegers;
  if (kind === "float") return floats;
  if (kind === "text") return strings.map(encodeText);
  if (kind === "character") return fc.oneof(fc.constant(0), fc.nat(0x10ffff));
  if (kind === "record") return fc.boolean();
  ok(kind === "vector", `no arbitrary values of kind ${kind}`);
  // Short vectors have a plain array, and long ones a typed one.
  const item = isPacked ? fc.constant(undefined) : valuesOf(element);
  return fc.tuple(fc.array(item, { minLength: 3, maxLength: 5 }), fc.constantFrom(0, 5000));
}

const words = integers.map((bits) => Number(BigInt.asIntN(32, bits)));
const divisors = fc.oneof(
  fc.noBias(fc.integer({ min: 1, max: 2 ** 31 })),
  fc.constantFrom(2 ** 31 - 1, 2 ** 31, 2 ** 32, 256),
  fc.integer({ min: 16_380, max: 16_400 }),
);
/** The ops that passes make are given only some values. */
const DOMAINS = {
  "int.lacksBits": fc.tuple(loftIntegers, fc.nat(2 ** 31 - 1)),
  "half.join": fc.tuple(words, words),
  "half.rem": fc.tuple(integers, divisors).map(([bits, by]) => [Number(bits), Number(BigInt.asIntN(32, bits)), by]),
};

function operandsOf({ op, args }) {
  if (op in DOMAINS) return DOMAINS[op];
  if (args.length === 2 && args.every(({ type }) => type.kind === "integer"))
    return integerPairs.map((pair) => pair.map(helpers.fromBigInt));
  const values = args.map(({ type }) => valuesOf(type));
  // These two are only ever given a position that a loop or `vector.locate` has produced.
  if (op.startsWith("element.")) values[1] = fc.integer({ min: -1, max: 2 });
  else if (op === "text.step") values[1] = fc.nat(12);
  else if (["text", "vector"].includes(args[0].type.kind) && args[1]?.type.kind === "integer")
    values[1] = fc.oneof(loftIntegers, fc.integer({ min: -7, max: 12 }));
  return fc.tuple(...values);
}

function materialise(value, { type }) {
  const layout = machine.layouts.of(type);
  if (type.kind === "record") return value ? layout.build(0, () => 1) : layout.missing;
  if (type.kind !== "vector") return value;
  const [items, capacity] = value;
  const vector = layout.create(capacity);
  for (const item of items) vector.push(item ?? layout.element.build(0, () => 1));
  return vector;
}

/** What range analysis might know of an integer: nothing, its value, or limits on either side of it. */
const LIMITS = [0, 1, 31, 63, 255, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1, 2 ** 32, 2 ** 53 - 1]
  .flatMap((size) => [size, 0 - size])
  .sort((a, b) => a - b);
const knowledge = fc.option(fc.tuple(fc.nat(4), fc.nat(4)), { nil: undefined, freq: 3 });

function rangeAround(value, slack) {
  if (typeof value !== "number" || !slack) return undefined;
  const [below, above] = [
    [...LIMITS.filter((limit) => limit < value), value].reverse(),
    [value, ...LIMITS.filter((limit) => limit > value)],
  ];
  const [down, up] = slack[0] === 0 ? [0, 0] : [slack[0] - 1, slack[1]];
  return { min: below[down] ?? below.at(-1), max: above[up] ?? above.at(-1) };
}

const compiled = new Map();
function evaluate(value, template, given) {
  const names = ["k", ...given.map((_, index) => operandName(index))];
  const key = `${names} ${template}`;
  if (!compiled.has(key)) compiled.set(key, compileTemplate(names, `let t, u; return ${template};`, helpers));
  const operands = given.map((each, index) => materialise(each, value.args[index]));
  try {
    const result = compiled.get(key)(OPS[value.op].binds && machine.bindingOf(value), ...operands);
    if (result === SKIPPED) return result;
    if (effectOf(value) === "write") return operands[0].values();
    return value.type.kind === "record"
      ? [result.number, result.ref, result === machine.layouts.of(value.type).missing]
      : result;
  } catch (error) {
    return error.message;
  }
}

const SKIPPED = "the test did not pass";
const profiles = fc.option(fc.nat(Object.values(Seen).reduce((all, flag) => all | flag)), { nil: undefined });

function assertWithin(range, result, source) {
  ok(
    !range || (result >= range.min && result <= range.max),
    `${result} is outside ${source}, ${JSON.stringify(range)}`,
  );
}

// A check has no general code, and neither it nor `element.require` computes anything.
const shortcuts = Object.entries(OPS).filter(
  ([name, op]) => op.fast && op.placement !== "check" && name !== "element.require",
);

for (const [name, op] of shortcuts) {
  test(name, () => {
    const samples = samplesOf(name, op);
    ok(samples.length > 0, `add a use of ${name} to the samples`);
    let taken = 0;
    const agrees = (value, operands, seen, ofOperands) => {
      const isInteger = value.args.map(({ type }) => type.kind === "integer");
      const argRanges = operands.map((each, at) => (isInteger[at] ? rangeAround(each, ofOperands[at]) : undefined));
      const range = value.type.kind === "integer" ? resultRange(value, argRanges) : undefined;
      value.facts = { argRanges, range };
      const expected = evaluate(value, templateOf(op, value), operands);
      assertWithin(range, expected, "the inferred range");
      assertWithin(op.range, expected, "the op's range");
      const fast = op.fast(value, seen);
      const actual = fast
        ? evaluate(value, `(${fast.test ?? true}) ? (${fast.value}) : "${SKIPPED}"`, operands)
        : SKIPPED;
      if (actual === SKIPPED) return;
      taken++;
      if (value.type.kind === "integer") assertWithin(fast.range, expected, "the shortcut's range");
      if (fast.range && fast.test) ok(operands.every((each, at) => !isInteger[at] || typeof each === "number"));
      deepStrictEqual(actual, expected, `${JSON.stringify(fast)} gives ${actual}, not ${expected}`);
    };
    for (const value of samples) {
      const known = fc.tuple(...value.args.map(() => knowledge));
      const property = fc.property(operandsOf(value), profiles, known, (...drawn) => agrees(value, ...drawn));
      fc.assert(property, runs(Math.ceil(1200 / samples.length)));
    }
    ok(taken > 25, `the shortcut was taken only ${taken} times`);
  });
}

test.run();
