import { DOUBLES, NO_NUMBERS, type Numbers, PLAIN_DOUBLES, PLAIN_NUMBERS } from "./array-kind.js";
import { Failure } from "./failure.js";
import { fromBits, type Integer, NULL, type Wide } from "./integer.js";
import type { Collection } from "./keyed.js";
import type { Layout } from "./layout.js";
import { hasLinks, type Links } from "./linked.js";
import type { LoftRecord, Shape } from "./shape.js";

const MAX_LENGTH = 2 ** 31 - 1;
/** In numbers and references. A loop may fail long before it has made as many as it was going to. */
const MOST_EXPECTED = 2 ** 22;
/** Smaller arrays are cheaper to copy to another thread than to share. */
const SHARED_BYTES = 2048;

const NO_REFS: unknown[] = [];
/** Holds the numbers of one element while the others move. */
const SET_ASIDE: number[] = NO_NUMBERS.slice();

/** Where a vector's numbers are. */
type NumberCells = Pick<Vector, "numbers" | "wide">;

/**
 * A view names a position, and may outlive the element there. So a position that has had an element stays valid
 * storage of its own, whose content never depends on the capacity: it keeps its numbers, and its references are
 * emptied. Only a last element that is removed keeps those too.
 */
export class Vector {
  declare length: number;
  /** Never shrinks. -1 marks a null vector. */
  declare capacity: number;
  /** The positions from `length` up to this one may still hold what a removed element had. */
  declare staleUntil: number;
  declare numbers: Numbers;
  declare refs: unknown[];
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
    this.wide = undefined;
    this.links = undefined;
    this.layout = layout;
  }

  get isNull(): boolean {
    return this.capacity < 0;
  }

  grow(): void {
    this.reserve(this.length < 4 ? 4 : Math.max(this.length + 1, Math.min(this.length * 2, MAX_LENGTH)));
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
    const { numbers, refs, isPacked } = this.layout.shape;
    if (capacity * Math.max(numbers, refs) > MAX_LENGTH)
      throw new Failure(`out of memory: a vector cannot hold ${capacity} elements`);
    if (numbers > 0) {
      const old = this.numbers;
      this.numbers = this.#newNumbers(capacity * numbers);
      const kept = isPacked ? Math.max(this.capacity, 0) : this.length;
      copyNumbers(old, 0, this.numbers, 0, kept * numbers);
      const { wide } = this;
      if (wide) this.addWideTable().set(wide);
    }
    if (refs > 0) this.#growRefs(capacity * refs);
    this.capacity = capacity;
  }

  #growRefs(count: number): void {
    const old = this.refs;
    const refs = new Array<unknown>(count);
    for (let index = 0; index < old.length; index++) refs[index] = old[index];
    this.refs = refs;
  }

  #newNumbers(count: number): Numbers {
    const { arrayKind, shape } = this.layout;
    const { zeros, Typed } = arrayKind;
    return count <= (arrayKind === DOUBLES && !shape.isShared ? PLAIN_DOUBLES : PLAIN_NUMBERS)
      ? zeros.slice(0, count)
      : new Typed(this.#buffer(count * Typed.BYTES_PER_ELEMENT));
  }

  #buffer(bytes: number): ArrayBufferLike {
    const { memory, shape } = this.layout;
    return memory.reserve(bytes, shape.isShared && bytes >= SHARED_BYTES)
      ? new SharedArrayBuffer(bytes)
      : new ArrayBuffer(bytes);
  }

  addWideTable(): Int32Array {
    this.wide = new Int32Array(this.#buffer(this.numbers.length * 8));
    return this.wide;
  }

  /** The element at a valid position, as a program would read it. */
  at(position: number): unknown {
    const { shape, element } = this.layout;
    if (shape.isPacked) return new element.View(this, position * shape.numbers, position * shape.refs);
    if (shape.refs > 0) return this.refs[position];
    const { kind: name } = element.shape;
    if (name === "integer") return loadInteger(this, position);
    return name === "boolean" ? this.numbers[position] !== 0 : this.numbers[position];
  }

  /** Moves a value that nothing else holds into an element that has none yet. */
  initialise(position: number, value: unknown): void {
    const { shape, element } = this.layout;
    if (shape.isPacked) element.init(this.at(position) as LoftRecord, value as LoftRecord);
    else if (shape.refs > 0) this.refs[position] = value;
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
    if (this.length > 0) copy.append(this);
    return copy;
  }

  /** Appends copies of the source's elements; the source may be this vector. */
  append(source: Vector | Collection): void {
    const count = source.length;
    const { shape, element } = this.layout;
    if (this.length + count > this.capacity) this.reserve(Math.max(this.length + count, this.length * 2));
    // Collections that share records must be copied together, not one reference at a time.
    if (!(source instanceof Vector) || this.links || source.layout !== this.layout || hasLinks(element))
      return this.#pushCopies(source.records());
    this.#moveNumbers(source, 0, this.length, count);
    const owners = ownersOfRefs(shape, element);
    for (let from = 0, to = this.length * shape.refs; from < count * shape.refs; from++, to++) {
      const ref = source.refs[from];
      this.refs[to] = typeof ref === "object" && ref !== null ? owners[from % shape.refs].copyOf(ref) : ref;
    }
    this.length += count;
  }

  /** All are copied before any is added, since this vector may lie in one of them. */
  #pushCopies(values: readonly unknown[]): void {
    for (const copy of values.map((value) => this.layout.element.copyOf(value))) this.pushLinked(copy as LoftRecord);
  }

  #moveNumbers(source: NumberCells, from: number, to: number, count: number): void {
    const stride = this.layout.shape.numbers;
    copyNumbers(source.numbers, from * stride, this.numbers, to * stride, count * stride);
    if (source.wide)
      (this.wide ?? this.addWideTable()).set(
        source.wide.subarray(from * stride * 2, (from + count) * stride * 2),
        to * stride * 2,
      );
    else this.wide?.fill(0, to * stride * 2, (to + count) * stride * 2);
  }

  /** Becomes what `source` is. Nothing else may hold the source. */
  takeOver(source: Vector): void {
    this.#shorten(source.length);
    this.links?.noteReplacement();
    if (source.capacity < this.capacity) this.#movePositions(source, 0, source.length);
    else {
      const { numbers, wide, refs, capacity } = this;
      this.numbers = source.numbers;
      this.refs = source.refs;
      this.wide = source.wide;
      this.capacity = Math.max(source.capacity, 0);
      this.staleUntil = this.capacity;
      if (this.layout.shape.isPacked && capacity > source.length)
        this.#movePositions({ numbers, wide, refs }, source.length, capacity);
    }
    this.length = source.length;
  }

  #movePositions(source: NumberCells & Pick<Vector, "refs">, from: number, to: number): void {
    const stride = this.layout.shape.refs;
    this.#moveNumbers(source, from, from, to - from);
    for (let index = from * stride; index < to * stride; index++) this.refs[index] = source.refs[index];
  }

  /** Lets go of the elements from `length` on, and of what they held. */
  #shorten(length: number): void {
    if (length >= this.length) return;
    this.emptyRefs(length, this.length);
    this.#setShorterLength(length);
  }

  #setShorterLength(length: number): void {
    if (this.length > this.staleUntil) this.staleUntil = this.length;
    this.length = length;
  }

  /** Leaves values that an old view can still read. Each collection is a new one, since the view may add to it. */
  emptyRefs(from: number, to: number): void {
    const { shape, element } = this.layout;
    if (shape.refs === 0) return;
    const { refs } = this;
    if (!shape.isPacked) {
      // No view names such a position, so one value serves all.
      const filler = element.nullValue();
      for (let index = from; index < to; index++) refs[index] = filler;
      return;
    }
    const owners = ownersOfRefs(shape, element);
    for (let index = from * shape.refs; index < to * shape.refs; index++)
      refs[index] = owners[index % shape.refs].nullValue();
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
    const record = this.refs[position] as LoftRecord;
    links.drop(record, position);
    this.#removeAt(position);
    links.fillVacancies([record]);
  }

  /** Where a record that is held by reference is, or -1. Nulls are all one object, so `likely` is tried first. */
  positionOf(record: LoftRecord, likely = 0): number {
    if (likely < this.length && this.refs[likely] === record) return likely;
    for (let position = 0; position < this.length; position++) if (this.refs[position] === record) return position;
    return -1;
  }

  /** Removes this very record from this vector alone, if it is there. */
  delete(record: LoftRecord, likely?: number): void {
    const position = this.positionOf(record, likely);
    if (position >= 0) this.#removeAt(position);
  }

  #removeAt(position: number): void {
    const last = this.length - 1;
    this.#setShorterLength(last);
    if (position === last) return;
    const { refs } = this;
    const stride = this.layout.shape.refs;
    this.#moveNumbers(this, position + 1, position, last - position);
    for (let index = position * stride; index < last * stride; index++) refs[index] = refs[index + stride];
    this.emptyRefs(last, last + 1);
  }

  /** Moves the last element to `position`, and those from there on one place up. */
  rotate(position: number): void {
    const last = this.length - 1;
    if (position >= last) return;
    const { numbers, refs } = this.layout.shape;
    copyNumbers(this.numbers, last * numbers, SET_ASIDE, 0, numbers);
    const held = { numbers: SET_ASIDE, wide: this.wide?.slice(last * numbers * 2, this.length * numbers * 2) };
    this.#moveNumbers(this, position, position + 1, last - position);
    this.#moveNumbers(held, 0, position, 1);
    for (let column = 0; column < refs; column++) this.#raiseRef(column, position, last);
  }

  #raiseRef(column: number, position: number, last: number): void {
    const { refs } = this;
    const stride = this.layout.shape.refs;
    const raised = refs[last * stride + column];
    for (let at = last; at > position; at--) refs[at * stride + column] = refs[(at - 1) * stride + column];
    refs[position * stride + column] = raised;
  }

  reverse(): void {
    const { numbers, refs } = this.layout.shape;
    reverseRows(this.numbers, numbers, this.length);
    reverseRows(this.refs, refs, this.length);
    if (this.wide) reverseRows(this.wide, numbers * 2, this.length);
  }

  pushLinked(record: LoftRecord): void {
    if (this.links) this.links.add(record);
    else this.push(record);
  }

  replaceLinked(position: number, value: LoftRecord): void {
    if (position < 0) return;
    const record = this.refs[position] as LoftRecord;
    const { element } = this.layout;
    if (record === element.missing || value === element.missing) {
      this.refs[position] = value;
      this.links?.exchange?.(position, record, value);
    } else if (this.links) this.links.overwrite(record, value);
    else element.assign(record as never, value as never);
  }
}

function copyNumbers(source: Numbers, from: number, target: Numbers, to: number, count: number): void {
  if (count > 32 && !Array.isArray(source) && !Array.isArray(target))
    target.set(source.subarray(from, from + count), to);
  else if (source === target && to > from)
    for (let index = count - 1; index >= 0; index--) target[to + index] = source[from + index];
  else for (let index = 0; index < count; index++) target[to + index] = source[from + index];
}

function reverseRows(cells: { [index: number]: unknown }, stride: number, rows: number): void {
  for (let low = 0, high = (rows - 1) * stride; low < high; low += stride, high -= stride) {
    for (let column = 0; column < stride; column++) {
      const held = cells[low + column];
      cells[low + column] = cells[high + column];
      cells[high + column] = held;
    }
  }
}

const refOwners = new WeakMap<Layout, Layout[]>();

/** The layout of each reference of an element. */
export function ownersOfRefs({ isPacked }: Shape, element: Layout): Layout[] {
  if (!isPacked) return [element];
  let owners = refOwners.get(element);
  if (!owners) {
    const isRef = ({ shape }: Layout): boolean =>
      ["text", "vector", "keyed", "record", "function"].includes(shape.kind);
    const flatten = (record: Layout): Layout[] =>
      record.slots.flatMap((slot, index) => {
        if (record.shape.slots[index].isInline) return flatten(slot);
        return isRef(slot) ? [slot] : [];
      });
    owners = flatten(element);
    refOwners.set(element, owners);
  }
  return owners;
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
