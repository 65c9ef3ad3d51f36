/** Range analysis drops overflow and bounds checks, so every claim that it makes is tried against BigInt. */
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { decide, narrowedBy, resultRange } from "../../jit/passes/intervals.js";
import { INTEGER } from "../../lib/ir/shape.js";

const edge = fc
  .tuple(fc.constantFrom(0, 1, 5, 31, 32, 52), fc.integer({ min: -3, max: 3 }), fc.constantFrom(1, -1))
  .map(([bits, offset, sign]) => sign * 2 ** bits + offset);
/** A value and a range that holds it. */
const member = fc
  .tuple(edge, edge, edge, fc.constantFrom([0, 1, 2], [0, 0, 2], [0, 2, 2], [1, 1, 1]))
  .map(([a, b, c, picks]) => {
    const [min, value, max] = picks.map((index) => [a, b, c].sort((x, y) => x - y)[index]);
    return { value: BigInt(value), range: { min, max } };
  });
const holds = ({ min, max }, value) => value >= min && value <= max;
const RUNS = { numRuns: 3000, seed: 1 };

const OPS = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  rem: (a, b) => a % b,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b) => a << b,
  shr: (a, b) => a >> b,
  min: (a, b) => [a, b][Number(b < a)],
  max: (a, b) => [a, b][Number(b > a)],
  neg: (a) => -a,
  not: (a) => ~a,
  abs: (a) => (a < 0n ? -a : a),
};

for (const [name, exact] of Object.entries(OPS)) {
  test(`the range of ${name} holds the result`, () => {
    let claims = 0;
    const property = fc.property(member, member, (a, b) => {
      const range = resultRange({ op: `int.${name}` as never, type: INTEGER }, [a.range, b.range]);
      claims += Number(range !== undefined);
      return !range || holds(range, exact(a.value, b.value));
    });
    fc.assert(property, RUNS);
    assert.ok(claims > 50);
  });
}

for (const [name, exact] of Object.entries({ lt: (a, b) => a < b, le: (a, b) => a <= b, eq: (a, b) => a === b })) {
  test(`${name} is decided rightly, and narrows no value away`, () => {
    const property = fc.property(member, member, (a, b) => {
      const outcome = exact(a.value, b.value);
      const [first, second] = narrowedBy(`int.${name}`, outcome, a.range, b.range);
      return decide(`int.${name}`, [a.range, b.range]) !== !outcome && holds(first, a.value) && holds(second, b.value);
    });
    fc.assert(property, RUNS);
  });
}

test.run();
