/** Makes values again from what a `Packer` wrote. */
import type { ArrayKind, TypedNumbers } from "../runtime/array-kind.js";
import { fromBits } from "../runtime/integer.js";
import type { Collection } from "../runtime/keyed.js";
import type { Layout } from "../runtime/layout.js";
import { linkCollections, linkElements } from "../runtime/linked.js";
import { Closure } from "../runtime/routine.js";
import type { LoftRecord } from "../runtime/shape.js";
import { TextBytes } from "../runtime/text.js";
import type { Vector } from "../runtime/vector.js";
import {
  ABSENT,
  Codec,
  FIRST_SEEN,
  type Functions,
  MISSING,
  ORIGINAL,
  PACKED,
  type PackingRules,
  type Place,
  VIEW,
  WORDS,
} from "./packing.js";

export class Unpacker extends Codec {
  position = 0;
  readonly #buffers: readonly ArrayBufferLike[];
  readonly #view: DataView;
  readonly #texts: TextBytes;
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
    this.#texts = new TextBytes(buffers[PACKED]);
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
      for (const [column, layout] of columns)
        vector.refs[vector.refStart + position * stride + column] = this.value(layout);
    }
    linkElements(vector, from, to);
  }

  value(layout: Layout, isOutermost = false): unknown {
    switch (layout.shape.kind) {
      case "text": {
        const length = this.#word();
        this.position += length;
        return this.#texts.read(this.position - length, this.position);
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
