/**
 * The terms in which an op or a native declares what it does. Whatever needs to know about storage, order or failure
 * learns it from these, and spec/ir/behaviour.spec.ts holds each declaration against the code that it describes.
 */

/** How much of an operand's storage the outcome depends on. */
export type Depth =
  /** At most which variant of object it is, which never changes: a null record, or the function behind a value. */
  | "nothing"
  /** Whether it is the same place as another. */
  | "identity"
  /** The one slot or element that the instruction names. */
  | "slot"
  /** How many elements a collection has, and whether it is null. */
  | "length"
  /** That, and the keys of its records. */
  | "keys"
  /** All that it leads to. */
  | "all"
  /** That, and what a copy of it would lack: its spare room, or the errors of its parse. */
  | "notes";

/** How much of an operand's storage may change. */
export type Change =
  /** The one slot or element that the instruction names. */
  | "slot"
  /** It gains an element that has no value yet. */
  | "length"
  /** It is such an element, and gets its first value. */
  | "blank"
  /** Only its spare room. */
  | "room"
  /** Elements are added to it, or records leave a keyed collection. Those that stay are as they were. */
  | "members"
  /** The record at the position that the next operand gives. */
  | "element"
  /** The elements from the index that the next operand gives. */
  | "tail"
  /** Anything that it owns, though every position goes on existing. */
  | "content"
  /** Anything that it owns. */
  | "all"
  /** It gets the value of the last operand, in place. */
  | "whole"
  /** The same, unless it is an element of a vector. */
  | "wholeUnlessElement";

/** Who holds an operand afterwards. The pointers and function values in one that is only read may be copied anywhere. */
export type Keeper =
  /** The first operand. */
  | "first"
  | "result"
  /** A lock that lasts until the function returns. */
  | "scope"
  /** A lock that lasts until further notice. */
  | "lock"
  /** Something else outside Loft's storage, for good. */
  | "aside";

/** What becomes of one operand. It means nothing for a number or a text. */
export interface Use {
  readonly reads: Depth;
  readonly writes?: Change;
  readonly keptIn?: Keeper;
  /** For what `runs` Loft code: it is the function value, or the next of the arguments. */
  readonly role?: "called" | "passed";
}

/** Where the storage of a result may come from. */
export type Source =
  /** Nothing else holds it. */
  | "fresh"
  /** It is that operand, or stands for it as a cursor does for its collection. */
  | "first"
  | "second"
  /** It lies in the first operand, or is what a slot or element of that leads to. */
  | "part"
  | "constant"
  /** It is the result of the code that was run. */
  | "returned";

export interface Outcome {
  readonly from: readonly Source[];
  /**
   * `never`: it is not null. `itself`: it may be. Otherwise so may any collection inside a fresh result, even where a copy would have
   * an empty one. What the result keeps of its operands does not count.
   */
  readonly nulls?: "never" | "itself";
}

/** Which Loft code is run. */
export type Runs =
  | "callee"
  /** The operand that is `called`. */
  | "value"
  /** The callee, as the chunk of a `par`: with the input, the result, two bounds, and the other `passed` operands. */
  | "work"
  /** The callee, whenever the result is called. The first operand is its environment. */
  | "later"
  /** The callee, the first time only. Nothing that exists already is within its reach. */
  | "once"
  /** Any code at all, with all that the operands lead to. */
  | "anything";

/** State that no Loft value shows. An op that has any stays in its order. */
export type State =
  /** Such as the position of a cursor. Each thread can keep its own. */
  | "private"
  /** It asks the clock, the environment or a file, which any thread may do. */
  | "outside"
  /** It prints or reports, which `par` holds back until its element's turn. */
  | "output"
  /** It parses, and notes what was wrong; or it asks for those notes. Each thread has its own. */
  | "leavesErrors"
  | "asksErrors"
  /** It asks which values are locked. */
  | "locks"
  /** It belongs to the program's thread, so `par` work that uses it stays there. */
  | "thread";

export interface Behaviour {
  readonly operands: readonly Use[];
  /** For the operands past those. */
  readonly others?: Use;
  /** It means nothing for a number or a text. */
  readonly result: Outcome;
  /** Whether it may stop the program, other than by running out of memory. */
  readonly fails: boolean;
  readonly runs?: Runs;
  readonly state?: State;
}

/** What the front end is told by the engine, since it knows neither table. */
export interface Declarations {
  ofOp(name: string): Behaviour;
  ofNative(symbol: string): Behaviour;
}

const ANY_USE: Use = { reads: "notes", writes: "all", keptIn: "aside" };

/** What is assumed where nothing was declared. */
export const EVERYTHING: Behaviour = {
  operands: [],
  result: { from: ["returned"] },
  fails: true,
  runs: "anything",
  state: "thread",
};

export function useOf({ operands, others }: Behaviour, operand: number): Use {
  return operands[operand] ?? others ?? ANY_USE;
}

/** Whether the result is new storage that is sure to have no other name. */
export function isFresh({ from }: Outcome): boolean {
  return from.length === 1 && from[0] === "fresh";
}

/** Whether it overwrites its first operand with its last. */
export function isAssignment({ writes }: Use): boolean {
  return writes === "whole" || writes === "wholeUnlessElement";
}
