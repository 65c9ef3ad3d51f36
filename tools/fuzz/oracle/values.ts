/**
 * The oracle's values. An integer is a BigInt, a float a number, a text its UTF-8 bytes, a plain enum the name of
 * its variant, and a tuple an array that never changes. Where a type has no null among those, it is `null`.
 */
import type { Func, Statement, Variable } from "../tree/tree.js";
import type { CollectionType, Field, KeyedType, RecordType, Variant } from "../tree/types.js";

export type Value =
  | bigint
  | number
  | boolean
  | string
  | Uint8Array
  | readonly Value[]
  | LoftRecord
  | Collection
  | Closure
  | LoftIterator
  | null;

/** Why an evaluation did not reach its end. */
export class Stop {
  readonly reason: string;
  /** The innermost statement that was running. */
  statement: Statement | undefined;

  constructor(reason: string) {
    this.reason = reason;
  }
}

/** The program fails, with a message that holds the reason. */
export class Failure extends Stop {}

/** The language does not say what happens next. */
export class Open extends Stop {}

/** Nor here, but the program goes on, and does the same in every tier. */
export class Uncertain extends Open {}

/** What a write does to storage while it is held: it `fails`, or the result is `open`. */
export type Hold = "fails" | "open";

/** What can be changed, and so be viewed or locked. */
export class Storage {
  /** Its place has ended, so what a view of it shows is not certain. */
  isGone = false;
  isLocked = false;
  isConstant = false;
  readonly holds: Hold[] = [];
}

export class LoftRecord extends Storage {
  readonly type: RecordType;
  variant: Variant;
  fields = new Map<Field, Value>();
  liesIn: "variable" | "vector" | "elsewhere" = "variable";

  constructor(type: RecordType, variant: Variant) {
    super();
    this.type = type;
    this.variant = variant;
  }
}

/** The elements of a collection, in the order in which they came. Linked fields share one. */
export class Contents extends Storage {
  items: Value[] = [];
  /** The records at positions past the end, which views may still name. */
  vacated: LoftRecord[] = [];
  /** Goes up whenever an element comes, goes or moves. */
  version = 0;
  /** `undefined`: it came from a null collection, and nothing says whether it still is one. */
  isNull: boolean | undefined = false;
  /** Of linked fields: the keyed ones. */
  readonly keyings: KeyedType[] = [];
  /** Of linked fields: records whose key a newer one has taken. */
  readonly shadowed = new Set<LoftRecord>();
}

export class Collection {
  readonly type: CollectionType;
  readonly contents: Contents;
  /** A linked field other than the first. */
  readonly isFollower: boolean;

  constructor(type: CollectionType, shared?: Contents) {
    this.type = type;
    this.contents = shared ?? new Contents();
    this.isFollower = shared !== undefined;
  }
}

/** What a variable holds, and what the rules of binding need to know of how it got that. */
export class Cell {
  value: Value;
  /** It holds a value of its own, not a view. Here and below, `undefined` stands for "not certain". */
  owns: boolean | undefined = false;
  /** A parameter that no longer names what the caller gave. */
  isRebound: boolean | undefined = false;
  /** A closure assigns to it. */
  isShared = false;

  constructor(value: Value) {
    this.value = value;
  }
}

export class Closure {
  readonly func: Func;
  readonly captured: ReadonlyMap<Variable, Cell>;

  constructor(func: Func, captured: ReadonlyMap<Variable, Cell>) {
    this.func = func;
    this.captured = captured;
  }
}

export class LoftIterator {
  readonly steps: Iterator<Value, unknown>;
  isRunning = false;

  constructor(steps: Iterator<Value, unknown>) {
    this.steps = steps;
  }
}

export const NULL_TEXT = Uint8Array.of(0);

export function isTuple(value: Value): value is readonly Value[] {
  return Array.isArray(value);
}

/** For all but collections and booleans. */
export function isNullValue(value: Value): boolean {
  return value === null || Number.isNaN(value) || (value instanceof Uint8Array && value.length === 1 && value[0] === 0);
}

/** The records and collections that a value consists of, itself included. */
export function storageIn(value: Value, found: Storage[] = []): Storage[] {
  if (value instanceof LoftRecord) {
    found.push(value);
    for (const part of value.fields.values()) storageIn(part, found);
  } else if (value instanceof Collection) {
    found.push(value.contents);
    for (const item of value.contents.items) storageIn(item, found);
  } else if (isTuple(value)) for (const member of value) storageIn(member, found);
  return found;
}

/** For integers, texts, booleans and floats. Null comes first. */
export function compare(left: Value, right: Value): number {
  if (left instanceof Uint8Array && right instanceof Uint8Array) return Buffer.compare(left, right);
  if (isNullValue(left) || isNullValue(right)) return Number(isNullValue(right)) - Number(isNullValue(left));
  const [first, second] = [left, right] as bigint[];
  return Number(first > second) - Number(first < second);
}
