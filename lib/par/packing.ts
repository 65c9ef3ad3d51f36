/** Values as bytes, for what cannot be shared as it is: text, keyed collections, records on their own, small vectors. */

import type { ArrayKind, Numbers, TypedNumbers } from "../runtime/array-kind.js";
import { fromBits, type Integer, type Wide } from "../runtime/integer.js";
import type { Collection } from "../runtime/keyed.js";
import type { Layout } from "../runtime/layout.js";
import { linkCollections, linkElements } from "../runtime/linked.js";
import type { View } from "../runtime/record-code.js";
import { Closure, type Routine } from "../runtime/routine.js";
import type { LoftRecord, Slot } from "../runtime/shape.js";
import { bytesToText, textToBytes } from "../runtime/text.js";
import { ownersOfRefs, Vector } from "../runtime/vector.js";

/** How functions and layouts are named across threads. */
export interface Functions {
  routine(id: number): Routine;
  environmentOf(id: number): Layout | undefined;
  indexOf(layout: Layout): number;
  layoutAt(index: number): Layout;
}

export interface PackingRules {
  /** The slots worth sending; absent means all. */
  readonly reads?: ReadonlySet<Slot>;
  /** Whatever is reached twice must arrive as one: the work compares records, or the data may have cycles. */
  readonly keepsIdentity: boolean;
  readonly canSend?: (routine: number) => boolean;
}

/** Thrown for a value that has to stay on the program's thread. */
export class Unsendable extends Error {}

/** Data that is nested more deeply than the stack allows cannot be sent. */
export function withinDepth<T>(pack: () => T): T {
  try {
    return pack();
  } catch (error) {
    throw error instanceof RangeError ? new Unsendable() : error;
  }
}

/** Where an array lies: in which buffer of the job, or -1 for nowhere. Buffer 1 is the packed bytes. */
export type Place = readonly [buffer: number, offset: number];
export const PACKED = 1;

const [ABSENT, MISSING, NEW, VIEW, ORIGINAL, FIRST_SEEN] = [0, 1, 2, 3, 4, 5];
const WORDS: ArrayKind["Typed"] = Int32Array as unknown as ArrayKind["Typed"];

function refSlots({ shape, slots }: Layout): Slot[] {
  const isRef = ({ kind }: Slot["shape"]): boolean => ["text", "vector", "keyed", "record", "function"].includes(kind);
  return shape.slots.flatMap((slot) => {
    if (slot.isInline) return refSlots(slots[slot.index]);
    return isRef(slot.shape) ? [slot] : [];
  });
}

/** Knows which references of a vector's elements travel. */
abstract class Codec {
  protected readonly rules: PackingRules;
  protected readonly functions: Functions;
  readonly #columns = new Map<Layout, (readonly [number, Layout])[]>();

  constructor(rules: PackingRules, functions: Functions) {
    this.rules = rules;
    this.functions = functions;
  }

  columnsOf(vector: Layout): (readonly [column: number, Layout])[] {
    let columns = this.#columns.get(vector);
    if (!columns) {
      const { shape, element } = vector;
      const slots = shape.isPacked ? refSlots(element) : undefined;
      const all =
        shape.refs === 0 ? [] : ownersOfRefs(shape, element).map((layout, column) => [column, layout] as const);
      columns = all.filter(([column]) => !slots || this.isSent(slots[column]));
      this.#columns.set(vector, columns);
    }
    return columns;
  }

  protected isSent(slot: Slot): boolean {
    return slot.isInline || (this.rules.reads?.has(slot) ?? true);
  }

  /** Records that linked collections share must stay one record. */
  protected remembers({ shape }: Layout, isOutermost: boolean): boolean {
    return this.rules.keepsIdentity || shape.isKeyed || (isOutermost && shape.kind === "vector");
  }
}

export class Packer extends Codec {
  /** With a list of buffers, shared arrays are added to it instead of being copied. */
  readonly buffers: ArrayBufferLike[] | undefined;
  sharedBytes = 0;
  length = 0;
  #bytes = new Uint8Array(1024);
  #view = new DataView(this.#bytes.buffer);
  /** What may be reached again, in the order in which the receiver will remember it. */
  readonly remembered: unknown[] = [];
  readonly #seen = new Map<unknown, number>();
  /** What came from the receiver, by its place in what that thread remembered. It is not sent back, only named. */
  readonly #originals: ReadonlyMap<unknown, number> | undefined;

  constructor(
    rules: PackingRules,
    functions: Functions,
    buffers?: ArrayBufferLike[],
    originals?: ReadonlyMap<unknown, number>,
  ) {
    super(rules, functions);
    this.#originals = originals;
    this.buffers = buffers;
  }

  hasSeen(value: unknown): boolean {
    return this.#seen.has(value);
  }

  /** Packs something that can be unpacked without what was packed in other such calls. */
  forgetSince(pack: () => void): void {
    const known = this.remembered.length;
    pack();
    while (this.remembered.length > known) this.#seen.delete(this.remembered.pop());
  }

  copyInto(buffer: ArrayBufferLike): void {
    new Uint8Array(buffer).set(this.#bytes.subarray(0, this.length));
  }

  #claim(count: number, alignment = 1): number {
    const start = Math.ceil(this.length / alignment) * alignment;
    this.length = start + count;
    if (this.length > 2 ** 31) throw new Unsendable();
    if (this.length > this.#bytes.length) {
      const larger = new Uint8Array(Math.max(this.length, this.#bytes.length * 2));
      larger.set(this.#bytes);
      this.#bytes = larger;
      this.#view = new DataView(larger.buffer);
    }
    return start;
  }

  #word(value: number): void {
    const at = this.#claim(4);
    this.#view.setInt32(at, value, true);
  }

  #double(value: number): void {
    const at = this.#claim(8);
    this.#view.setFloat64(at, value, true);
  }

  place(array: Numbers | undefined, count: number, Typed: ArrayKind["Typed"] = WORDS): Place {
    if (!array || count === 0) return [-1, 0];
    if (this.buffers && !Array.isArray(array) && !(array.buffer instanceof ArrayBuffer)) {
      this.sharedBytes += count * Typed.BYTES_PER_ELEMENT;
      return [this.buffers.push(array.buffer) - 1, array.byteOffset];
    }
    const at = this.#claim(count * Typed.BYTES_PER_ELEMENT, 8);
    new Typed(this.#bytes.buffer, at, count).set(array.length === count ? array : array.slice(0, count));
    return [PACKED, at];
  }

  /** Packs the references of a range of elements. */
  refs(vector: Vector, from: number, to: number): void {
    const columns = this.columnsOf(vector.layout);
    if (columns.length === 0) return;
    const stride = vector.layout.shape.refs;
    for (let position = from; position < to; position++) {
      for (const [column, layout] of columns) this.value(vector.refs[position * stride + column], layout);
    }
  }

  value(value: unknown, layout: Layout, isOutermost = false): void {
    switch (layout.shape.kind) {
      case "integer":
        return this.#integer(value as Integer);
      case "text":
        return this.#text(value as string);
      case "record":
      case "vector":
      case "keyed":
      case "function":
        return this.#reference(value, layout, isOutermost);
      case "opaque":
        throw new Unsendable();
      default:
        return this.#double(Number(value));
    }
  }

  #integer(value: Integer): void {
    this.#double(Number(value));
    if (typeof value === "number") return;
    this.#word((value as Wide).high);
    this.#word((value as Wide).low);
  }

  #text(text: string): void {
    this.#word(text.length);
    const at = this.#claim(text.length);
    if (text.length > 64) this.#bytes.set(textToBytes(text), at);
    else for (let index = 0; index < text.length; index++) this.#bytes[at + index] = text.charCodeAt(index);
  }

  #reference(value: unknown, layout: Layout, isOutermost: boolean): void {
    if (value === null || value === undefined) return this.#word(ABSENT);
    const original = this.#originals?.get(value);
    if (original !== undefined) {
      this.#word(ORIGINAL);
      return this.#word(original);
    }
    const seen = this.#seen.get(value);
    if (seen !== undefined) return this.#word(FIRST_SEEN + seen);
    const { kind, slots } = layout.shape;
    if (kind === "record" && this.rules.keepsIdentity && value instanceof layout.View)
      return this.#elementView(value, layout);
    // Before its content, which may lead back to it. A null collection too can be shared, and then added to.
    if (this.remembers(layout, isOutermost) && value !== layout.missing)
      this.#seen.set(value, this.remembered.push(value) - 1);
    if (layout.isNull(value)) return this.#word(MISSING);
    this.#word(NEW);
    if (value instanceof Vector) this.#vector(value);
    else if (kind === "function") this.#closure(value, layout);
    else if (kind === "keyed") {
      this.#word((value as Collection).length);
      for (const record of (value as Collection).records()) this.value(record, layout.element);
    } else {
      for (const slot of slots)
        if (this.isSent(slot)) this.value((value as LoftRecord)[slot.property], layout.slots[slot.index]);
    }
  }

  #elementView({ vector, number, ref }: View, { shape }: Layout): void {
    const { numbers, refs } = vector.layout.shape;
    const isGone = number + shape.numbers > vector.length * numbers || ref + shape.refs > vector.length * refs;
    if (isGone) throw new Unsendable();
    for (const word of [VIEW, number, ref, this.functions.indexOf(vector.layout)]) this.#word(word);
    this.#reference(vector, vector.layout, false);
  }

  #vector(vector: Vector): void {
    const { shape, arrayKind } = vector.layout;
    const count = vector.length * shape.numbers;
    this.#word(vector.length);
    const header = this.#claim(count > 0 ? 20 : 0);
    if (count > 0) {
      const words = [
        ...this.place(vector.numbers, count, arrayKind.Typed),
        ...this.place(vector.wide, count * 2),
        this.length,
      ];
      for (let index = 0; index < words.length; index++) this.#view.setInt32(header + 4 * index, words[index], true);
    }
    this.refs(vector, 0, vector.length);
  }

  #closure(value: unknown, layout: Layout): void {
    if (
      !(value instanceof Closure) ||
      layout.shape.role === "iterator" ||
      this.rules.canSend?.(value.routine.id) === false
    )
      throw new Unsendable();
    const environment = this.functions.environmentOf(value.routine.id);
    this.#word(value.routine.id);
    if (environment) this.value(value.environment, environment);
  }
}

export class Unpacker extends Codec {
  position = 0;
  readonly #buffers: readonly ArrayBufferLike[];
  readonly #view: DataView;
  readonly remembered: unknown[] = [];
  /** What this thread remembered when it packed the data that the sender was working on. */
  readonly #originals: readonly unknown[];
  /** In a cycle a record can be reached before it has its keys, so keyed collections are filled last. */
  readonly #unfilled: (readonly [Collection, LoftRecord[]])[] = [];
  /** Lanes only read, so their vectors can lie in the buffers; results must be the program's own. */
  readonly #isReadOnly: boolean;

  constructor(
    rules: PackingRules,
    functions: Functions,
    buffers: readonly ArrayBufferLike[],
    isReadOnly: boolean,
    originals: readonly unknown[] = [],
  ) {
    super(rules, functions);
    this.#originals = originals;
    this.#buffers = buffers;
    this.#view = new DataView(buffers[PACKED]);
    this.#isReadOnly = isReadOnly;
  }

  #word(): number {
    this.position += 4;
    return this.#view.getInt32(this.position - 4, true);
  }

  #double(): number {
    this.position += 8;
    return this.#view.getFloat64(this.position - 8, true);
  }

  forgetSince(unpack: () => void): void {
    const known = this.remembered.length;
    unpack();
    if (this.remembered.length > known) this.remembered.length = known;
  }

  /** Call before anything that was unpacked with its identity is used. */
  finish(): void {
    for (const [collection, records] of this.#unfilled.splice(0)) collection.fillFrom(records);
  }

  /** A vector over numbers that lie in the buffers, whose references are still to be unpacked. */
  vectorAt(layout: Layout, length: number, numbers: Place, wide: Place, Typed = layout.arrayKind.Typed): Vector {
    const count = length * layout.shape.numbers;
    const view = ([buffer, offset]: Place, Kind: ArrayKind["Typed"], size: number): TypedNumbers =>
      new Kind(this.#buffers[buffer], offset, size);
    const vector = layout.create(this.#isReadOnly ? 0 : length) as Vector;
    if (this.#isReadOnly) {
      vector.capacity = length;
      if (count > 0) vector.numbers = view(numbers, Typed, count);
      if (wide[0] >= 0) vector.wide = view(wide, WORDS, count * 2) as Int32Array;
      if (layout.shape.refs > 0) vector.refs = new Array(length * layout.shape.refs);
    } else if (count > 0) {
      const source = view(numbers, Typed, count);
      for (let index = 0; index < count; index++) vector.numbers[index] = source[index];
      if (wide[0] >= 0) vector.addWideTable().set(view(wide, WORDS, count * 2));
    }
    vector.length = length;
    return vector;
  }

  refs(vector: Vector, from: number, to: number): void {
    const columns = this.columnsOf(vector.layout);
    if (columns.length === 0) return;
    const stride = vector.layout.shape.refs;
    for (let position = from; position < to; position++) {
      for (const [column, layout] of columns) vector.refs[position * stride + column] = this.value(layout);
    }
    linkElements(vector, from, to);
  }

  value(layout: Layout, isOutermost = false): unknown {
    switch (layout.shape.kind) {
      case "text": {
        const length = this.#word();
        this.position += length;
        return bytesToText(new Uint8Array(this.#buffers[PACKED], this.position - length, length));
      }
      case "record":
      case "vector":
      case "keyed":
      case "function":
        return this.#reference(layout, isOutermost);
      case "boolean":
        return this.#double() !== 0;
      case "float":
      case "single":
        return this.#double();
      default: {
        const number = this.#double();
        if (Number.isNaN(number)) return fromBits(this.#word(), this.#word());
        // The same value either way, but `| 0` lets V8 hold it as a small integer.
        return (number | 0) === number ? number | 0 : number;
      }
    }
  }

  #reference(layout: Layout, isOutermost: boolean): unknown {
    const marker = this.#word();
    if (marker === ABSENT) return null;
    if (marker === ORIGINAL) return this.#originals[this.#word()];
    if (marker >= FIRST_SEEN) return this.remembered[marker - FIRST_SEEN];
    if (marker === VIEW) {
      const [number, ref, owner] = [this.#word(), this.#word(), this.functions.layoutAt(this.#word())];
      return new layout.View(this.#reference(owner, false) as Vector, number, ref);
    }
    const isRemembered = this.remembers(layout, isOutermost);
    const { kind } = layout.shape;
    if (marker === MISSING)
      return this.#noted(layout.nullValue(), isRemembered && (kind === "vector" || kind === "keyed"));
    if (kind === "record") return isRemembered ? this.#rememberedRecord(layout) : this.#record(layout);
    if (kind === "function") return this.#closure(isRemembered);
    return kind === "keyed" ? this.#keyed(layout, isRemembered) : this.#vector(layout, isRemembered);
  }

  #noted<T>(value: T, isRemembered: boolean): T {
    if (isRemembered) this.remembered.push(value);
    return value;
  }

  #record(layout: Layout): LoftRecord {
    const { slots } = layout;
    return new layout.Record(
      ...layout.shape.slots.map((slot) =>
        this.isSent(slot) ? this.value(slots[slot.index]) : slots[slot.index].blank(),
      ),
    );
  }

  /** Its slots may lead back to it, so it exists before they do. */
  #rememberedRecord(layout: Layout): LoftRecord {
    const record = this.#noted(new layout.Record(...layout.slots.map((slot) => slot.blank())), true);
    for (const slot of layout.shape.slots)
      if (this.isSent(slot)) record[slot.property] = this.value(layout.slots[slot.index]);
    linkCollections(layout, record);
    return record;
  }

  #closure(isRemembered: boolean): Closure {
    const id = this.#word();
    const closure = this.#noted(new Closure(this.functions.routine(id), null), isRemembered);
    const environment = this.functions.environmentOf(id);
    return environment ? Object.assign(closure, { environment: this.value(environment) }) : closure;
  }

  #keyed(layout: Layout, isRemembered: boolean): Collection {
    const collection = this.#noted(layout.create(0) as Collection, isRemembered);
    const records = Array.from({ length: this.#word() }, () => this.value(layout.element) as LoftRecord);
    if (this.rules.keepsIdentity) this.#unfilled.push([collection, records]);
    else collection.fillFrom(records);
    return collection;
  }

  #vector(layout: Layout, isRemembered: boolean): Vector {
    const length = this.#word();
    const hasNumbers = length * layout.shape.numbers > 0;
    const place = (): Place => (hasNumbers ? [this.#word(), this.#word()] : [-1, 0]);
    const vector = this.#noted(this.vectorAt(layout, length, place(), place()), isRemembered);
    if (hasNumbers) this.position = this.#word();
    this.refs(vector, 0, length);
    return vector;
  }
}
