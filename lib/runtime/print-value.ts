/** The printed form of records and collections. What depends on the type alone is worked out once. */
import { realPrinter } from "./float.js";
import { type Integer, intToText } from "./integer.js";
import { quoteJson } from "./json.js";
import type { Collection } from "./keyed.js";
import type { Layout } from "./layout.js";
import { Pointers, shownFields } from "./print-pointers.js";
import { holdsPointers, type LoftRecord, type Shape } from "./shape.js";
import { characterToText, encodeText, NULL_TEXT } from "./text.js";
import { Vector } from "./vector.js";

export interface PrintOptions {
  /** `j` and its longer spellings ask for JSON. */
  readonly style: string;
  /** `#`: with spaces and line breaks. */
  readonly alternate: boolean;
  /** The static type is one variant, so its name is left out. */
  readonly isVariant?: boolean;
  /** A null text or collection is the word `null`. */
  readonly showsNull?: boolean;
  /** Between two shortest forms of a single; and NaN is the word `null`. */
  readonly tiesGoToEven?: boolean;
  readonly showsEveryField?: boolean;
  /** JSON has objects for tuples and plain variants, a `JsonValue` as what it holds, and under `#` a line a field. */
  readonly usesObjects?: boolean;
}

type Print = (value: never, depth: number) => string;

function isNullOrEmpty(value: unknown, { shape, missing }: Layout): boolean {
  if (shape.kind === "vector") return (value as Vector).length === 0;
  if (shape.role === "union") return (value as LoftRecord)[shape.slots[0].property] === 0;
  return shape.kind !== "boolean" && (Object.is(value, missing) || value === "");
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

export function printerFor(layout: Layout, options: PrintOptions): (value: never) => string {
  const pointers = holdsPointers(layout.shape) ? new Pointers(options.alternate) : undefined;
  const printer = new ValuePrinter(options, pointers);
  const print = printer.outermost(layout);
  if (!pointers) return (value) => print(value, 0);
  return (value) =>
    pointers.document(
      layout,
      value,
      () => print(value, 0),
      (target, record) => printer.of(target)(record as never, 1),
    );
}

class ValuePrinter {
  readonly #options: PrintOptions;
  readonly #pointers: Pointers | undefined;
  readonly #isJson: boolean;
  readonly #usesObjects: boolean;
  readonly #gap: string;
  readonly #known = new Map<Layout, Print>();

  constructor(options: PrintOptions, pointers: Pointers | undefined) {
    this.#options = options;
    this.#pointers = pointers;
    this.#isJson = /^j/i.test(options.style);
    this.#usesObjects = this.#isJson && options.usesObjects === true;
    this.#gap = options.alternate ? " " : "";
  }

  outermost(layout: Layout): Print {
    const { kind, role } = layout.shape;
    if (kind === "enum") return this.#enum(layout.shape, false);
    return this.#options.isVariant && role === "union" ? this.#record(layout, true) : this.of(layout);
  }

  of(layout: Layout): Print {
    if (!this.#known.has(layout)) {
      // A type that holds itself meets this stand-in.
      this.#known.set(layout, (value, depth) => print(value, depth));
      const print = this.#make(layout);
      this.#known.set(layout, print);
    }
    return this.#known.get(layout) as Print;
  }

  #make(layout: Layout): Print {
    const { kind, role, name, variants } = layout.shape;
    const isJson = this.#isJson;
    const quoted = (text: string, quote: string): string => (isJson ? quoteJson(text) : quote + text + quote);
    switch (kind) {
      case "integer":
        return (value: Integer) => intToText(value);
      case "float":
      case "single": {
        const shortest = realPrinter(kind === "single", this.#options.tiesGoToEven);
        return (value: number) => (isJson && !Number.isFinite(value) ? "null" : shortest(value));
      }
      case "text":
        return (value: string) => (value === NULL_TEXT ? "null" : quoted(value, '"'));
      case "character":
        return (value: number) => (value === 0 ? "null" : quoted(characterToText(value), "'"));
      case "enum":
        return this.#enum(layout.shape, this.#usesObjects);
      case "record": {
        if (role === "tuple") return this.#tuple(layout);
        const isJsonValue = name === "JsonValue" && variants.some((variant) => variant.name === "JObject");
        return isJsonValue && this.#usesObjects ? this.#jsonValue(layout) : this.#record(layout, false);
      }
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

  /** The members of a JSON array or object; under `#`, each on a line. */
  #enclosed(open: string, members: readonly string[], close: string, depth: number): string {
    if (members.length === 0) return open + close;
    const inner = this.#separator(true, depth + 1);
    return open + inner + members.join(`,${inner}`) + this.#separator(true, depth) + close;
  }

  #enum({ role, variants }: Shape, asObject: boolean): Print {
    const shown = ({ name }: Shape["variants"][number]): string =>
      asObject ? `{${this.#name(name)}:{}}` : this.#name(name);
    const names = ["null", ...(role === "boolean" ? ["false", "true"] : variants.map(shown))];
    return (value: number) => names[value];
  }

  #tuple(layout: Layout): Print {
    const prints = layout.slots.map((slot) => this.of(slot));
    return (record: LoftRecord, depth) => {
      if (record === layout.missing) return "null";
      const itemDepth = this.#usesObjects ? depth + 1 : depth;
      const items = layout.valuesOf(record).map((value, index) => prints[index](value as never, itemDepth));
      if (this.#usesObjects) {
        const members = items.map((item, index) => `"_${index}":${this.#gap}${item}`);
        return this.#enclosed("{", members, "}", depth);
      }
      return this.#isJson ? `[${items.join(`,${this.#gap}`)}]` : `(${items.join(`,${this.#gap}`)})`;
    };
  }

  /** Each variant holds nothing, one scalar, a vector of values, or a vector of names with values. */
  #jsonValue(layout: Layout): Print {
    const print = (record: LoftRecord, depth: number): string => {
      const slot = layout.variantOf(record)?.fields[0]?.slot;
      if (!slot) return "null";
      const [held, content] = [layout.slots[slot.index], record[slot.property]];
      if (!(content instanceof Vector)) return this.of(held)(content as never, depth);
      if (held.element === layout) {
        const items = content.records().map((item) => print(item, depth + 1));
        return this.#enclosed("[", items, "]", depth);
      }
      const members = content.records().map((member) => {
        const [name, value] = held.element.valuesOf(member) as [string, LoftRecord];
        return `${quoteJson(name)}:${this.#gap}${print(value, depth + 1)}`;
      });
      return this.#enclosed("{", members, "}", depth);
    };
    return print;
  }

  #record(layout: Layout, hidesVariant: boolean): Print {
    const { shape, slots } = layout;
    const isUnion = shape.role === "union";
    const isWrapped = isUnion && this.#isJson;
    const { showsEveryField } = this.#options;
    const pointers = this.#pointers;
    const variants = shape.variants.map((variant) => {
      const name = this.#name(variant.name);
      const title = isUnion && !hidesVariant ? `${name} ` : "";
      const fields = shownFields(variant).map(({ name, slot: { index, isPointer } }) => ({
        label: `${this.#name(name)}:${this.#gap}`,
        index,
        print:
          isPointer && pointers ? (target: LoftRecord) => pointers.to(slots[index], target) : this.of(slots[index]),
      }));
      return {
        opening: isWrapped ? `{${name}:{` : `${title}{`,
        breaks: this.#usesObjects || isSpread(shape, variant.fields),
        fields,
      };
    });
    const closing = isWrapped ? "}}" : "}";
    return (record: LoftRecord, depth) => {
      if (record === layout.missing) return "null";
      const values = layout.valuesOf(record);
      const variant = variants[isUnion ? (values[0] as number) - 1 : 0];
      if (!variant) return "null";
      const { opening, breaks, fields } = variant;
      if (this.#usesObjects && fields.length === 0) return opening + this.#gap + closing;
      const between = `,${this.#separator(breaks, depth + 1)}`;
      let body = "";
      for (const { label, index, print } of fields) {
        if (showsEveryField || !isNullOrEmpty(values[index], slots[index]))
          body += (body && between) + label + print(values[index] as never, depth + 1);
      }
      return opening + this.#separator(this.#usesObjects, depth + 1) + body + this.#separator(breaks, depth) + closing;
    };
  }

  #list(element: Layout): Print {
    const { role } = element.shape;
    const breaks = role !== "union" && isSpread(element.shape);
    const print = this.of(element);
    const { showsNull } = this.#options;
    return (collection: Vector | Collection, depth) => {
      if (showsNull && collection.isNull) return "null";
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
