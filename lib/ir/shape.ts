/** A type as the IR and the runtime see it: plain data that also says where each part is stored. */
export interface Shape {
  readonly id: number;
  /** `opaque` values, such as cursors, only pass between ops. An iterator is a `function`. */
  readonly kind:
    | "void"
    | "boolean"
    | "integer"
    | "float"
    | "single"
    | "character"
    | "text"
    | "enum"
    | "record"
    | "vector"
    | "keyed"
    | "function"
    | "opaque";
  readonly name: string;
  readonly narrow?: { readonly bytes: number; readonly lowest: number; readonly holdsNull?: boolean };
  /**
   * A `frame` holds variables: a closure's copies, a paused generator, or the cell behind a `&`.
   * A `boolean` is the plain enum that stores a `boolean?`.
   */
  readonly role?: "struct" | "union" | "tuple" | "frame" | "sorted" | "index" | "hash" | "iterator" | "boolean";
  readonly slots: Slot[];
  /** Tag 1 first. A struct has exactly one. */
  readonly variants: Variant[];
  element?: Shape;
  readonly keys: { readonly slot: Slot; readonly descending: boolean }[];
  readonly keyRules?: KeyRules;
  /** How many numbers and references one record, or one element of a vector, takes. */
  numbers: number;
  refs: number;
  /** A vector that holds its records inline, rather than as references. */
  isPacked: boolean;
  /** A vector of records or vectors, any of which may be null. */
  holdsNull: boolean;
  /** A record that keyed collections share with a vector; or a vector of such records. */
  isLinked: boolean;
  /** A record that keyed collections may hold. */
  isKeyed: boolean;
  /** A vector that lists records which belong to someone else. */
  isBorrowed: boolean;
  /** A vector that `par` may read or fill, so its numbers go in shared memory. */
  isShared: boolean;
}

/** What the type of a keyed collection says of its keys, where no code that uses it has a say. */
export interface KeyRules {
  /** Of records that arrive from outside the program with equal keys, the last one stays. */
  readonly isUnique: boolean;
  /** A null text comes before the empty one. */
  readonly nullFirst: boolean;
}

export interface Slot {
  /** The JavaScript property; never a Loft name as written. */
  readonly property: string;
  readonly index: number;
  readonly shape: Shape;
  /** In a struct-enum, a reference that is absent while another variant is held. */
  readonly isOptional: boolean;
  /** Declared with a `?`, or a pointer. A struct in such a slot does not lie inline, since it may be the null record. */
  readonly isNullable: boolean;
  /** A `reference<T>`: it names a record that it does not own, so copies share that record. */
  readonly isPointer: boolean;
  /** A record that lies inline when its owner is packed. */
  readonly isInline: boolean;
  number: number;
  ref: number;
  /** The slots that receive each record added to this one. */
  readonly followers: Slot[];
}

export interface Variant {
  readonly name: string;
  readonly fields: readonly { readonly name: string; readonly slot: Slot }[];
}

let nextId = 0;

export function newShape(kind: Shape["kind"], name: string, extra?: Partial<Shape>): Shape {
  const counts = {
    numbers: 0,
    refs: 0,
    isPacked: false,
    holdsNull: false,
    isLinked: false,
    isKeyed: false,
    isBorrowed: false,
    isShared: false,
  };
  return {
    id: nextId++,
    kind,
    name,
    narrow: undefined,
    role: undefined,
    slots: [],
    variants: [],
    element: undefined,
    keys: [],
    keyRules: undefined,
    ...counts,
    ...extra,
  };
}

const basic = (kind: Shape["kind"]): Shape => newShape(kind, kind);
export const VOID = basic("void");
export const BOOLEAN = basic("boolean");
export const INTEGER = basic("integer");
export const FLOAT = basic("float");
export const SINGLE = basic("single");
export const CHARACTER = basic("character");
export const TEXT = basic("text");
export const OPAQUE = basic("opaque");
/** Every program shares these. */
export const BASIC_SHAPES: readonly Shape[] = [VOID, BOOLEAN, INTEGER, FLOAT, SINGLE, CHARACTER, TEXT, OPAQUE];

/** Whether a value of this shape is kept in a typed array. */
export function isNumber({ kind }: Shape): boolean {
  return (
    kind === "integer" ||
    kind === "float" ||
    kind === "single" ||
    kind === "boolean" ||
    kind === "character" ||
    kind === "enum"
  );
}

/** Whether a value of this shape can lead to storage that may change. */
export function isReference({ kind }: Shape): boolean {
  return kind === "record" || kind === "vector" || kind === "keyed" || kind === "function" || kind === "opaque";
}

export function isCollection({ kind }: Shape): boolean {
  return kind === "vector" || kind === "keyed";
}

export function addSlot(
  owner: Shape,
  name: string,
  shape: Shape,
  { isNullable = false, isPointer = false } = {},
): Slot {
  const index = owner.slots.length;
  const isOptional = owner.role === "union" && isReference(shape);
  const isInline = owner.role === "struct" && !isNullable && (shape.role === "struct" || shape.role === "union");
  const slot = {
    property: `${name.replace(/\W/g, "").replace(/^\d/, "_$&")}_${index}`,
    index,
    shape,
    isOptional,
    isNullable,
    isPointer,
    isInline,
    number: 0,
    ref: 0,
    followers: [],
  };
  owner.slots.push(slot);
  return slot;
}
