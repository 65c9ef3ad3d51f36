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
const TEXT_BYTES = 6;
const SECOND_LIMIT = 2 ** 23;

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
 * Maps keys to doubles, so that most comparisons need not touch a key. Unequal sketches are in the order
 * of their keys; equal ones, or NaN, say nothing.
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
    return Math.abs(first) < 2 ** 52 ? first + (second + SECOND_LIMIT) / (4 * SECOND_LIMIT) : first;
  };
}

/** Gives a test for the sketches that only one key has, so that equal sketches need no second look. */
export function sketchIsWhole({ keys }: Shape): (sketch: number) => boolean {
  const kinds = keys.map(({ slot }) => slot.shape.kind);
  if (keys.length === 1 && kinds[0] !== "text") return (sketch) => Math.abs(sketch) < 2 ** 53;
  if (keys.length !== 2 || !kinds.every((kind) => WHOLE_KINDS.includes(kind))) return () => false;
  // Larger first parts round the second away; a second part at either limit may have been cut to it.
  return (sketch) => Math.abs(sketch) < 2 ** 26 && !Number.isInteger(2 * sketch);
}
