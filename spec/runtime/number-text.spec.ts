/** The short cuts between numbers and text, against exact arithmetic and JavaScript's own conversion. */
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { fixedText, textToFloat } from "../../lib/runtime/float.js";
import { textToInt, toBigInt } from "../../lib/runtime/integer.js";
import { runs } from "../support/arbitrary.js";

const digits = (maxLength) =>
  fc.string({ unit: fc.constantFrom(..."0123456789"), minLength: 1, maxLength, size: "max" });

/** Rounds the exact value to even. `toFixed(100)` is exact for the sizes that are tried. */
function exactlyFixed(size, decimals) {
  const [scaled, unit] = [BigInt(size.toFixed(100).replace(".", "")), 10n ** BigInt(100 - decimals)];
  const [whole, twiceTheRest] = [scaled / unit, (scaled % unit) * 2n];
  const rounded = twiceTheRest > unit || (twiceTheRest === unit && whole % 2n === 1n) ? whole + 1n : whole;
  const text = `${rounded}`.padStart(decimals + 1, "0");
  return decimals === 0 ? text : `${text.slice(0, -decimals)}.${text.slice(-decimals)}`;
}

test("a fixed number of decimals, also at and next to a tie", () => {
  const nearTies = fc
    .tuple(fc.nat(2 ** 31), fc.nat(10))
    .map(([whole, decimals]) => [Number(`${whole}5e-${decimals + 1}`), decimals]);
  const any = fc.tuple(fc.noBias(fc.double({ min: 1e-9, max: 1e11, noNaN: true })), fc.nat(11));
  const property = fc.property(fc.oneof(nearTies, any), ([size, decimals]) => {
    assert.is(fixedText(size, decimals), exactlyFixed(size, decimals));
    assert.is(fixedText(-size, decimals), `-${exactlyFixed(size, decimals)}`);
  });
  fc.assert(property, runs(3000));
});

test("plain digits", () => {
  const property = fc.property(fc.constantFrom("", "-"), digits(18), digits(9), (sign, whole, fraction) => {
    assert.is(toBigInt(textToInt(sign + whole)), BigInt(sign + whole));
    assert.not.ok(Object.is(textToInt(sign + whole), -0));
    for (const text of [whole, `${whole}.`, `${whole}.${fraction}`, `.${fraction}`])
      assert.ok(Object.is(textToFloat(sign + text), Number(sign + text)), sign + text);
    assert.ok(Number.isNaN(textToFloat(`${whole}.${fraction}.`)));
  });
  fc.assert(property, runs(1000));
});

test.run();
