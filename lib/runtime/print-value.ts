/** The printed form of records and collections. What depends on the type alone is worked out once. */
import { floatToText, singleToText } from "./float.js";
import { type Integer, intToText } from "./integer.js";
import { quoteJson } from "./json.js";
import type { Collection } from "./keyed.js";
import type { Layout } from "./layout.js";
import type { LoftRecord, Shape } from "./shape.js";
import { characterToText, encodeText, NULL_TEXT } from "./text.js";
import { Vector } from "./vector.js";

type Print = (value: never, depth: number) => string;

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

export class ValuePrinter {
  readonly #isJson: boolean;
  readonly #gap: string;
  readonly #known = new Map<Layout, Print>();

  constructor(isJson: boolean, isPretty: boolean) {
    this.#isJson = isJson;
    this.#gap = isPretty ? " " : "";
  }

  /** `hidesVariant` leaves out the name of the outermost variant. */
  of(layout: Layout, hidesVariant = false): Print {
    if (hidesVariant && layout.shape.role === "union") return this.#record(layout, true);
    if (!this.#known.has(layout)) {
      // A type that holds itself meets this stand-in.
      this.#known.set(layout, (value, depth) => print(value, depth));
      const print = this.#make(layout);
      this.#known.set(layout, print);
    }
    return this.#known.get(layout) as Print;
  }

  #make(layout: Layout): Print {
    const { kind, role, variants } = layout.shape;
    const isJson = this.#isJson;
    switch (kind) {
      case "integer":
        return (value: Integer) => intToText(value);
      case "float":
      case "single":
        return (value: number) =>
          isJson && !Number.isFinite(value) ? "null" : kind === "single" ? singleToText(value) : floatToText(value);
      case "text":
        return (value: string) => (value === NULL_TEXT ? "null" : isJson ? quoteJson(value) : `"${value}"`);
      case "character":
        return (value: number) =>
          value === 0 ? "null" : isJson ? quoteJson(characterToText(value)) : `'${characterToText(value)}'`;
      case "enum": {
        const names = ["null", ...variants.map(({ name }) => this.#name(name))];
        return (value: number) => names[value];
      }
      case "record":
        return role === "tuple" ? this.#tuple(layout) : this.#record(layout, false);
      case "vector":
      case "keyed":
        return this.#list(layout.element);
      default:
        return (value) => `${value}`;
    }
  }

  #name(name: string): string {
    return this.#isJson ? `"${encodeText(name)}"` : encodeText(name);
  }

  #separator(breaksLine: boolean, depth: number): string {
    return breaksLine && this.#gap ? `\n${"  ".repeat(depth)}` : this.#gap;
  }

  #tuple(layout: Layout): Print {
    const prints = layout.slots.map((slot) => this.of(slot));
    return (record: LoftRecord, depth) => {
      if (record === layout.missing) return "null";
      const items = layout
        .valuesOf(record)
        .map((value, index) => prints[index](value as never, depth))
        .join(`,${this.#gap}`);
      return this.#isJson ? `[${items}]` : `(${items})`;
    };
  }

  #record(layout: Layout, hidesVariant: boolean): Print {
    const { shape, slots } = layout;
    const isUnion = shape.role === "union";
    const variants = shape.variants.map((variant) => {
      const name = this.#name(variant.name);
      // A collection that only indexes an earlier one would repeat its records.
      const shown = variant.fields.filter(
        ({ slot }) => slot.shape.kind !== "keyed" || !shape.slots.some(({ followers }) => followers.includes(slot)),
      );
      return {
        opening: `${isUnion && this.#isJson ? `{${name}:` : isUnion && !hidesVariant ? `${name} ` : ""}{${this.#gap}`,
        closing: isUnion && this.#isJson ? "}}" : "}",
        breaks: isSpread(shape, variant.fields),
        fields: shown.map(({ name, slot: { index } }) => ({
          label: `${this.#name(name)}:${this.#gap}`,
          index,
          print: this.of(slots[index]),
        })),
      };
    });
    return (record: LoftRecord, depth) => {
      if (record === layout.missing) return "null";
      const values = layout.valuesOf(record);
      const variant = variants[isUnion ? (values[0] as number) - 1 : 0];
      if (!variant) return "null";
      const { opening, closing, breaks, fields } = variant;
      const between = `,${this.#separator(breaks, depth + 1)}`;
      let body = "";
      for (const { label, index, print } of fields) {
        if (!isOmitted(values[index], slots[index]))
          body += (body && between) + label + print(values[index] as never, depth + 1);
      }
      return opening + body + this.#separator(breaks, depth) + closing;
    };
  }

  #list(element: Layout): Print {
    const { role } = element.shape;
    const breaks = role !== "union" && isSpread(element.shape);
    const print = this.of(element);
    return (collection: Vector | Collection, depth) => {
      if (collection.length === 0) return `[${this.#gap}]`;
      const between = `,${this.#separator(breaks || role === "struct", depth + 1)}`;
      const records = collection instanceof Vector ? undefined : collection.records();
      let text = `[${this.#separator(breaks, depth + 1)}`;
      for (let position = 0; position < collection.length; position++) {
        if (position > 0) text += between;
        text += print((records ? records[position] : (collection as Vector).at(position)) as never, depth + 1);
      }
      return `${text}${this.#gap}]`;
    };
  }
}
