import { NO_NUMBERS, type Numbers, type TypedNumbers } from "./array-kind.js";
import { BLOCK, copyNumbers, newBuffer, newNumbers, newTyped, reverseRows, rotateBlock, rotateCells } from "./cells.js";
import { Failure } from "./failure.js";
import { dropFront, FEW_NUMBERS, SHORT } from "./front.js";
import { fromBits, type Integer, NULL, saturated, type Wide } from "./integer.js";
import type { Collection } from "./keyed.js";
import type { Layout } from "./layout.js";
import type { Links } from "./linked.js";
import type { LoftRecord } from "./shape.js";

const MAX_LENGTH = 2 ** 31 - 1;
/** In numbers and references. A loop may fail long before it has made as many as it was going to. */
const MOST_EXPECTED = 2 ** 22;

const NO_REFS: unknown[] = [];

/** Where a vector's numbers are. */
type NumberCells = Pick<Vector, "numbers" | "wide">;

/**
 * A view names a position, and may outlive the element there. So a position that has had an element stays valid
 * storage of its own, whose content never depends on the capacity: it keeps its numbers, and its references are
 * emptied. Only a last element that is removed keeps those too. Work at the front of a long vector may blank the numbers.
 */
export class Vector {
  declare length: number;
  /** Never shrinks. -1 marks a null vector. */
  declare capacity: number;
  /** The positions from `length` up to this one may still hold what a removed element had. */
  declare staleUntil: number;
  declare numbers: Numbers;
  declare refs: unknown[];
  /** Where the first element's references are. Work at the front moves this instead of them. */
  declare refStart: number;
  /** Where `numbers` holds NaN for an integer, its two halves; zeros, or no table, mean null. */
  declare wide: Int32Array | undefined;
  declare links: Links | undefined;
  declare readonly layout: Layout;

  constructor(layout: Layout) {
    this.length = 0;
    this.capacity = 0;
    this.staleUntil = 0;
    this.numbers = NO_NUMBERS;
    this.refs = NO_REFS;
    this.refStart = 0;
    this.wide = undefined;
    this.links = undefined;
    this.layout = layout;
  }

  get isNull(): boolean {
    return this.capacity < 0;
  }

  grow(): void {
    this.#growTo(this.length + 1);
  }

  /** Single numbers are small, so a short vector of them skips a size. */
  #growTo(needed: number): void {
    const { numbers, refs } = this.layout.shape;
    if (needed <= 4) this.reserve(4);
    else if (needed <= 16 && numbers === 1 && refs === 0) this.reserve(16);
    else this.reserve(Math.max(needed, Math.min(this.length * 2, MAX_LENGTH)));
  }

  /** So many more elements will probably come. A null vector stays null, and NaN says nothing. */
  expect(count: number): void {
    const { length, capacity } = this;
    if (capacity < 0 || !(length + count > capacity)) return;
    const { numbers, refs } = this.layout.shape;
    const wanted = Math.max(length + count, length * 2);
    if (wanted * (numbers + refs) <= MOST_EXPECTED) this.reserve(wanted);
  }

  reserve(capacity: number): void {
    if (capacity <= this.capacity) return;
    const { layout } = this;
    const { numbers, refs, isPacked } = layout.shape;
    if (capacity * Math.max(numbers, refs) > MAX_LENGTH) throw tooLarge(capacity);
    if (numbers > 0) {
      const old = this.numbers;
      this.numbers = newNumbers(layout, capacity * numbers);
      const kept = isPacked ? this.capacity : this.length;
      if (kept > 0) copyNumbers(layout.arrayKind, old, 0, this.numbers, 0, kept * numbers);
      const { wide } = this;
      if (wide) this.addWideTable().set(wide);
    }
    if (refs > 0) this.#growRefs(capacity * refs, this.capacity * refs);
    this.capacity = capacity;
  }

  #growRefs(count: number, kept: number): void {
    const { refs: old, refStart } = this;
    const refs = new Array<unknown>(count);
    for (let index = 0; index < kept; index++) refs[index] = old[refStart + index];
    this.refs = refs;
    this.refStart = 0;
  }

  addWideTable(): Int32Array {
    this.wide = new Int32Array(newBuffer(this.layout, this.numbers.length * 8));
    return this.wide;
  }

  /** From now on its numbers are in a typed array, which V8 can move as a block. */
  typedNumbers(): TypedNumbers {
    const { numbers } = this;
    if (!Array.isArray(numbers)) return numbers;
    const typed = newTyped(this.layout, numbers.length);
    typed.set(numbers);
    this.numbers = typed;
    return typed;
  }

  /** For an empty vector of texts or collections. Nothing else may hold the array. */
  adopt(refs: unknown[]): this {
    this.refs = refs;
    this.length = this.capacity = refs.length;
    return this;
  }

  /** The element at a valid position, as a program would read it. */
  at(position: number): unknown {
    const { shape, element } = this.layout;
    if (shape.isPacked) return new element.View(this, position * shape.numbers, position * shape.refs);
    if (shape.refs > 0) return this.refs[this.refStart + position];
    const { kind: name } = element.shape;
    if (name === "integer") return loadInteger(this, position);
    return name === "boolean" ? this.numbers[position] !== 0 : this.numbers[position];
  }

  /** Moves a value that nothing else holds into an element that has none yet. */
  initialise(position: number, value: unknown): void {
    const { shape, element } = this.layout;
    if (shape.isPacked) element.init(this.at(position) as LoftRecord, value as LoftRecord);
    else if (shape.refs > 0) this.refs[this.refStart + position] = value;
    else if (element.shape.kind === "integer") storeInteger(this, position, value as Integer);
    else this.numbers[position] = Number(value);
  }

  push(value: unknown): void {
    if (this.length >= this.capacity) this.grow();
    this.initialise(this.length++, value);
  }

  values(): unknown[] {
    const values: unknown[] = [];
    for (let position = 0; position < this.length; position++) values.push(this.at(position));
    return values;
  }

  records(): LoftRecord[] {
    return this.values() as LoftRecord[];
  }

  copy(): Vector {
    const copy = new Vector(this.layout);
    if (this.length === 0) return copy;
    copy.reserve(this.length);
    copy.append(this);
    return copy;
  }

  /** Appends copies of the source's elements; the source may be this vector. */
  append(source: Vector | Collection): void {
    const { layout, length } = this;
    const count = source.length;
    if (length + count > this.capacity) this.#makeRoomFor(count);
    // Collections that share records must be copied together, not one reference at a time.
    if (!(source instanceof Vector) || this.links || source.layout !== layout)
      return this.#pushCopies(source.records());
    if (layout.shape.refs > 0) {
      if (layout.refColumns.areLinked) return this.#pushCopies(source.records());
      this.#appendRefs(source, count);
    }
    if (layout.shape.numbers > 0) this.#moveNumbers(source, 0, length, count);
    this.length = length + count;
  }

  /** A null vector that gets nothing becomes an empty one. */
  #makeRoomFor(count: number): void {
    if (this.length === 0) this.reserve(count);
    else this.#growTo(this.length + count);
  }

  #appendRefs({ refs: source, refStart }: Vector, count: number): void {
    const { refs } = this;
    const { owners } = this.layout.refColumns;
    const stride = owners.length;
    const shift = this.refStart + this.length * stride - refStart;
    for (let row = refStart, end = refStart + count * stride; row < end; row += stride) {
      for (let column = 0; column < stride; column++) {
        const ref = source[row + column];
        refs[shift + row + column] = typeof ref === "object" && ref !== null ? owners[column].copyOf(ref) : ref;
      }
    }
  }

  /** All are copied before any is added, since this vector may lie in one of them. */
  #pushCopies(values: readonly unknown[]): void {
    for (const copy of values.map((value) => this.layout.element.copyOf(value))) this.pushLinked(copy as LoftRecord);
  }

  /** Within this vector, only downwards or between ranges that do not overlap. */
  #moveNumbers(source: NumberCells, from: number, to: number, count: number): void {
    const { shape, arrayKind } = this.layout;
    const stride = shape.numbers;
    copyNumbers(arrayKind, source.numbers, from * stride, this.numbers, to * stride, count * stride);
    if (source.wide || this.wide) this.#moveWide(source.wide, from * stride * 2, to * stride * 2, count * stride * 2);
  }

  #moveWide(source: Int32Array | undefined, from: number, to: number, count: number): void {
    if (source) (this.wide ?? this.addWideTable()).set(source.subarray(from, from + count), to);
    else this.wide?.fill(0, to, to + count);
  }

  /** Moves elements to lower positions. The caller has to empty the references of the positions that are left. */
  moveDown(from: number, to: number, count: number): void {
    const { numbers, refs: stride } = this.layout.shape;
    if (count * numbers >= BLOCK) {
      this.typedNumbers().copyWithin(to * numbers, from * numbers, (from + count) * numbers);
      this.wide?.copyWithin(to * numbers * 2, from * numbers * 2, (from + count) * numbers * 2);
    } else if (numbers > 0) this.#moveNumbers(this, from, to, count);
    const { refs, refStart } = this;
    if (from === to + 1 && count * stride >= BLOCK) {
      refs.splice(refStart + (to + count) * stride, 0, ...refs.splice(refStart + to * stride, stride));
      return;
    }
    const distance = (from - to) * stride;
    for (let index = refStart + to * stride, end = index + count * stride; index < end; index++)
      refs[index] = refs[index + distance];
  }

  /** Gives a position past the end the numbers of another. */
  repeatNumbers(from: number, to: number): void {
    if (this.layout.shape.isPacked) this.#moveNumbers(this, from, to, 1);
  }

  /** Becomes what `source` is. Nothing else may hold the source. */
  takeOver(source: Vector): void {
    this.#shorten(source.length);
    this.links?.noteReplacement();
    if (source.capacity < this.capacity) this.#movePositions(source, 0, source.length);
    else {
      const { numbers, wide, refs, refStart, capacity } = this;
      this.numbers = source.numbers;
      this.refs = source.refs;
      this.refStart = source.refStart;
      this.wide = source.wide;
      this.capacity = Math.max(source.capacity, 0);
      this.staleUntil = this.capacity;
      if (this.layout.shape.isPacked && capacity > source.length)
        this.#movePositions({ numbers, wide, refs, refStart }, source.length, capacity);
    }
    this.length = source.length;
  }

  #movePositions(source: NumberCells & Pick<Vector, "refs" | "refStart">, from: number, to: number): void {
    const stride = this.layout.shape.refs;
    this.#moveNumbers(source, from, from, to - from);
    for (let index = from * stride; index < to * stride; index++)
      this.refs[this.refStart + index] = source.refs[source.refStart + index];
  }

  /** Lets go of the elements from `length` on, and of what they held. */
  #shorten(length: number): void {
    if (length >= this.length) return;
    this.emptyRefs(length, this.length);
    this.setShorterLength(length);
  }

  setShorterLength(length: number): void {
    if (this.length > this.staleUntil) this.staleUntil = this.length;
    this.length = length;
  }

  /** Leaves values that an old view can still read. Each collection is a new one, since the view may add to it. */
  emptyRefs(from: number, to: number): void {
    const { shape, element } = this.layout;
    if (shape.refs === 0) return;
    const { refs, refStart } = this;
    if (!shape.isPacked) {
      // No view names such a position, so one value serves all.
      const filler = element.nullValue();
      for (let index = from; index < to; index++) refs[refStart + index] = filler;
      return;
    }
    const { owners } = this.layout.refColumns;
    for (let position = from; position < to; position++)
      for (let column = 0; column < owners.length; column++)
        refs[refStart + position * owners.length + column] = owners[column].nullValue();
  }

  clear(): void {
    const { links } = this;
    if (!links) return this.#shorten(0);
    const lost = this.records();
    links.dropAll();
    this.#shorten(0);
    links.fillVacancies(lost);
  }

  remove(position: number): void {
    if (position < 0) return;
    const { links } = this;
    if (!links) return this.#removeAt(position);
    const record = this.refs[this.refStart + position] as LoftRecord;
    links.drop(record, position);
    this.#removeAt(position);
    links.fillVacancies([record]);
  }

  /** Where a record that is held by reference is, or -1. Nulls are all one object, so `likely` is tried first. */
  positionOf(record: LoftRecord, likely = 0): number {
    if (likely < this.length && this.refs[this.refStart + likely] === record) return likely;
    for (let position = 0; position < this.length; position++)
      if (this.refs[this.refStart + position] === record) return position;
    return -1;
  }

  /** Removes this very record from this vector alone, if it is there. */
  delete(record: LoftRecord, likely?: number): void {
    const position = this.positionOf(record, likely);
    if (position >= 0) this.#removeAt(position);
  }

  #removeAt(position: number): void {
    const last = this.length - 1;
    const { numbers, refs } = this.layout.shape;
    if (position === 0 && (refs > 0 ? last >= SHORT : last * numbers > FEW_NUMBERS)) {
      dropFront(this);
      this.staleUntil = last + 1;
      return this.repeatNumbers(last - 1, last);
    }
    this.setShorterLength(last);
    if (position === last) return;
    this.moveDown(position + 1, position, last - position);
    this.emptyRefs(last, last + 1);
  }

  /** Moves the last element to `position`, and those from there on one place up. */
  rotate(position: number): void {
    const { length, refStart } = this;
    if (position >= length - 1) return;
    const { numbers, refs } = this.layout.shape;
    if ((length - position) * numbers < BLOCK) rotateCells(this.numbers, position * numbers, length * numbers, numbers);
    else rotateBlock(this.typedNumbers(), position * numbers, length * numbers, numbers);
    if (this.wide) rotateBlock(this.wide, position * numbers * 2, length * numbers * 2, numbers * 2);
    const [start, end] = [refStart + position * refs, refStart + length * refs];
    if (end - start < BLOCK) rotateCells(this.refs, start, end, refs);
    else this.refs.splice(start, 0, ...this.refs.splice(end - refs, refs));
  }

  reverse(): void {
    const { numbers, refs } = this.layout.shape;
    reverseRows(this.numbers, 0, numbers, this.length);
    reverseRows(this.refs, this.refStart, refs, this.length);
    if (this.wide) reverseRows(this.wide, 0, numbers * 2, this.length);
  }

  pushLinked(record: LoftRecord): void {
    if (this.links) this.links.add(record);
    else this.push(record);
  }

  replaceLinked(position: number, value: LoftRecord): void {
    if (position < 0) return;
    const record = this.refs[this.refStart + position] as LoftRecord;
    const { element } = this.layout;
    if (record === element.missing || value === element.missing) {
      this.refs[this.refStart + position] = value;
      this.links?.exchange?.(position, record, value);
    } else if (this.links) this.links.overwrite(record, value);
    else element.assign(record as never, value as never);
  }
}

function tooLarge(capacity: number): Failure {
  return new Failure(`out of memory: a vector cannot hold ${capacity} elements`);
}

export function newVector(layout: Layout, capacity: Integer): Vector {
  const vector = new Vector(layout);
  const wanted = saturated(capacity);
  if (wanted > 0) vector.reserve(wanted);
  return vector;
}

export function locate(vector: Vector, index: Integer): number {
  if (typeof index !== "number") return -1;
  const position = index < 0 ? index + vector.length : index;
  return position >= 0 && position < vector.length ? position | 0 : -1;
}

export function loadInteger(vector: Vector, index: number): Integer {
  const number = vector.numbers[index];
  if ((number | 0) === number) return number | 0;
  if (!Number.isNaN(number)) return number;
  const { wide } = vector;
  return wide ? fromBits(wide[2 * index] ^ -2147483648, wide[2 * index + 1]) : NULL;
}

export function storeInteger(vector: Vector, index: number, value: Integer): void {
  if (typeof value === "number") vector.numbers[index] = value;
  else storeBoxed(vector, index, value);
}

function storeBoxed(vector: Vector, index: number, value: Wide): void {
  vector.numbers[index] = Number.NaN;
  if (value === NULL && !vector.wide) return;
  const wide = vector.wide ?? vector.addWideTable();
  wide[2 * index] = value.high ^ -2147483648;
  wide[2 * index + 1] = value.low;
}
