/** The digits of a single, against a search in exact arithmetic. */
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { singleShown } from "../../lib/runtime/float.js";

/** The fewest decimals that read back as `whole / 2^places`; the nearest of those, and then the even one. */
function shortest(whole: number, places: number): number {
  const unit = 1n << BigInt(places);
  for (let decimals = 0; ; decimals++) {
    const scaled = BigInt(whole) * 10n ** BigInt(decimals);
    const [below, twiceRest] = [scaled / unit, 2n * (scaled % unit)];
    const prefersBelow = twiceRest < unit || (twiceRest === unit && below % 2n === 0n);
    const found = (prefersBelow ? [below, below + 1n] : [below + 1n, below])
      .map((digits) => Number(`${digits}e-${decimals}`))
      .find((candidate) => Math.fround(candidate) === whole / 2 ** places);
    if (found !== undefined) return found;
  }
}

test("a single prints its shortest form, and on a tie the even one", () => {
  // Ties need few binary places.
  const singles = [fc.integer({ min: 1, max: 2 ** 24 }), fc.integer({ min: 0, max: 16 })] as const;
  fc.assert(
    fc.property(...singles, (whole, places) => {
      const expected = `${shortest(whole, places)}`;
      assert.is(singleShown(whole / 2 ** places), expected);
      assert.is(singleShown(-whole / 2 ** places), `-${expected}`);
    }),
    { numRuns: 20_000, examples: [[49_581, 5]] },
  );
});

test.run();
