/** Arbitrary values, crowded around the places where a representation changes. */
import fc from "fast-check";

export const NULL_BITS = -(2n ** 63n);
/** Fixed, so that a run can be repeated; MODEL_RUNS and MODEL_SEED widen the search. */
export function runs(count: number) {
  return { numRuns: count * Number(process.env.MODEL_RUNS ?? 1), seed: Number(process.env.MODEL_SEED ?? 1) };
}

const nearPower = fc
  .tuple(
    fc.oneof(fc.constantFrom(0, 31, 32, 53, 63), fc.integer({ min: 0, max: 63 })),
    fc.integer({ min: -3, max: 3 }),
    fc.constantFrom(1n, -1n),
  )
  .map(([exponent, step, sign]) => BigInt.asIntN(64, sign * (2n ** BigInt(exponent) + BigInt(step))));
const anyWidth = fc
  .tuple(fc.noBias(fc.bigInt({ min: NULL_BITS, max: -NULL_BITS - 1n })), fc.noBias(fc.integer({ min: 0, max: 63 })))
  .map(([bits, shift]) => bits >> BigInt(shift));

/** Any 64 bits; the lowest value is null. */
export const integers = fc.oneof(
  { arbitrary: nearPower, weight: 8 },
  { arbitrary: anyWidth, weight: 8 },
  { arbitrary: fc.bigInt({ min: -70n, max: 70n }), weight: 4 },
  { arbitrary: fc.constant(NULL_BITS), weight: 1 },
);

/** Also shift counts, and pairs whose product is near a limit, which chance alone would hardly ever give. */
export const integerPairs = fc.oneof(
  { arbitrary: fc.tuple(integers, integers), weight: 3 },
  { arbitrary: fc.tuple(integers, fc.noBias(fc.bigInt({ min: 0n, max: 64n }))), weight: 1 },
  {
    arbitrary: fc.tuple(nearPower, integers).map(([product, a]) => [a, BigInt.asIntN(64, product / (a || 1n))]),
    weight: 1,
  },
);

/** JavaScript strings without lone surrogates or NUL, from few enough letters that searches find something. */
export const strings = fc.string({
  unit: fc.oneof(
    { arbitrary: fc.constantFrom(..."abA, \n1é€ｚ😀\u00a0\u2003"), weight: 9 },
    {
      arbitrary: fc.string({ unit: "binary", minLength: 1, maxLength: 1 }).filter((letter) => letter !== "\0"),
      weight: 1,
    },
  ),
  maxLength: 12,
});
