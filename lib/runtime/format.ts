/** `{value:spec}`. */
import { fixedText, realPrinter } from "./float.js";
import { type Integer, intToText, NULL, saturated, toBigInt } from "./integer.js";
import type { Layout } from "./layout.js";
import { type PrintOptions, printerFor } from "./print-value.js";
import { characterToText, countCharacters, encodeText, NULL_TEXT } from "./text.js";

export interface FormatSpec extends PrintOptions {
  readonly fill: string;
  readonly align: string;
  readonly plus: boolean;
  readonly zero: boolean;
  /** Every type takes a width and a fill, every number a sign and zeros, and `X` gives capitals. */
  readonly appliesInFull?: boolean;
}

/** A width or precision of -1 means none. */
export type Formatter = (value: unknown, width: Integer, precision: Integer) => string;

const RADIXES: Readonly<Record<string, readonly [number, string] | undefined>> = {
  x: [16, "0x"],
  X: [16, "0x"],
  o: [8, "0o"],
  b: [2, "0b"],
};

const SPACES = Array.from({ length: 40 }, (_, count) => " ".repeat(count));

function padding(fill: string, count: number): string {
  return fill === " " && count < SPACES.length ? SPACES[count] : fill.repeat(count);
}

function paddingBefore(missing: number, align: string): number {
  if (align === ">") return missing;
  return align === "^" ? Math.floor(missing / 2) : 0;
}

function pad(text: string, width: Integer, fill: string, align: string): string {
  const missing = width === -1 ? 0 : saturated(width) - countCharacters(text);
  if (missing <= 0) return text;
  const before = paddingBefore(missing, align);
  return padding(fill, before) + text + padding(fill, missing - before);
}

/** Gives a number its sign and its width. Zeros go after the sign, and after `marker`, such as `0x`. */
function numberPadder(spec: FormatSpec, marker = ""): (digits: string, width: Integer) => string {
  const fill = spec.zero ? "0" : encodeText(spec.fill);
  const align = spec.align || ">";
  return (digits, width) => {
    const isNegative = digits[0] === "-";
    const lead = spec.plus && !isNegative ? `+${marker}` : marker;
    if (fill !== "0") return pad(lead + digits, width, fill, align);
    const [front, rest] = isNegative ? ["-", digits.slice(1)] : [lead, digits];
    return front + pad(rest, saturated(width) - front.length, fill, align);
  };
}

function integerFormatter(spec: FormatSpec): Formatter {
  const { style, appliesInFull } = spec;
  const [radix, prefix] = RADIXES[style] ?? [10, ""];
  const marker = spec.alternate ? prefix : "";
  const [beforeZeros, afterZeros] = appliesInFull ? [marker, ""] : ["", marker];
  const padded = numberPadder(spec, beforeZeros);
  const nullFill = spec.zero && !appliesInFull ? "0" : encodeText(spec.fill);
  return (given, width) => {
    const value = given as Integer;
    if (value === NULL) return pad("null", width, nullFill, spec.align || ">");
    if (radix === 10) return padded(intToText(value), width);
    const bits = typeof value === "number" && value >= 0 ? value : BigInt.asUintN(64, toBigInt(value));
    const digits = bits.toString(radix);
    return padded(afterZeros + (appliesInFull && style === "X" ? digits.toUpperCase() : digits), width);
  };
}

function realFormatter(isSingle: boolean, given: FormatSpec): Formatter {
  const spec = given.appliesInFull ? given : { ...given, fill: " ", plus: false, zero: false };
  const shortest = realPrinter(isSingle, spec.tiesGoToEven);
  const padded = numberPadder(spec);
  const paddedInfinity = numberPadder({ ...spec, zero: false });
  const paddedNull = numberPadder({ ...spec, zero: false, plus: false });
  return (real, width, precision) => {
    const value = real as number;
    if (!Number.isFinite(value)) return (Number.isNaN(value) ? paddedNull : paddedInfinity)(shortest(value), width);
    const decimals = saturated(precision);
    return padded(decimals < 0 ? shortest(value) : fixedText(value, decimals), width);
  };
}

/** A text or a character on its own has no quotes. */
function barePrinter(layout: Layout, spec: FormatSpec): (value: never) => string {
  const { kind } = layout.shape;
  if (/^j/i.test(spec.style) || (kind !== "text" && kind !== "character")) return printerFor(layout, spec);
  if (kind === "character") return characterToText;
  return (value: string) => (spec.showsNull && value === NULL_TEXT ? "null" : value);
}

export function formatterFor(layout: Layout, spec: FormatSpec): Formatter {
  const { kind } = layout.shape;
  const isJson = /^j/i.test(spec.style);
  if (kind === "integer") return integerFormatter(spec);
  if ((kind === "float" || kind === "single") && !isJson) return realFormatter(kind === "single", spec);
  const print = barePrinter(layout, spec);
  const isCompound = kind === "record" || kind === "vector" || kind === "keyed";
  if (!spec.appliesInFull && (isCompound || (kind === "character" && !isJson))) return (value) => print(value as never);
  const fill = encodeText(spec.fill);
  return (value, width) => pad(print(value as never), width, fill, spec.align || "<");
}
