/** Turns values into bytes for another thread. */
import type { ArrayKind, Numbers } from "../runtime/array-kind.js";
import type { Integer, Wide } from "../runtime/integer.js";
import type { Collection } from "../runtime/keyed.js";
import type { Layout } from "../runtime/layout.js";
import type { View } from "../runtime/record-code.js";
import { Closure } from "../runtime/routine.js";
import type { LoftRecord } from "../runtime/shape.js";
import { TextBytes } from "../runtime/text.js";
import { Vector } from "../runtime/vector.js";
import {
  ABSENT,
  Codec,
  FIRST_SEEN,
  type Functions,
  MISSING,
  NEW,
  ORIGINAL,
  PACKED,
  type PackingRules,
  type Place,
  Unsendable,
  VIEW,
  WORDS,
} from "./packing.js";

export class Packer extends Codec {
  /** With a list of buffers, shared arrays are added to it instead of being copied. */
  readonly buffers: ArrayBufferLike[] | undefined;
  sharedBytes = 0;
  length = 0;
  #bytes = new Uint8Array(1024);
  #view = new DataView(this.#bytes.buffer);
  #texts = new TextBytes(this.#bytes.buffer);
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
      this.#texts = new TextBytes(larger.buffer);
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
      for (const [column, layout] of columns)
        this.value(vector.refs[vector.refStart + position * stride + column], layout);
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
    this.#texts.write(text, at);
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
