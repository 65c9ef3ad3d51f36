/**
 * Makes, copies and moves the arrays behind a vector. V8 learns which kinds of array each function meets, and one that meets
 * all six is many times slower. So plain integers, plain doubles and the rest each have a loop of their own.
 */
import {
  type ArrayKind,
  DOUBLES,
  NO_NUMBERS,
  type Numbers,
  PLAIN_DOUBLES,
  PLAIN_NUMBERS,
  type TypedNumbers,
} from "./array-kind.js";
import type { Layout } from "./layout.js";

/** Smaller arrays are cheaper to copy to another thread than to share. */
const SHARED_BYTES = 2048;
/** From this many cells on, a call into V8 beats a loop. */
export const BLOCK = 32;
/** Holds the numbers of one element while the others move. */
const SET_ASIDE: number[] = NO_NUMBERS.slice();

export function newBuffer({ memory, shape }: Layout, bytes: number): ArrayBufferLike {
  return memory.reserve(bytes, shape.isShared && bytes >= SHARED_BYTES)
    ? new SharedArrayBuffer(bytes)
    : new ArrayBuffer(bytes);
}

// Optimised code allocates a literal in line, where `slice` is a call. A literal of constants would be copied at the first write.
function fewIntegers(count: number, zero: number): number[] {
  return count <= 4 ? [zero, 0, 0, 0] : [zero, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
}

function fewDoubles(count: number): number[] {
  // The half makes it an array of doubles.
  const zeros = count <= 4 ? [0.5, 0, 0, 0] : [0.5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
  zeros[0] = 0;
  return zeros;
}

export function newTyped(layout: Layout, count: number): TypedNumbers {
  const { Typed } = layout.arrayKind;
  return new Typed(newBuffer(layout, count * Typed.BYTES_PER_ELEMENT));
}

/** At least `count` zeros. */
export function newNumbers(layout: Layout, count: number): Numbers {
  const { arrayKind } = layout;
  if (count <= 4 || (count > 10 && count <= 16))
    return arrayKind.isOfDoubles ? fewDoubles(count) : fewIntegers(count, 0);
  const most = arrayKind === DOUBLES && !layout.shape.isShared ? PLAIN_DOUBLES : PLAIN_NUMBERS;
  return count <= most ? arrayKind.zeros.slice(0, count) : newTyped(layout, count);
}

function copyIntegers(integers: number[], from: number, target: number[], to: number, count: number): void {
  for (let index = 0; index < count; index++) target[to + index] = integers[from + index];
}

function copyDoubles(doubles: number[], from: number, target: number[], to: number, count: number): void {
  for (let index = 0; index < count; index++) target[to + index] = doubles[from + index];
}

function copyWithTyped(source: Numbers, from: number, target: Numbers, to: number, count: number): void {
  if (count < BLOCK || Array.isArray(target))
    for (let index = 0; index < count; index++) target[to + index] = source[from + index];
  else if (source.length === count) target.set(source, to);
  else target.set(Array.isArray(source) ? source.slice(from, from + count) : source.subarray(from, from + count), to);
}

/** Within one array, only downwards or between ranges that do not overlap. */
export function copyNumbers(
  kind: ArrayKind,
  source: Numbers,
  from: number,
  target: Numbers,
  to: number,
  count: number,
): void {
  if (!Array.isArray(source) || !Array.isArray(target)) copyWithTyped(source, from, target, to, count);
  else if (kind.isOfDoubles) copyDoubles(source, from, target, to, count);
  else copyIntegers(source, from, target, to, count);
}

/** Moves the last `stride` cells before `end` to `start`, and the others up. */
export function rotateCells(cells: { [index: number]: unknown }, start: number, end: number, stride: number): void {
  for (let column = 0; column < stride; column++) {
    let at = end - stride + column;
    const raised = cells[at];
    for (; at >= start + stride; at -= stride) cells[at] = cells[at - stride];
    cells[at] = raised;
  }
}

/** The same as `rotateCells`, for many. */
export function rotateBlock(cells: TypedNumbers, start: number, end: number, stride: number): void {
  for (let column = 0; column < stride; column++) SET_ASIDE[column] = cells[end - stride + column];
  cells.copyWithin(start + stride, start, end - stride);
  for (let column = 0; column < stride; column++) cells[start + column] = SET_ASIDE[column];
}

export function reverseRows(cells: { [index: number]: unknown }, start: number, stride: number, rows: number): void {
  for (let low = start, high = start + (rows - 1) * stride; low < high; low += stride, high -= stride) {
    for (let column = 0; column < stride; column++) {
      const held = cells[low + column];
      cells[low + column] = cells[high + column];
      cells[high + column] = held;
    }
  }
}
