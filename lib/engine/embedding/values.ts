/** Copies values between JavaScript and the runtime. What does not fit its Loft type is refused, never rounded. */
import { fromBigInt, type Integer, intEqual, NULL, narrowed, toBigInt } from "../../runtime/integer.js";
import type { Collection } from "../../runtime/keyed.js";
import type { Layout } from "../../runtime/layout.js";
import { isInOneSet } from "../../runtime/linked.js";
import type { Field, LoftRecord, Slot } from "../../runtime/shape.js";
import { decodeText, encodeText, NULL_TEXT } from "../../runtime/text.js";
import { Vector } from "../../runtime/vector.js";
import type { LoftValue } from "./types.js";

const VARIANT = "$variant";

/** How a `boolean?` is stored. */
const BOOLEANS = [null, false, true];

/** What holds a value, which decides what null is there. */
interface Holder {
  /** A field or an element. A record there cannot be null, unless it is nullable. */
  readonly isPart: boolean;
  /** A vector can be null here; elsewhere null is an empty one. */
  readonly isNullable: boolean;
}

const inSlot = ({ isNullable }: Slot): Holder => ({ isPart: true, isNullable });
const inCollection = ({ shape }: Layout): Holder => ({ isPart: true, isNullable: shape.holdsNull });

/** A copy of a cycle never ends, so it shows as a stack that runs out. */
function finite<T>(place: string, copy: () => T): T {
  try {
    return copy();
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes("call stack"))) throw error;
    throw new TypeError(`${place}: the value has a cycle, or is nested too deeply to be copied`);
  }
}

/** For an argument or a result. `place` says in messages where the value is. */
export function fromLoft(value: unknown, layout: Layout, place: string, isNullable: boolean): LoftValue {
  return finite(place, () => exported(value, layout, { isPart: false, isNullable }));
}

export function toLoft(value: unknown, layout: Layout, place: string, isNullable: boolean): unknown {
  return finite(place, () => imported(value, layout, place, { isPart: false, isNullable }));
}

function exported(value: unknown, layout: Layout, { isNullable }: Holder): LoftValue {
  const { kind, role, variants, name } = layout.shape;
  if (role === "boolean") return BOOLEANS[value as number];
  if (kind === "vector" && isNullable && layout.isNull(value)) return null;
  switch (kind) {
    case "boolean":
      return Boolean(value);
    case "integer":
      if (typeof value === "number") return value;
      return value === NULL ? null : toBigInt(value as Integer);
    case "float":
    case "single":
      return Number.isNaN(value) ? null : (value as number);
    case "character":
      return value === 0 ? null : String.fromCodePoint(value as number);
    case "text":
      return value === NULL_TEXT ? null : decodeText(value as string);
    case "enum":
      return variants[(value as number) - 1]?.name ?? null;
    case "record":
      return value === layout.missing ? null : fromRecord(value as LoftRecord, layout);
    case "vector":
    case "keyed": {
      const items = value instanceof Vector ? value.values() : [...(value as Collection).records()];
      return items.map((item) => exported(item, layout.element, inCollection(layout)));
    }
    default:
      throw new TypeError(`a ${name} cannot be passed to JavaScript`);
  }
}

function fromRecord(record: LoftRecord, layout: Layout): LoftValue {
  const { role, slots } = layout.shape;
  const read = (slot: Slot): LoftValue => exported(record[slot.property], layout.slots[slot.index], inSlot(slot));
  if (role === "tuple") return slots.map(read);
  const variant = layout.variantOf(record);
  if (!variant) return null;
  const fields = Object.fromEntries(variant.fields.map(({ name, slot }) => [name, read(slot)]));
  return role === "union" ? { [VARIANT]: variant.name, ...fields } : fields;
}

function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}...` : value);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return `an array of ${value.length}`;
  return value instanceof Promise ? "a promise" : "an object";
}

function imported(value: unknown, layout: Layout, place: string, holder: Holder): unknown {
  const isNull = value === null || (value === undefined && holder.isPart && holder.isNullable);
  const converted = isNull ? nullOf(layout, holder) : convert(value, layout, place);
  if (converted === undefined) throw new TypeError(`${place}: expected ${layout.shape.name}, got ${describe(value)}`);
  return converted;
}

function nullOf(layout: Layout, { isPart, isNullable }: Holder): unknown {
  const { kind, role, narrow } = layout.shape;
  if (narrow) return narrowed(NULL, narrow) === NULL ? NULL : undefined;
  if (kind === "record" && isPart && !isNullable) return role === "union" ? layout.storedNull() : undefined;
  return kind === "vector" && !isNullable ? layout.create(0) : layout.nullValue();
}

/** Undefined when the value is not of the layout's type. */
function convert(value: unknown, layout: Layout, place: string): unknown {
  const { kind, role, narrow, variants } = layout.shape;
  if (role === "boolean") return typeof value === "boolean" ? BOOLEANS.indexOf(value) : undefined;
  switch (kind) {
    case "boolean":
      return typeof value === "boolean" ? value : undefined;
    case "integer": {
      if (typeof value !== "bigint" && !Number.isSafeInteger(value)) return undefined;
      const integer = typeof value === "bigint" ? fromBigInt(value) : (value as number) + 0;
      return integer === NULL || (narrow && !intEqual(narrowed(integer, narrow), integer)) ? undefined : integer;
    }
    case "float":
    case "single":
      if (typeof value !== "number") return undefined;
      return kind === "single" ? Math.fround(value) : value;
    case "character":
      return typeof value === "string" && /^\P{Surrogate}$/u.test(value) ? value.codePointAt(0) : undefined;
    case "text":
      return typeof value === "string" ? encodeText(value) : undefined;
    case "enum":
      return variants.findIndex(({ name }) => name === value) + 1 || undefined;
    case "record":
      return typeof value === "object" ? toRecord(value as Record<string, unknown>, layout, place) : undefined;
    case "vector":
    case "keyed":
      return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value)
        ? toCollection(value as ArrayLike<unknown>, layout, place)
        : undefined;
    default:
      return undefined;
  }
}

function toCollection(items: ArrayLike<unknown>, layout: Layout, place: string): unknown {
  const collection = layout.create(items.length);
  for (let index = 0; index < items.length; index++) {
    const item = imported(items[index], layout.element, `${place}[${index}]`, inCollection(layout));
    if (collection instanceof Vector) collection.push(item);
    else collection.receive(item as LoftRecord);
  }
  return collection;
}

function toRecord(given: Record<string, unknown>, layout: Layout, place: string): LoftRecord | undefined {
  const { role, slots, variants } = layout.shape;
  if (Array.isArray(given) !== (role === "tuple") || given instanceof Promise) return undefined;
  if (role === "tuple")
    return given.length === slots.length
      ? new layout.Record(
          ...slots.map((slot, index) =>
            imported(given[index], layout.slots[index], `${place}[${index}]`, inSlot(slot)),
          ),
        )
      : undefined;
  const tag = role === "union" ? variants.findIndex(({ name }) => name === given[VARIANT]) + 1 : 1;
  if (tag === 0)
    throw new TypeError(`${place}.${VARIANT}: expected one of ${variants.map(({ name }) => name).join(", ")}`);
  const { name: owner, fields } = variants[tag - 1];
  const unknown = Object.keys(given).find((key) => key !== VARIANT && !fields.some(({ name }) => name === key));
  if (unknown !== undefined) throw new TypeError(`${place}: ${owner} has no field '${unknown}'`);
  // Collections over the same records are filled through the first of them, once the record has linked them.
  const linked = new Set(fields.flatMap(({ slot }) => (slot.followers.length > 0 ? [slot, ...slot.followers] : [])));
  const fieldOf = (name: string, slot: Slot): unknown =>
    imported(given[name], layout.slots[slot.index], `${place}.${name}`, inSlot(slot));
  const record = layout.build(tag, ({ name, slot }, field) =>
    linked.has(slot) ? field.create(0) : fieldOf(name, slot),
  );
  // Fields that are one set are best filled through a vector, which has every record, in order.
  const isListOfSet = ({ slot }: Field): boolean => isInOneSet(slot) && slot.shape.kind === "vector";
  for (const { name, slot } of [...fields.filter(isListOfSet), ...fields]) {
    if (isInOneSet(slot) && given[name] === undefined) continue;
    if (slot.followers.length === 0 || !linked.has(slot)) continue;
    layout.slots[slot.index].assign(record[slot.property] as never, fieldOf(name, slot) as never);
    for (const filled of [slot, ...slot.followers]) linked.delete(filled);
  }
  return record;
}
