/** The order of keys. A key is one value, or a list that may be partial. */
import { intCompare, intToFloat, type Wide } from "./integer.js";
import type { Shape } from "./shape.js";
import { NULL_TEXT } from "./text.js";

/** Orders two values of one key field. A missing float sorts first, like a missing integer. */
export function compareValues(a: unknown, b: unknown): number {
  if (typeof a === "object" || typeof b === "object") return intCompare(a as Wide, b as Wide);
  if (a === b) return 0;
  if ((a as number) < (b as number)) return -1;
  return (a as number) > (b as number) ? 1 : Number(!Number.isNaN(a)) - Number(!Number.isNaN(b));
}

function compareNullFirst(a: unknown, b: unknown): number {
  return a === NULL_TEXT || b === NULL_TEXT ? Number(a !== NULL_TEXT) - Number(b !== NULL_TEXT) : compareValues(a, b);
}

/** Only the parts that both keys have are compared. */
export function keyComparer({ keys, keyRules }: Shape): (a: unknown, b: unknown) => number {
  const hasText = keys.some(({ slot }) => slot.shape.kind === "text");
  const compare = hasText && keyRules?.nullFirst ? compareNullFirst : compareValues;
  if (keys.length === 1) return keys[0].descending ? (a, b) => compare(b, a) : compare;
  const signs = keys.map(({ descending }) => (descending ? -1 : 1));
  return (first, second) => {
    const a = first as unknown[];
    const b = second as unknown[];
    for (let part = 0; part < a.length && part < b.length; part++) {
      const order = compare(a[part], b[part]);
      if (order !== 0) return order * signs[part];
    }
    return 0;
  };
}

const WHOLE_KINDS = ["integer", "character", "enum", "boolean"];
/** The bytes of a text that a double holds exactly. */
const TEXT_BYTES = 6;
/** The second part of a key is clamped to this size, and scaled to a fraction from 0 to 1/2, in steps of 2^-25. */
const SECOND_LIMIT = 2 ** 23;
const SECOND_SCALE = 4 * SECOND_LIMIT;
/** Below this a double has room for a half, so no fraction rounds up as far as the next whole number. */
const HOLDS_A_HALF = 2 ** 52;
/** Below this it has room for all 25 bits of the fraction, so nothing is rounded. */
const HOLDS_THE_FRACTION = 2 ** 26;

function sketchValue(value: unknown): number {
  if (typeof value === "string") {
    let start = 0;
    for (let at = 0; at < TEXT_BYTES; at++) start = start * 256 + (at < value.length ? value.charCodeAt(at) : 0);
    return start;
  }
  const number = typeof value === "object" ? intToFloat(value as Wide) : Number(value);
  return Number.isNaN(number) ? Number.NEGATIVE_INFINITY : number;
}

/**
 * A sketch is an abbreviated key: a double that settles most comparisons without touching the key. Cutting a text,
 * clamping and rounding can make two keys alike, but never swap them. So unequal sketches are in the order of their
 * keys; equal ones, or NaN, say nothing.
 */
export function keySketcher({ keys }: Shape): (key: unknown) => number {
  const [sign, secondSign] = keys.map(({ descending }) => (descending ? -1 : 1));
  if (keys.length === 1) return (key) => sign * sketchValue(key);
  if (!WHOLE_KINDS.includes(keys[0].slot.shape.kind)) return (key) => sign * sketchValue((key as unknown[])[0]);
  // The second part fills the gap between one whole number and the next.
  return (key) => {
    const parts = key as unknown[];
    if (parts.length < 2) return Number.NaN;
    const first = sign * sketchValue(parts[0]);
    const second = Math.max(-SECOND_LIMIT, Math.min(SECOND_LIMIT, secondSign * sketchValue(parts[1])));
    return Math.abs(first) < HOLDS_A_HALF ? first + (second + SECOND_LIMIT) / SECOND_SCALE : first;
  };
}

/** Gives a test for the sketches that only one key has, so that equal sketches need no second look. */
export function sketchIsWhole({ keys }: Shape): (sketch: number) => boolean {
  const kinds = keys.map(({ slot }) => slot.shape.kind);
  if (keys.length === 1 && kinds[0] !== "text") return (sketch) => Math.abs(sketch) <= Number.MAX_SAFE_INTEGER;
  if (keys.length !== 2 || !kinds.every((kind) => WHOLE_KINDS.includes(kind))) return () => false;
  // A fraction of 0 or 1/2 stands for every second part that was clamped to that limit.
  return (sketch) => Math.abs(sketch) < HOLDS_THE_FRACTION && !Number.isInteger(2 * sketch);
}
