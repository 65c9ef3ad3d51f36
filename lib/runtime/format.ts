/** `{value:spec}`. */
import { fixedText, floatToText, singleToText } from "./float.js";
import { type Integer, intToText, NULL, saturated, toBigInt } from "./integer.js";
import type { Layout } from "./layout.js";
import { ValuePrinter } from "./print-value.js";
import { characterToText, countCharacters, encodeText } from "./text.js";

export interface FormatSpec {
  readonly fill: string;
  readonly align: string;
  readonly plus: boolean;
  readonly alternate: boolean;
  readonly zero: boolean;
  readonly style: string;
  /** The static type is one variant, so its name is left out. */
  readonly isVariant?: boolean;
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

function pad(text: string, width: Integer, fill: string, align: string): string {
  const missing = width === -1 ? 0 : saturated(width) - countCharacters(text);
  if (missing <= 0) return text;
  const before = align === ">" ? missing : align === "^" ? Math.floor(missing / 2) : 0;
  return padding(fill, before) + text + padding(fill, missing - before);
}

function integerFormatter({ style, alternate, plus, zero, align, fill: written }: FormatSpec): Formatter {
  const [radix, prefix] = RADIXES[style] ?? [10, ""];
  const fill = zero ? "0" : encodeText(written);
  return (given, width) => {
    const value = given as Integer;
    let digits: string;
    if (radix === 10 || value === NULL) digits = intToText(value);
    else
      digits =
        (alternate ? prefix : "") +
        (typeof value === "number" && value >= 0 ? value : BigInt.asUintN(64, toBigInt(value))).toString(radix);
    if (plus && value !== NULL && digits[0] !== "-") digits = `+${digits}`;
    const isSigned = fill === "0" && (digits[0] === "-" || digits[0] === "+");
    return isSigned
      ? digits[0] + pad(digits.slice(1), saturated(width) - 1, fill, align || ">")
      : pad(digits, width, fill, align || ">");
  };
}

export function formatterFor(layout: Layout, spec: FormatSpec): Formatter {
  const { kind } = layout.shape;
  const isJson = /^j/i.test(spec.style);
  if (kind === "integer") return integerFormatter(spec);
  if (kind === "character" && !isJson) return (value) => characterToText(value as number);
  if ((kind === "float" || kind === "single") && !isJson) {
    const shortest = kind === "single" ? singleToText : floatToText;
    return (value, width, precision) => {
      const decimals = saturated(precision);
      return pad(
        decimals < 0 ? shortest(value as number) : fixedText(value as number, decimals),
        width,
        " ",
        spec.align || ">",
      );
    };
  }
  const print = new ValuePrinter(isJson, spec.alternate).of(layout, spec.isVariant);
  if (kind === "record" || kind === "vector" || kind === "keyed") return (value) => print(value as never, 0);
  const fill = encodeText(spec.fill);
  return (value, width) =>
    pad(kind === "text" && !isJson ? (value as string) : print(value as never, 0), width, fill, spec.align || "<");
}
