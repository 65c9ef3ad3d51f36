/** A sketch may say nothing about two keys, but never something wrong. */
import fc from "fast-check";
import { test } from "uvu";
import { fromBigInt } from "../../lib/runtime/integer.js";
import { keyComparer, keySketcher, sketchIsWhole } from "../../lib/runtime/key-order.js";

const VALUES = {
  integer: fc
    .tuple(fc.constantFrom(0n, 23n, 26n, 30n, 52n, 53n, 63n), fc.constantFrom(1n, -1n), fc.bigInt(-1n, 1n))
    .map(([bits, sign, offset]) => fromBigInt(sign * 2n ** bits + offset)),
  float: fc.constantFrom(Number.NaN, -1 / 0, -1.5, -0, 0, 1e-30, 0.25, 1, 2 ** 53, 1 / 0),
  text: fc.constantFrom("", "\0", "a", "a\0", "abcdef", "abcdefg", "abcdefh", "\xff"),
};

for (const order of [
  "integer",
  "-float",
  "text",
  "integer integer",
  "-integer integer",
  "integer -float",
  "integer text",
  "text integer",
  "integer -integer integer",
]) {
  test(order, () => {
    const keys = order
      .split(" ")
      .map((part) => ({ descending: part.startsWith("-"), slot: { shape: { kind: part.replace("-", "") } } }));
    const [compare, sketch, isWhole] = [keyComparer, keySketcher, sketchIsWhole].map((make) =>
      make({ keys } as never),
    ) as never;
    const parts = keys.map(({ slot }) => VALUES[slot.shape.kind]);
    const key = parts.length === 1 ? parts[0] : fc.tuple(...parts);
    const probe = parts.length === 1 ? key : fc.oneof(key, fc.tuple(parts[0]));
    const property = fc.property(key, probe, (a, b) => {
      const gap = sketch(a) - sketch(b);
      return gap
        ? Math.sign(gap) === Math.sign(compare(a, b))
        : !(gap === 0 && isWhole(sketch(b))) || compare(a, b) === 0;
    });
    fc.assert(property, { numRuns: 20_000, seed: 1 });
  });
}

test.run();
