/** `{value:spec}`, and the printed form of records and collections. */
import { fixedText, floatToText, singleToText } from "./float.js";
import { type Integer, intToText, NULL, saturated, toBigInt } from "./integer.js";
import { quoteJson } from "./json.js";
import type { Collection } from "./keyed.js";
import type { Layout } from "./layout.js";
import type { LoftRecord, Shape } from "./shape.js";
import { characterToText, countCharacters, encodeText, NULL_TEXT } from "./text.js";
import { Vector } from "./vector.js";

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

function pad(text: string, width: Integer, fill: string, align: string): string {
  const missing = width === -1 ? 0 : saturated(width) - countCharacters(text);
  if (missing <= 0) return text;
  const before = align === ">" ? missing : align === "^" ? Math.floor(missing / 2) : 0;
  return fill.repeat(before) + text + fill.repeat(missing - before);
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
  const printer = new ValuePrinter(isJson, spec.alternate);
  if (kind === "record" || kind === "vector" || kind === "keyed")
    return (value) => printer.print(value, layout, 0, spec.isVariant);
  const fill = encodeText(spec.fill);
  return (value, width) =>
    pad(
      kind === "text" && !isJson ? (value as string) : printer.print(value, layout, 0),
      width,
      fill,
      spec.align || "<",
    );
}

/** Nulls, empty text and empty vectors are left out of a printed record. */
function isOmitted(value: unknown, { shape, missing }: Layout): boolean {
  if (shape.kind === "vector") return (value as Vector).length === 0;
  if (shape.role === "union") return (value as LoftRecord)[shape.slots[0].property] === 0;
  return shape.kind === "function" || (shape.kind !== "boolean" && (Object.is(value, missing) || value === ""));
}

/** Whether the `#` form gives each field a line. */
function isSpread({ kind, role, variants }: Shape, fields = variants[0]?.fields): boolean {
  if (kind === "vector" || role === "hash") return true;
  return (
    fields !== undefined &&
    (fields.length > 9 ||
      fields.some(({ slot: { shape } }) => shape.kind === "vector" || shape.role === "hash" || shape.role === "struct"))
  );
}

class ValuePrinter {
  readonly #isJson: boolean;
  readonly #gap: string;

  constructor(isJson: boolean, isPretty: boolean) {
    this.#isJson = isJson;
    this.#gap = isPretty ? " " : "";
  }

  print(value: unknown, layout: Layout, depth: number, hidesVariant = false): string {
    const { kind, variants } = layout.shape;
    switch (kind) {
      case "integer":
        return intToText(value as Integer);
      case "float":
      case "single":
        if (this.#isJson && !Number.isFinite(value)) return "null";
        return kind === "single" ? singleToText(value as number) : floatToText(value as number);
      case "text":
        return value === NULL_TEXT ? "null" : this.#isJson ? quoteJson(value as string) : `"${value}"`;
      case "character":
        return value === 0
          ? "null"
          : this.#isJson
            ? quoteJson(characterToText(value as number))
            : `'${characterToText(value as number)}'`;
      case "enum":
        return value === 0 ? "null" : this.#name(variants[(value as number) - 1].name);
      case "record":
        return this.#record(value as LoftRecord, layout, depth, hidesVariant);
      case "vector":
      case "keyed":
        return this.#list(
          value instanceof Vector ? value.values() : (value as Collection).records(),
          layout.element,
          depth,
        );
      default:
        return `${value}`;
    }
  }

  #name(name: string): string {
    return this.#isJson ? `"${encodeText(name)}"` : encodeText(name);
  }

  #separator(breaksLine: boolean, depth: number): string {
    return breaksLine && this.#gap ? `\n${"  ".repeat(depth)}` : this.#gap;
  }

  #record(record: LoftRecord, layout: Layout, depth: number, hidesVariant: boolean): string {
    const { shape, slots } = layout;
    if (record === layout.missing) return "null";
    if (shape.role === "tuple") {
      const items = shape.slots
        .map(({ property, index }) => this.print(record[property], slots[index], depth))
        .join(`,${this.#gap}`);
      return this.#isJson ? `[${items}]` : `(${items})`;
    }
    const variant = layout.variantOf(record);
    if (!variant) return "null";
    const breaks = isSpread(shape, variant.fields);
    const parts: string[] = [];
    for (const { name, slot } of variant.fields) {
      const value = record[slot.property];
      // A collection that only indexes an earlier one would repeat its records.
      if (
        isOmitted(value, slots[slot.index]) ||
        (slot.shape.kind === "keyed" && shape.slots.some(({ followers }) => followers.includes(slot)))
      )
        continue;
      parts.push(`${this.#name(name)}:${this.#gap}${this.print(value, slots[slot.index], depth + 1)}`);
    }
    const body = `{${this.#gap}${parts.join(`,${this.#separator(breaks, depth + 1)}`)}${this.#separator(breaks, depth)}}`;
    if (shape.role !== "union") return body;
    return this.#isJson
      ? `{${this.#name(variant.name)}:${body}}`
      : hidesVariant
        ? body
        : `${this.#name(variant.name)} ${body}`;
  }

  #list(items: readonly unknown[], element: Layout, depth: number): string {
    if (items.length === 0) return `[${this.#gap}]`;
    const breaks = element.shape.role !== "union" && isSpread(element.shape);
    const between = `,${this.#separator(breaks || element.shape.role === "struct", depth + 1)}`;
    return `[${this.#separator(breaks, depth + 1)}${items.map((item) => this.print(item, element, depth + 1)).join(between)}${this.#gap}]`;
  }
}
