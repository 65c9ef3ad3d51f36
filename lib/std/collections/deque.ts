/**
 * Adds and removes at the front of an ordinary vector in amortised constant time, by moving where its
 * storage starts. All other code goes on finding element 0 at index 0, and the capacity stays the same.
 * The positions past the end move along, so they are all made blank: then an old view cannot tell.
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
  const moved = new Typed(buffer, byteOffset + by * size, length) as Cells;
  for (let index = length - by; index < length; index++) moved[index] = 0;
  return moved;
}

/**
 * A plain array has no movable start, so a proxy reads it as a ring. That is slow; so after as many
 * accesses as it has cells, which pay for the work, the array is turned straight and used directly again.
 */
class Ring implements ProxyHandler<unknown[]> {
  readonly proxy: unknown[];
  readonly #vector: Vector;
  readonly #cells: unknown[];
  #start = 0;
  #accesses = 0;

  constructor(vector: Vector) {
    this.#vector = vector;
    this.#cells = vector.refs;
    this.proxy = new Proxy(this.#cells, this);
  }

  /** Like `Vector.emptyRefs` for one position, without going through the proxy. */
  empty(position: number): void {
    const { shape, element } = this.#vector.layout;
    const owners = ownersOfRefs(shape, element);
    for (let column = 0; column < owners.length; column++)
      this.#cells[this.#place(position * owners.length + column)] = owners[column].nullValue();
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
    // A cell that was never used may come round to where an old view still reads.
    const stride = vector.layout.shape.refs;
    for (let position = vector.length; position < vector.capacity; position++)
      if (vector.refs[position * stride] === undefined) vector.emptyRefs(position, position + 1);
    rings.set(ring.proxy, ring);
    vector.refs = ring.proxy;
  }
  return ring;
}

/** A plain array cannot slide. */
function typedNumbersOf({ numbers, layout }: Vector): TypedNumbers {
  if (!Array.isArray(numbers)) return numbers;
  const typed = new layout.arrayKind.Typed(numbers.length);
  typed.set(numbers);
  return typed;
}

function blankNumbers({ numbers, wide, layout }: Vector, from: number, to: number): void {
  const stride = layout.shape.numbers;
  for (let index = from * stride; index < to * stride; index++) numbers[index] = 0;
  wide?.fill(0, from * stride * 2, to * stride * 2);
}

function blankStalePositions(vector: Vector): void {
  const { length, staleUntil, layout } = vector;
  vector.staleUntil = 0;
  if (staleUntil <= length || !layout.shape.isPacked) return;
  blankNumbers(vector, length, staleUntil);
  vector.emptyRefs(length, staleUntil);
}

export function dropFirst(vector: Vector): void {
  if (vector.length === 0) return;
  if (vector.length <= SHORT) return vector.remove(0);
  const { links, layout } = vector;
  const { numbers, refs } = layout.shape;
  const record = links && (vector.refs[0] as LoftRecord);
  if (record) links.drop(record, 0);
  blankStalePositions(vector);
  if (numbers > 0) vector.numbers = slide(vector, typedNumbersOf(vector), numbers);
  if (vector.wide) vector.wide = slide(vector, vector.wide, numbers * 2);
  if (refs > 0) {
    const ring = ringOf(vector);
    ring.empty(0);
    ring.turn(refs);
  }
  vector.length--;
  if (record) links.fillVacancies([record]);
}

/** Moves the last element to the front. */
export function raiseLast(vector: Vector): void {
  if (vector.length <= SHORT) return vector.rotate(0);
  if (vector.length >= vector.capacity) vector.grow();
  blankStalePositions(vector);
  const { length } = vector;
  const { numbers, refs } = vector.layout.shape;
  const raise = <Cells extends TypedNumbers>(cells: Cells, stride: number): Cells => {
    const moved = slide(vector, cells, -stride);
    moved.copyWithin(0, length * stride, (length + 1) * stride);
    return moved;
  };
  if (numbers > 0) vector.numbers = raise(typedNumbersOf(vector), numbers);
  if (vector.wide) vector.wide = raise(vector.wide, numbers * 2);
  blankNumbers(vector, length, length + 1);
  if (refs === 0) return;
  const ring = ringOf(vector);
  ring.turn(-refs);
  ring.copyWithin(0, length * refs, refs);
  ring.empty(length);
}
