/** `T.parse(...)`: fills records and collections from parsed text. */
import { floatToInt, type Integer, NULL, narrowed, saturated, textToInt } from "./integer.js";
import type { JsonBuilder } from "./json.js";
import type { Collection } from "./keyed.js";
import type { Layout } from "./layout.js";
import { isInOneSet } from "./linked.js";
import type { Field, LoftRecord, Slot } from "./shape.js";
import { characterAt, encodeText } from "./text.js";
import { Vector } from "./vector.js";

export type Parsed =
  | { readonly kind: "JNull" }
  | { readonly kind: "JBool"; readonly value: boolean }
  | { readonly kind: "JNumber" | "JString"; readonly value: string }
  | { readonly kind: "JArray"; readonly items: Parsed[] }
  | {
      readonly kind: "JObject";
      readonly names: string[];
      readonly values: Parsed[];
      readonly offsets: number[];
      readonly variant?: string;
    };

export const PARSED: JsonBuilder<Parsed> = {
  null: () => ({ kind: "JNull" }),
  boolean: (value) => ({ kind: "JBool", value }),
  number: (value) => ({ kind: "JNumber", value }),
  text: (value) => ({ kind: "JString", value }),
  list: (items) => ({ kind: "JArray", items }),
  object: (names, values, offsets, variant) => ({ kind: "JObject", names, values, offsets, variant }),
};

function rebuild<T>(parsed: Parsed, builder: JsonBuilder<T>): T {
  const each = (parts: Parsed[]): T[] => parts.map((part) => rebuild(part, builder));
  if (parsed.kind === "JArray") return builder.list(each(parsed.items));
  if (parsed.kind === "JObject") return builder.object(parsed.names, each(parsed.values), parsed.offsets);
  if (parsed.kind === "JNull") return builder.null();
  if (parsed.kind === "JBool") return builder.boolean(parsed.value);
  return parsed.kind === "JNumber" ? builder.number(parsed.value) : builder.text(parsed.value);
}

export interface Mismatch {
  readonly path: string;
  readonly offset: number;
  /** The struct and field, and what was wrong with the value. */
  readonly description: string;
}

const EXPECTED: Readonly<Record<string, Parsed["kind"]>> = {
  integer: "JNumber",
  float: "JNumber",
  single: "JNumber",
  boolean: "JBool",
  record: "JObject",
  vector: "JArray",
  keyed: "JArray",
};

export interface DecoderOptions {
  /** It stops at the first unknown member or wrong type, rather than skip that and go on. */
  readonly stopsEarly?: boolean;
  /** Gives the builder for a type that holds JSON as it is. */
  readonly verbatim: (layout: Layout) => JsonBuilder<unknown> | undefined;
  /**
   * The defaults that fields declare. With this table what the text lacks gets its default, or else its type's
   * zero, and a number must fit its field. Without it that is null, and a number is cut down.
   */
  readonly defaults?: ReadonlyMap<Field, Parsed>;
}

/** One step of a path such as `orders[3].name`. */
function stepText(step: string | number, index: number): string {
  if (typeof step === "number") return `[${step}]`;
  return index > 0 ? `.${step}` : step;
}

function variantNameOf(parsed: Parsed): string | undefined {
  if (parsed.kind === "JString") return parsed.value;
  return parsed.kind === "JObject" ? parsed.variant : undefined;
}

export class Decoder {
  readonly mismatches: Mismatch[] = [];
  readonly #stopsEarly: boolean;
  readonly #verbatim: DecoderOptions["verbatim"];
  readonly #defaults: DecoderOptions["defaults"];
  readonly #path: (string | number)[] = [];
  #offset = 0;
  #owner = "";

  constructor({ stopsEarly = false, verbatim, defaults }: DecoderOptions) {
    this.#stopsEarly = stopsEarly;
    this.#verbatim = verbatim;
    this.#defaults = defaults;
  }

  get #hasStopped(): boolean {
    return this.#stopsEarly && this.mismatches.length > 0;
  }

  #report(problem: string): undefined {
    const path = this.#path.map(stepText).join("");
    const field = this.#path.findLast((step) => typeof step === "string");
    this.mismatches.push({
      path,
      offset: this.#offset,
      description: `${this.#owner}${field ? `.${field}` : ""}: ${problem}`,
    });
    return undefined;
  }

  /** The value of something that the text does not give; of a `field`, if it is one. */
  absent(layout: Layout, field?: Field): unknown {
    const { kind, narrow } = layout.shape;
    const declared = field && this.#defaults?.get(field);
    if (declared && declared.kind !== "JNull") return this.decode(declared, layout);
    if (declared || field?.slot.isNullable) return layout.nullValue();
    if (kind === "record") return this.#verbatim(layout)?.null() ?? this.#empty(layout, 0);
    if (kind === "vector" || kind === "keyed") return layout.create(0);
    if (field && this.#defaults && kind !== "function") return narrow ? Math.max(narrow.lowest, 0) : layout.blank();
    return narrow ? narrowed(NULL, narrow) : layout.nullValue();
  }

  #empty(layout: Layout, tag: number): LoftRecord {
    return layout.build(tag, (field, inner) => this.absent(inner, field));
  }

  decode(parsed: Parsed, layout: Layout, field?: Field): unknown {
    return (parsed.kind === "JNull" ? undefined : this.#present(parsed, layout)) ?? this.absent(layout, field);
  }

  #present(parsed: Parsed, layout: Layout): unknown {
    const { kind, role } = layout.shape;
    const builder = this.#verbatim(layout);
    if (builder) return rebuild(parsed, builder);
    if (role === "union") return this.#variant(parsed, layout);
    if (parsed.kind === "JObject" && this.#defaults) {
      if (parsed.names[0] === "$ref") return this.#report("loft-jit cannot read a shared record ($ref) yet");
      if (kind === "enum" && parsed.names.length === 1) return this.#plainVariant(parsed.names[0], layout);
      if (role === "tuple") return this.#tuple(parsed, layout);
    }
    if (parsed.kind === "JObject" && role === "struct") return this.#record(parsed, layout, 0);
    if (parsed.kind === "JArray" && layout.element) return this.#collection(parsed.items, layout);
    if (parsed.kind === "JBool" && kind === "boolean") return parsed.value;
    if (parsed.kind === "JBool" && role === "boolean") return layout.tagOf(`${parsed.value}`);
    if (parsed.kind === "JNumber" && kind === "integer") return this.#integer(parsed.value, layout);
    if (parsed.kind === "JNumber" && (kind === "float" || kind === "single"))
      return kind === "single" ? Math.fround(Number(parsed.value)) : Number(parsed.value);
    if (parsed.kind === "JString" && kind === "text") return parsed.value;
    if (parsed.kind === "JString" && kind === "character") return characterAt(parsed.value, 0);
    if (parsed.kind === "JString" && kind === "enum" && role !== "boolean")
      return this.#plainVariant(parsed.value, layout);
    this.#owner ||= layout.shape.name;
    return this.#report(`expected ${EXPECTED[role === "boolean" ? role : kind] ?? "JString"}, got ${parsed.kind}`);
  }

  #integer(digits: string, { shape: { narrow } }: Layout): Integer | undefined {
    const value = /[.eE]/.test(digits) ? floatToInt(Number(digits)) : textToInt(digits);
    if (value === NULL) return this.#report("the number does not fit an integer");
    if (!narrow) return value;
    if (!this.#defaults) return narrowed(value, narrow);
    const aboveLowest = saturated(value) - narrow.lowest;
    return aboveLowest >= 0 && aboveLowest < 256 ** narrow.bytes ? value : this.#report("the number is out of range");
  }

  #plainVariant(name: string, layout: Layout): number | undefined {
    return layout.tagOf(name) || this.#report(`unknown variant ${name}`);
  }

  /** Its members are called `_0`, `_1` and so on. */
  #tuple({ names, values }: Parsed & { kind: "JObject" }, layout: Layout): LoftRecord {
    const items = layout.slots.map((item, index) =>
      this.decode(values[names.indexOf(`_${index}`)] ?? PARSED.null(), item),
    );
    return new layout.Record(...items);
  }

  /** `Name { ... }`, `{"Name": { ... }}` or a bare name. */
  #variant(parsed: Parsed, layout: Layout): unknown {
    const isWrapped = parsed.kind === "JObject" && !parsed.variant && parsed.names.length === 1;
    const name = isWrapped ? parsed.names[0] : variantNameOf(parsed);
    const tag = name ? layout.tagOf(name) : 0;
    const body = isWrapped ? parsed.values[0] : parsed;
    this.#owner ||= layout.shape.name;
    if (tag === 0) return this.#report(`expected a variant of ${layout.shape.name}`);
    return body.kind === "JObject" ? this.#record(body, layout, tag) : this.#empty(layout, tag);
  }

  #record({ names, values, offsets }: Parsed & { kind: "JObject" }, layout: Layout, tag: number): LoftRecord {
    const { name: owner, fields } = layout.shape.variants[Math.max(0, tag - 1)];
    const found: unknown[] = [];
    const shared: [Slot, unknown][] = [];
    for (let member = 0; member < names.length && !this.#hasStopped; member++) {
      const name = names[member];
      const position =
        fields[member]?.name === name ? member : fields.findIndex((field) => encodeText(field.name) === name);
      this.#owner = owner;
      this.#offset = offsets[member] ?? 0;
      this.#path.push(name);
      const [slot, value] = [fields[position]?.slot, values[member]];
      if (slot && isInOneSet(slot) && value.kind === "JArray")
        this.#eachItem(value.items, layout.slots[slot.index], (item) => shared.push([slot, item]));
      else if (slot) found[position] = this.decode(value, layout.slots[slot.index], fields[position]);
      else if (this.#stopsEarly) this.#report("unknown member");
      this.#path.pop();
    }
    // A collection that feeds others is filled once the record has linked them.
    const record = layout.build(tag, (field, inner, position) =>
      field.slot.followers.length > 0 ? inner.create(0) : (found[position] ?? this.absent(inner, field)),
    );
    fields.forEach(({ slot }, position) => {
      if (slot.followers.length > 0 && !isInOneSet(slot) && found[position])
        layout.slots[slot.index].assign(record[slot.property] as never, found[position] as never);
    });
    for (const [slot, item] of shared) (record[slot.property] as Vector | Collection).pushLinked(item as LoftRecord);
    return record;
  }

  #collection(items: readonly Parsed[], layout: Layout): unknown {
    const collection = layout.create(items.length);
    this.#eachItem(items, layout, (value) =>
      collection instanceof Vector ? collection.push(value) : collection.receive(value as LoftRecord),
    );
    return collection;
  }

  #eachItem(items: readonly Parsed[], layout: Layout, take: (value: unknown) => void): void {
    for (let index = 0; index < items.length; index++) {
      this.#path.push(index);
      const isNull = items[index].kind === "JNull" && layout.shape.holdsNull;
      const value = isNull ? layout.element.nullValue() : this.decode(items[index], layout.element);
      this.#path.pop();
      if (this.#hasStopped) break;
      take(value);
    }
  }
}
