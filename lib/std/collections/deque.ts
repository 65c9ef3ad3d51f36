/**
 * Adds and removes at the front of an ordinary vector in amortised constant time, by moving where its
 * storage starts. All other code goes on finding element 0 at index 0, and the capacity stays the same.
 */

import type { ArrayKind, TypedNumbers } from "../../runtime/array-kind.js";
import type { LoftRecord } from "../../runtime/shape.js";
import { ownersOfRefs, type Vector } from "../../runtime/vector.js";

/** Up to this length it is cheaper to move the elements. */
const SHORT = 32;

/** Buffers with spare room on both sides of the one array that uses them. */
const roomy = new WeakSet<ArrayBufferLike>();

/** The same number of cells, starting `by` further on. Running out of room costs one copy per half a length. */
function slide<Cells extends TypedNumbers>({ layout }: Vector, cells: Cells, by: number): Cells {
  const Typed = cells.constructor as ArrayKind["Typed"];
  const { BYTES_PER_ELEMENT: size, length } = cells;
  let { buffer, byteOffset } = cells;
  if (!roomy.has(buffer) || byteOffset + by * size < 0 || byteOffset + (by + length) * size > buffer.byteLength) {
    const margin = (length >> 1) + Math.abs(by);
    const bytes = (length + 2 * margin) * size;
    buffer = layout.memory.reserve(bytes, layout.shape.isShared)
      ? new SharedArrayBuffer(bytes)
      : new ArrayBuffer(bytes);
    byteOffset = margin * size;
    new Typed(buffer, byteOffset, length).set(cells);
    roomy.add(buffer);
  }
  return new Typed(buffer, byteOffset + by * size, length) as Cells;
}

/**
 * A plain array has no movable start, so a proxy reads it as a ring. That is slow; so after as many
 * accesses as it has cells, which pay for the work, the array is turned straight and used directly again.
 */
class Ring implements ProxyHandler<unknown[]> {
  readonly proxy: unknown[];
  readonly #vector: Vector;
  readonly #cells: unknown[];
  readonly #fillers: unknown[];
  #start = 0;
  #accesses = 0;

  constructor(vector: Vector) {
    const { shape, element } = vector.layout;
    this.#vector = vector;
    this.#cells = vector.refs;
    this.#fillers = ownersOfRefs(shape, element).map((layout) => layout.nullValue());
    // An unused cell may come round to where an old view still reads.
    this.scrub(vector.length * shape.refs, this.#cells.length);
    this.proxy = new Proxy(this.#cells, this);
  }

  scrub(from: number, to: number): void {
    for (let index = from; index < to; index++)
      this.#cells[this.#place(index)] = this.#fillers[index % this.#fillers.length];
  }

  turn(by: number): void {
    this.#start = this.#place(by + this.#cells.length);
  }

  copyWithin(to: number, from: number, count: number): void {
    for (let index = 0; index < count; index++)
      this.#cells[this.#place(to + index)] = this.#cells[this.#place(from + index)];
  }

  get(cells: unknown[], key: string | symbol): unknown {
    const index = this.#indexOf(key);
    return index < 0 ? Reflect.get(cells, key) : cells[index];
  }

  set(cells: unknown[], key: string | symbol, value: unknown): boolean {
    const index = this.#indexOf(key);
    return Reflect.set(cells, index < 0 ? key : index, value);
  }

  #place(index: number): number {
    return (index + this.#start) % this.#cells.length;
  }

  #indexOf(key: string | symbol): number {
    const index = typeof key === "string" ? Number(key) : Number.NaN;
    if (!(index >= 0 && index < this.#cells.length)) return -1;
    if (++this.#accesses === this.#cells.length) this.#straighten();
    return this.#place(index);
  }

  /** In place, because compiled code may still hold the proxy. */
  #straighten(): void {
    const turned = this.#cells.slice();
    for (let index = 0; index < turned.length; index++) this.#cells[index] = turned[this.#place(index)];
    this.#start = 0;
    if (this.#vector.refs === this.proxy) this.#vector.refs = this.#cells;
  }
}

const rings = new WeakMap<unknown[], Ring>();

function ringOf(vector: Vector): Ring {
  let ring = rings.get(vector.refs);
  if (!ring) {
    ring = new Ring(vector);
    rings.set(ring.proxy, ring);
    vector.refs = ring.proxy;
  }
  return ring;
}

/** Only a small vector keeps its numbers in a plain array. */
function isShort({ length, numbers, layout }: Vector): boolean {
  return length <= SHORT || (layout.shape.numbers > 0 && Array.isArray(numbers));
}

export function dropFirst(vector: Vector): void {
  if (vector.length === 0) return;
  if (isShort(vector)) return vector.remove(0);
  const { numbers, refs } = vector.layout.shape;
  if (vector.links) for (const follower of vector.links.followers) follower.delete(vector.refs[0] as LoftRecord);
  if (numbers > 0) vector.numbers = slide(vector, vector.numbers as TypedNumbers, numbers);
  if (vector.wide) vector.wide = slide(vector, vector.wide, numbers * 2);
  if (refs > 0) {
    const ring = ringOf(vector);
    ring.scrub(0, refs);
    ring.turn(refs);
  }
  vector.length--;
}

/** Moves the last element to the front. */
export function raiseLast(vector: Vector): void {
  if (isShort(vector)) return vector.rotate(0);
  if (vector.length >= vector.capacity) vector.grow();
  const { length } = vector;
  const { numbers, refs } = vector.layout.shape;
  const raise = <Cells extends TypedNumbers>(cells: Cells, stride: number): Cells => {
    const moved = slide(vector, cells, -stride);
    moved.copyWithin(0, length * stride, (length + 1) * stride);
    return moved;
  };
  if (numbers > 0) vector.numbers = raise(vector.numbers as TypedNumbers, numbers);
  if (vector.wide) vector.wide = raise(vector.wide, numbers * 2);
  if (refs === 0) return;
  const ring = ringOf(vector);
  ring.turn(-refs);
  ring.copyWithin(0, length * refs, refs);
  ring.scrub(length * refs, (length + 1) * refs);
}
