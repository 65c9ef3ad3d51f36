/**
 * Adds and removes at the front of a vector in amortised constant time, by moving where its storage starts. The capacity
 * stays the same. The positions past the end move along, so they are all made blank: then an old view cannot tell.
 */
import type { ArrayKind, TypedNumbers } from "./array-kind.js";
import { newBuffer } from "./cells.js";
import type { Vector } from "./vector.js";

/** Up to this length it is cheaper to move the elements. */
export const SHORT = 32;

/** V8 moves up to this many numbers in less time than it takes to make a typed array that starts elsewhere. */
export const FEW_NUMBERS = 1024;

/** Buffers with spare room on both sides of the one array that uses them. */
const roomy = new WeakSet<ArrayBufferLike>();

/** The same number of cells, starting `by` further on. Running out of room costs one copy per half a length. */
function slide<Cells extends TypedNumbers>({ layout }: Vector, cells: Cells, by: number): Cells {
  const Typed = cells.constructor as ArrayKind["Typed"];
  const { BYTES_PER_ELEMENT: size, length } = cells;
  if (length <= FEW_NUMBERS) {
    cells.copyWithin(Math.max(0, -by), Math.max(0, by));
    for (let index = length - by; index < length; index++) cells[index] = 0;
    return cells;
  }
  let { buffer, byteOffset } = cells;
  if (!roomy.has(buffer) || byteOffset + by * size < 0 || byteOffset + (by + length) * size > buffer.byteLength) {
    const margin = (length >> 1) + Math.abs(by);
    buffer = newBuffer(layout, (length + 2 * margin) * size);
    byteOffset = margin * size;
    new Typed(buffer, byteOffset, length).set(cells);
    roomy.add(buffer);
  }
  const moved = new Typed(buffer, byteOffset + by * size, length) as Cells;
  for (let index = length - by; index < length; index++) moved[index] = 0;
  return moved;
}

/** Lets the references start one element further on, or back. */
function slideRefs(vector: Vector, direction: 1 | -1): void {
  const { refs, refStart, length, capacity } = vector;
  const stride = vector.layout.shape.refs;
  const count = capacity * stride;
  const start = refStart + direction * stride;
  if (start < 0 || start + count > refs.length) {
    const margin = ((capacity >> 1) + 1) * stride;
    vector.refs = new Array<unknown>(count + 2 * margin);
    vector.refStart = margin;
    for (let index = 0; index < count; index++) vector.refs[margin + index] = refs[refStart + index];
    // A position that was never used may come round to where an old view still reads.
    vector.emptyRefs(length, capacity);
  }
  // What leaves the vector must not be kept alive.
  const leaving = vector.refStart + (direction > 0 ? 0 : count - stride);
  for (let index = leaving; index < leaving + stride; index++) vector.refs[index] = undefined;
  vector.refStart += direction * stride;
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

/** Removes the first element from this vector alone. */
export function dropFront(vector: Vector): void {
  const { numbers, refs } = vector.layout.shape;
  blankStalePositions(vector);
  if (numbers > 0) vector.numbers = slide(vector, vector.typedNumbers(), numbers);
  if (vector.wide) vector.wide = slide(vector, vector.wide, numbers * 2);
  if (refs > 0) {
    slideRefs(vector, 1);
    vector.emptyRefs(vector.capacity - 1, vector.capacity);
  }
  vector.length--;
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
  if (numbers > 0) vector.numbers = raise(vector.typedNumbers(), numbers);
  if (vector.wide) vector.wide = raise(vector.wide, numbers * 2);
  blankNumbers(vector, length, length + 1);
  if (refs === 0) return;
  slideRefs(vector, -1);
  for (let index = vector.refStart; index < vector.refStart + refs; index++)
    vector.refs[index] = vector.refs[index + length * refs];
  vector.emptyRefs(length, length + 1);
}
