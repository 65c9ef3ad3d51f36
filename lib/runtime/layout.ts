/**
 * How values are stored. All memory belongs to V8's collector.
 *
 * Data is a forest: a field or element owns its content, so a store moves in a value that nothing
 * else holds, and the compiler copies first where it has to.
 *
 * A record on its own is an instance of a generated class. In a vector it has no object at all: its
 * numbers lie side by side in one typed array, nested structs inline, and its texts and collections
 * in one plain array. A view, (vector, offsets) behind accessors of the same names, stands for such an
 * element; so it survives growth and names a slot. The null record is a third kind of object, which
 * reads as nulls and ignores writes, so no access needs a null test.
 */

import { type ArrayKind, arrayKindOf } from "./array-kind.js";
import { type Equality, equalityFor } from "./equality.js";
import type { Printer } from "./estree.js";
import { Failure } from "./failure.js";
import { HashCollection } from "./hash.js";
import { fromBigInt, type Integer, NULL } from "./integer.js";
import { keyComparer, keySketcher, sketchIsWhole } from "./key-order.js";
import { Collection } from "./keyed.js";
import { copyLinked, hasLinks } from "./linked.js";
import { isNotedAsElement, wouldBeMisfiled } from "./membership.js";
import { OrderedCollection } from "./ordered.js";
import { generateKeyReader, generateRecordCode, type RecordCode } from "./record-code.js";
import { Closure, Routine } from "./routine.js";
import type { Field, LoftRecord, Shape, Slot } from "./shape.js";
import { decodeText, NULL_TEXT } from "./text.js";
import { newVector, Vector } from "./vector.js";

export interface Memory {
  /** Called before a typed array is made; may throw, or collect garbage. Says whether it may be shared. */
  reserve(bytes: number, wantsShared: boolean): boolean;
}

/** The references that each element of a vector has. */
export interface RefColumns {
  readonly owners: readonly Layout[];
  /** An element holds collections that share their records. */
  readonly areLinked: boolean;
}

const HELD_BY_REFERENCE = ["text", "vector", "keyed", "record", "function"];

function refOwnersIn(record: Layout): Layout[] {
  return record.slots.flatMap((slot, index) => {
    if (record.shape.slots[index].isInline) return refOwnersIn(slot);
    return HELD_BY_REFERENCE.includes(slot.shape.kind) ? [slot] : [];
  });
}

const NULLS: Readonly<Record<string, unknown>> = {
  integer: NULL,
  float: Number.NaN,
  single: Number.NaN,
  boolean: false,
  character: 0,
  enum: 0,
  text: NULL_TEXT,
};

export class Layout {
  readonly shape: Shape;
  readonly memory: Memory;
  /** Of a vector, keyed collection or iterator. */
  element!: Layout;
  readonly slots: Layout[] = [];
  missing: unknown;
  /** This is the layout of a `reference<T>` field, which does not own its record. */
  declare readonly isPointer?: boolean;
  arrayKind!: ArrayKind;
  keyOf!: (record: LoftRecord) => unknown;
  compareKeys!: (a: unknown, b: unknown) => number;
  isWholeSketch!: (sketch: number) => boolean;
  sketchKey!: (key: unknown) => number;
  // These are set once and never overwritten, which lets V8 treat them as constants.
  declare Record: RecordCode["Record"];
  declare View: RecordCode["View"];
  declare init: RecordCode["init"];
  declare valuesOf: RecordCode["valuesOf"];
  declare copy: (value: never) => unknown;
  declare assign: (to: never, from: never) => void;

  readonly print: () => Printer;
  private knownRefColumns: RefColumns | undefined = undefined;

  constructor(shape: Shape, memory: Memory, print: () => Printer) {
    this.shape = shape;
    this.memory = memory;
    this.print = print;
  }

  /** Made when code that compares is first linked. */
  get equals(): Equality {
    return equalityFor(this, this.print());
  }

  /** Of a vector. Found on first use, since the layouts of a recursive type are completed in no fixed order. */
  get refColumns(): RefColumns {
    return this.knownRefColumns ?? this.findRefColumns();
  }

  private findRefColumns(): RefColumns {
    const { shape, element } = this;
    this.knownRefColumns = { owners: shape.isPacked ? refOwnersIn(element) : [element], areLinked: hasLinks(element) };
    return this.knownRefColumns;
  }

  nullValue(): unknown {
    const { kind } = this.shape;
    if (kind !== "vector") return kind === "keyed" ? Object.assign(this.create(0), { isNull: true }) : this.missing;
    const vector = new Vector(this);
    vector.capacity = -1;
    return vector;
  }

  /** What a slot holds while it is not in use. */
  blank(): unknown {
    const { kind } = this.shape;
    if (kind === "text") return "";
    if (kind === "boolean") return false;
    return kind in NULLS ? 0 : null;
  }

  create(capacity: Integer): Vector | Collection {
    const { kind, role } = this.shape;
    if (kind === "keyed") return role === "hash" ? new HashCollection(this) : new OrderedCollection(this);
    return newVector(this, capacity);
  }

  copyOf(value: unknown): unknown {
    return this.copy(value as never);
  }

  /** A record of the variant with that tag, or a struct, from its fields in order. */
  build(tag: number, fieldValue: (field: Field, layout: Layout, position: number) => unknown): LoftRecord {
    const values = this.slots.map((layout) => layout.blank());
    const isUnion = this.shape.role === "union";
    if (isUnion) values[0] = tag;
    this.shape.variants[isUnion ? tag - 1 : 0]?.fields.forEach((field, position) => {
      values[field.slot.index] = fieldValue(field, this.slots[field.slot.index], position);
    });
    return new this.Record(...values);
  }

  /** The variant that a record holds; undefined for an empty struct-enum. */
  variantOf(record: LoftRecord): Shape["variants"][number] | undefined {
    const { role, variants, slots } = this.shape;
    return variants[role === "union" ? (record[slots[0].property] as number) - 1 : 0];
  }

  tagOf(name: string): number {
    const wanted = decodeText(name);
    return this.shape.variants.findIndex((variant) => variant.name === wanted) + 1;
  }

  storedNull(): LoftRecord {
    if (this.shape.role === "union") return this.build(0, () => null);
    throw new Failure(
      `cannot store a null ${this.shape.name} in a field or collection`,
      "Test the record first, or give a fallback with `??`.",
    );
  }

  /** Identity: the same object, or views of the same place. */
  isSame(a: LoftRecord, b: LoftRecord): boolean {
    return (
      a === b ||
      (a instanceof this.View &&
        b instanceof this.View &&
        a.vector === b.vector &&
        a.number === b.number &&
        a.ref === b.ref)
    );
  }

  /** For a record with references: it is the view of an element that has gone, whose collections read as null. */
  isPastTheEnd(record: LoftRecord): boolean {
    return record instanceof this.View && record.ref >= record.vector.length * record.vector.layout.shape.refs;
  }

  isNull(value: unknown): boolean {
    if (value instanceof Vector || value instanceof Collection) return value.isNull;
    return value === this.missing || value === null;
  }

  /** Assigns in place, where views see it, unless one side is null. Gives the one that then holds the value. */
  assignNullable(to: unknown, from: unknown): unknown {
    if (this.isNull(to) || this.isNull(from)) return from;
    this.assign(to as never, from as never);
    return to;
  }

  /** This layout for a place whose content is copied in a way of its own. */
  copyingWith(copy: (value: unknown) => unknown): Layout {
    const create = (capacity: Integer): unknown => this.create(capacity);
    const nullValue = (): unknown => this.nullValue();
    return Object.create(this, { copy: { value: copy }, create: { value: create }, nullValue: { value: nullValue } });
  }

  /** Gives the record that holds the new value: `to` if it could be changed in place, else `from`. */
  replace(to: LoftRecord, from: LoftRecord, changesElements: boolean): LoftRecord {
    if (to === this.missing || wouldBeMisfiled(to, from)) return from;
    if (!changesElements && (to instanceof this.View || isNotedAsElement(to))) return from;
    this.assign(to as never, from as never);
    return to;
  }
}

/** The layouts of one running program. */
export class Layouts {
  readonly #byShape = new Map<Shape, Layout>();
  readonly #print: () => Printer;
  readonly #memory: Memory;

  constructor(print: () => Printer, memory: Memory) {
    this.#print = print;
    this.#memory = memory;
  }

  of(shape: Shape): Layout {
    const known = this.#byShape.get(shape);
    if (known) return known;
    const layout = new Layout(shape, this.#memory, this.#print);
    this.#byShape.set(shape, layout);
    if (shape.element) layout.element = this.#ofPlace(shape.element, { isNullable: shape.holdsNull, isPointer: false });
    for (const slot of shape.slots) layout.slots.push(this.#ofPlace(slot.shape, slot));
    if (shape.kind === "record") this.#completeRecord(layout);
    else if (shape.kind === "vector" || shape.kind === "keyed") this.#completeCollection(layout);
    else {
      layout.missing = shape.kind === "function" ? missingClosure(layout) : NULLS[shape.kind];
      layout.copy = (value) => value;
    }
    return layout;
  }

  #ofPlace(shape: Shape, { isNullable, isPointer }: Pick<Slot, "isNullable" | "isPointer">): Layout {
    const layout = this.of(shape);
    if (isPointer)
      return Object.assign(
        layout.copyingWith((record) => record),
        { isPointer },
      );
    if (!isNullable || (shape.kind !== "vector" && shape.kind !== "keyed")) return layout;
    return layout.copyingWith((value) => (layout.isNull(value) ? layout.nullValue() : layout.copyOf(value)));
  }

  /** The run-time value of one of the IR's constants. */
  constant(data: unknown, shape: Shape): unknown {
    if (typeof data === "bigint") return fromBigInt(data);
    return data === null ? this.of(shape).missing : (data ?? null);
  }

  #completeRecord(layout: Layout): void {
    class Missing {}
    for (const { property, index } of layout.shape.slots) {
      Object.defineProperty(Missing.prototype, property, {
        get: () => layout.slots[index].nullValue(),
        set: () => undefined,
      });
    }
    layout.missing = new Missing();
    const code = generateRecordCode(this.#print(), layout);
    const isLinked = layout.shape.slots.some(({ followers }) => followers.length > 0);
    layout.copy = isLinked ? (record: LoftRecord) => copyLinked(layout, record) : code.copy;
    layout.assign = code.assign;
    layout.Record = code.Record;
    layout.View = code.View;
    layout.init = code.init;
    layout.valuesOf = code.valuesOf;
  }

  #completeCollection(layout: Layout): void {
    const { shape } = layout;
    if (shape.kind === "vector") layout.arrayKind = arrayKindOf(shape);
    else {
      layout.keyOf = generateKeyReader(this.#print(), shape);
      layout.compareKeys = keyComparer(shape);
      layout.isWholeSketch = sketchIsWhole(shape);
      layout.sketchKey = keySketcher(shape);
    }
    layout.copy = (collection: Vector | Collection) => collection.copy();
    layout.assign = (to: Vector | Collection, from: Vector | Collection) => {
      if (to.links === undefined) return to.takeOver(from as never);
      to.clear();
      for (const record of from.records()) to.pushLinked(record);
    };
  }
}

function missingClosure({ shape, element }: Layout): Closure {
  const code = (): unknown => {
    if (shape.role === "iterator") return element.nullValue();
    throw new Failure("call of a null function value");
  };
  return new Closure(new Routine(-1, code), { done_0: true });
}
