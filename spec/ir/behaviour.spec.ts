/** What each op and native declares, against what it does to generated values. */
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { behaviourOf, runsCode } from "../../lib/ir/effects.js";
import { OPS } from "../../lib/ir/ops/table.js";
import { isReference } from "../../lib/ir/shape.js";
import { LIBRARIES } from "../../lib/std/libraries.js";
import { CORE } from "../../lib/std/prelude/core.js";
import { behaviourOfNative } from "../../lib/std/registry.js";
import { type Behaviour, EVERYTHING } from "../../lib/storage/behaviour.js";
import { runs } from "../support/arbitrary.js";
import { SAMPLES, type Sample } from "./behaviour/samples.js";
import { Trial } from "./behaviour/trial.js";

function tryOut(
  name: string,
  samples: readonly Sample[],
  misdeclare = (behaviour: Behaviour): Behaviour => behaviour,
): void {
  for (const sample of samples) {
    const trial = new Trial(sample, misdeclare(behaviourOf(sample.value)));
    const property = fc.property(trial.operands(), trial.operands(), (plans, others) => trial.check(plans, others));
    const { failed, errorInstance, counterexample } = fc.check(
      property,
      runs(Math.max(25, Math.ceil(120 / samples.length))),
    );
    const types = sample.value.args.map(({ type }) => type.name).join(", ");
    if (failed)
      throw new Error(
        `${name} (${types}): ${(errorInstance as Error).message} for ${fc.stringify(counterexample?.[0])}`,
      );
  }
}

// What runs Loft code does what that code does, and a check or checkpoint has no code of its own.
const ops = Object.entries(OPS).filter(
  ([, { behaviour, placement }]) =>
    !runsCode(behaviour) && behaviour.runs !== "once" && placement !== "check" && placement !== "checkpoint",
);

for (const [name, { args, result }] of ops)
  test(`the op ${name}`, () => {
    assert.ok(SAMPLES.has(name), `add a use of ${name}(${args}) -> ${result} to behaviour/samples.loft`);
    tryOut(name, SAMPLES.get(name) as Sample[]);
  });

/** Upstream's packages declare these, over numbers and texts alone. */
const OF_PLAIN_PACKAGES =
  /^n_(tcp|ws|http|pack|match|group|replace)|^n_(is_match|pattern_error|sleep_ms|yield_frame|byte_at|bytes_concat_b64)$/;

const groups = [CORE, ...Object.values(LIBRARIES).flatMap(({ natives }) => natives)];
const loaded = await Promise.all(groups.map(({ load }) => load()));
const symbols = loaded.flatMap(({ NATIVES }) => Object.keys(NATIVES)).filter((symbol) => !Object.hasOwn(OPS, symbol));

test("the natives that exist are those that are declared", () => {
  const declared = Object.values(LIBRARIES).flatMap(({ behaviours }) =>
    behaviours.flatMap(([, names]) => names.split(/\s+/)),
  );
  assert.equal(declared.sort(), [...symbols].sort());
});

test("a native of ours that declares nothing may do anything", () => {
  assert.is(behaviourOfNative("text.undeclared"), EVERYTHING);
});

for (const symbol of symbols.filter((each) => !OF_PLAIN_PACKAGES.test(each) && !runsCode(behaviourOfNative(each)))) {
  const samples = SAMPLES.get(`native ${symbol}`);
  const withStorage = samples?.filter(({ value }) => [value, ...value.args].some(({ type }) => isReference(type)));
  if (withStorage?.length === 0) continue;
  test(`the native ${symbol}`, () => {
    assert.ok(withStorage, `add a call of ${symbol} to behaviour/samples.loft`);
    tryOut(symbol, withStorage);
  });
}

const FRESH: Behaviour["result"] = { from: ["fresh"] };
/** Each is wrong in one way, and must be found out for that. */
const MISTAKES: readonly (readonly [name: string, wrong: Partial<Behaviour>, complaint: RegExp])[] = [
  ["isNull", { operands: [{ reads: "nothing" }] }, /reads more/],
  ["keyed.find", { operands: [{ reads: "length" }] }, /reads more/],
  ["content.eq", { operands: [{ reads: "length" }, { reads: "length" }] }, /reads more/],
  ["native vector.capacity", { operands: [{ reads: "all" }] }, /reads more/],
  ["native vector.sort", { operands: [] }, /writes a\./],
  ["vector.remove", { operands: [{ reads: "all", writes: "members" }, { reads: "nothing" }] }, /writes a\./],
  ["vector.append", { operands: [{ reads: "all", writes: "content" }, { reads: "all" }] }, /writes a#length/],
  ["keyed.add", { operands: [{ reads: "all", writes: "members" }, { reads: "all" }] }, /a keeps b/],
  ["int.mul", { fails: false }, /it fails/],
  ["record.get", { result: FRESH }, /result is not fresh/],
  ["record.new", { others: { reads: "all" } }, /result is not fresh/],
  ["copy", { result: { from: ["first"] } }, /result is not first/],
  ["missing", { result: { ...FRESH, nulls: "never" } }, /result is null/],
  ["print", { state: undefined }, /has output/],
];

for (const [name, wrong, complaint] of MISTAKES)
  test(`a wrong row for ${name} is caught`, () => {
    const misdeclare = (behaviour: Behaviour): Behaviour => ({ ...behaviour, ...wrong });
    assert.throws(() => tryOut(name, SAMPLES.get(name) as Sample[], misdeclare), complaint);
  });

test.run();
