/** Sorts a vector of numbers or texts, in the way that suits what it holds. */
import type { Numbers } from "./array-kind.js";
import { compareValues } from "./key-order.js";
import { NULL_TEXT } from "./text.js";
import type { Vector } from "./vector.js";

/** Up to this many, insertion beats a call into V8. */
const FEW = 40;

/** A null text is stored as one that would come after the empty text. */
function sortTexts(texts: unknown[], nullsFirst: boolean): unknown[] {
  if (!nullsFirst || !texts.includes(NULL_TEXT)) return texts.sort();
  return [...texts.filter((text) => text === NULL_TEXT), ...texts.filter((text) => text !== NULL_TEXT).sort()];
}

function insertionSort(numbers: Numbers, length: number): void {
  for (let next = 1; next < length; next++) {
    const number = numbers[next];
    let at = next;
    for (; at > 0 && numbers[at - 1] > number; at--) numbers[at] = numbers[at - 1];
    numbers[at] = number;
  }
}

/**
 * The narrowest typed array whose own order is right for these numbers. There is none for NaN, which stands for null and for wide
 * integers, nor for -0, which has to keep its place among the zeros.
 */
function sorterFor(numbers: Numbers, length: number): typeof Int32Array | typeof Float64Array | undefined {
  let areWords = true;
  for (let position = 0; position < length; position++) {
    const number = numbers[position];
    if (Number.isNaN(number) || Object.is(number, -0)) return undefined;
    if ((number | 0) !== number) areWords = false;
  }
  return areWords ? Int32Array : Float64Array;
}

/** False if they need the general order. */
function sortNumbers({ numbers, length }: Vector): boolean {
  const Sorter = sorterFor(numbers, length);
  if (!Sorter) return false;
  if (length <= FEW) insertionSort(numbers, length);
  else if (Array.isArray(numbers)) {
    const sorted = new Sorter(numbers.slice(0, length)).sort();
    for (let position = 0; position < length; position++) numbers[position] = sorted[position];
  } else if (numbers instanceof Float64Array && Sorter === Int32Array)
    numbers.set(new Int32Array(numbers.subarray(0, length)).sort());
  else numbers.subarray(0, length).sort();
  return true;
}

export function sortVector(vector: Vector, nullsFirst = false): void {
  const { shape, element } = vector.layout;
  if (shape.refs === 0 && sortNumbers(vector)) return;
  const values = vector.values();
  const sorted = element.shape.kind === "text" ? sortTexts(values, nullsFirst) : values.sort(compareValues);
  for (let position = 0; position < sorted.length; position++) vector.initialise(position, sorted[position]);
}
