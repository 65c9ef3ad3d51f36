import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile } from "../../../lib/engine/entries/embedder.js";
import { runProgram } from "../../support/cli.js";
import { MODES, transcript } from "../../support/transcript.js";

const MAX = 2n ** 63n - 1n;
const OPERATORS = { add: (a, b) => a + b, sub: (a, b) => a - b, mul: (a, b) => a * b };
const FITTED = {
  wrapping: (exact) => (BigInt.asIntN(64, exact) < -MAX ? null : BigInt.asIntN(64, exact)),
  saturating: (exact) => {
    if (exact > MAX) return MAX;
    return exact < -MAX ? -MAX : exact;
  },
};
const nearEdge = fc
  .tuple(fc.constantFrom(0n, 31n, 32n, 53n, 62n, 63n), fc.bigInt(-2n, 2n), fc.constantFrom(1n, -1n))
  .map(([bits, offset, sign]) => FITTED.saturating(sign * (2n ** bits + offset)));
const integer = fc.oneof(nearEdge, nearEdge, fc.bigInt(-MAX, MAX), fc.option(fc.bigInt(-9n, 9n)));
const program = compile(`
fn add(a: integer, b: integer) -> integer { a + b }
fn sub(a: integer, b: integer) -> integer { a - b }
fn mul(a: integer, b: integer) -> integer { a *= b; a }`);

for (const [overflow, fit] of Object.entries(FITTED))
  for (const tier of ["interp", "jit", "auto"])
    test(`${overflow} agrees with BigInt (${tier})`, async () => {
      const instance = await program.load({ overflow, tier });
      const agrees = fc.property(integer, integer, (a, b) => {
        for (const [name, exact] of Object.entries(OPERATORS))
          assert.is(String(instance.call(name, a, b)), String(a === null || b === null ? null : fit(exact(a, b))));
      });
      fc.assert(agrees, { numRuns: 1500, seed: 1 });
    });

test("?? still catches an overflow, constants follow the mode, and a loop to the largest integer ends", async () => {
  const source = `TOP = ${MAX};
fn main() {
  println("{(TOP + 2) ?? 7} {TOP + 2} {${MAX} * 3}");
  passes = 0;
  for _ in TOP - 1..=TOP { passes += 1; if passes > 2 { println("ran on"); break; } }
}`;
  for (const [mode, settings] of Object.entries(MODES))
    for (const [overflow, line] of [
      ["wrapping", `7 -${MAX} ${MAX - 2n}\n`],
      ["saturating", `7 ${MAX} ${MAX}\n`],
    ]) {
      const printed = await transcript(source, { ...settings, overflow });
      assert.is(printed.slice(0, line.length), line, mode);
      assert.not.match(printed, "ran on");
    }
});

test("the mode reaches the threads of par", () => {
  const source = `struct Seed { n: integer }
fn mix(seed: const Seed) -> integer { h = seed.n; for _ in 0..1000000 { h = h * 6364136223846793005 + 1; } h }
fn main() { seeds = [for _ in 0..24 { Seed { n: 3 } }]; for s in seeds par(h = mix(s), 2) { println("{h}"); } }`;
  let expected = 3n;
  for (let pass = 0; pass < 1_000_000; pass++) expected = BigInt.asIntN(64, expected * 6364136223846793005n + 1n);
  const { stdout, stderr } = runProgram(source, ["--int-overflow=wrapping"]);
  assert.equal([stdout, stderr], [`${expected}\n`.repeat(24), ""]);
});

test.run();
