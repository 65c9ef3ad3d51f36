/** `T.parse(...)`: fills records and collections from parsed text. What the text lacks is null. */
import { floatToInt, type Integer, NULL, narrowed, textToInt } from "./integer.js";
import type { JsonBuilder } from "./json.js";
import type { Layout } from "./layout.js";
import type { LoftRecord } from "./shape.js";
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

export class Decoder {
  readonly mismatches: Mismatch[] = [];
  /** Text stops at the first unknown member or wrong type; a JsonValue skips it and goes on. */
  readonly #stopsEarly: boolean;
  readonly #path: (string | number)[] = [];
  readonly #verbatim: (layout: Layout) => JsonBuilder<unknown> | undefined;
  #offset = 0;
  #owner = "";

  /** `verbatim` gives the builder for a type that holds JSON as it is. */
  constructor(stopsEarly: boolean, verbatim: (layout: Layout) => JsonBuilder<unknown> | undefined) {
    this.#verbatim = verbatim;
    this.#stopsEarly = stopsEarly;
  }

  get #hasStopped(): boolean {
    return this.#stopsEarly && this.mismatches.length > 0;
  }

  #report(problem: string): undefined {
    const path = this.#path
      .map((step, index) => (typeof step === "number" ? `[${step}]` : index > 0 ? `.${step}` : step))
      .join("");
    const field = this.#path.findLast((step) => typeof step === "string");
    this.mismatches.push({
      path,
      offset: this.#offset,
      description: `${this.#owner}${field ? `.${field}` : ""}: ${problem}`,
    });
    return undefined;
  }

  /** The value of something that the text does not give. */
  absent(layout: Layout): unknown {
    const { kind, narrow } = layout.shape;
    if (kind === "record") return this.#verbatim(layout)?.null() ?? layout.build(0, (_, field) => this.absent(field));
    return kind === "vector" ? layout.create(0) : narrow ? narrowed(NULL, narrow) : layout.nullValue();
  }

  decode(parsed: Parsed, layout: Layout): unknown {
    return (parsed.kind === "JNull" ? undefined : this.#present(parsed, layout)) ?? this.absent(layout);
  }

  #present(parsed: Parsed, layout: Layout): unknown {
    const { kind, narrow, role } = layout.shape;
    const builder = this.#verbatim(layout);
    if (builder) return rebuild(parsed, builder);
    if (role === "union") return this.#variant(parsed, layout);
    if (parsed.kind === "JObject" && role === "struct") return this.#record(parsed, layout, 0);
    if (parsed.kind === "JArray" && layout.element) return this.#collection(parsed.items, layout);
    if (parsed.kind === "JBool" && kind === "boolean") return parsed.value;
    if (parsed.kind === "JNumber" && kind === "integer") {
      const value: Integer = /[.eE]/.test(parsed.value) ? floatToInt(Number(parsed.value)) : textToInt(parsed.value);
      if (value === NULL) return this.#report("the number does not fit an integer");
      return narrow ? narrowed(value, narrow) : value;
    }
    if (parsed.kind === "JNumber" && (kind === "float" || kind === "single"))
      return kind === "single" ? Math.fround(Number(parsed.value)) : Number(parsed.value);
    if (parsed.kind === "JString" && kind === "text") return parsed.value;
    if (parsed.kind === "JString" && kind === "character") return characterAt(parsed.value, 0);
    if (parsed.kind === "JString" && kind === "enum")
      return layout.tagOf(parsed.value) || this.#report(`unknown variant ${parsed.value}`);
    this.#owner ||= layout.shape.name;
    return this.#report(`expected ${EXPECTED[kind] ?? "JString"}, got ${parsed.kind}`);
  }

  /** `Name { ... }`, `{"Name": { ... }}` or a bare name. */
  #variant(parsed: Parsed, layout: Layout): unknown {
    const isWrapped = parsed.kind === "JObject" && !parsed.variant && parsed.names.length === 1;
    const name =
      parsed.kind === "JString"
        ? parsed.value
        : parsed.kind !== "JObject"
          ? undefined
          : isWrapped
            ? parsed.names[0]
            : parsed.variant;
    const tag = name ? layout.tagOf(name) : 0;
    const body = isWrapped ? parsed.values[0] : parsed;
    this.#owner ||= layout.shape.name;
    if (tag === 0) return this.#report(`expected a variant of ${layout.shape.name}`);
    return body.kind === "JObject"
      ? this.#record(body, layout, tag)
      : layout.build(tag, (_, field) => this.absent(field));
  }

  #record({ names, values, offsets }: Parsed & { kind: "JObject" }, layout: Layout, tag: number): LoftRecord {
    const { name: owner, fields } = layout.shape.variants[Math.max(0, tag - 1)];
    const found: unknown[] = [];
    for (let member = 0; member < names.length && !this.#hasStopped; member++) {
      const name = names[member];
      const position =
        fields[member]?.name === name ? member : fields.findIndex((field) => encodeText(field.name) === name);
      this.#owner = owner;
      this.#offset = offsets[member] ?? 0;
      this.#path.push(name);
      if (position >= 0) found[position] = this.decode(values[member], layout.slots[fields[position].slot.index]);
      else if (this.#stopsEarly) this.#report("unknown member");
      this.#path.pop();
    }
    // A collection that feeds others is filled once the record has linked them.
    const record = layout.build(tag, ({ slot }, field, position) =>
      slot.followers.length > 0 ? field.create(0) : (found[position] ?? this.absent(field)),
    );
    fields.forEach(({ slot }, position) => {
      if (slot.followers.length > 0 && found[position])
        layout.slots[slot.index].assign(record[slot.property] as never, found[position] as never);
    });
    return record;
  }

  #collection(items: readonly Parsed[], layout: Layout): unknown {
    const collection = layout.create(items.length);
    for (let index = 0; index < items.length; index++) {
      this.#path.push(index);
      const value = this.decode(items[index], layout.element);
      this.#path.pop();
      if (this.#hasStopped) break;
      if (collection instanceof Vector) collection.push(value);
      else collection.insert(value as LoftRecord);
    }
    return collection;
  }
}
