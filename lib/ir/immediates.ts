/** An instruction's immediate is the operand that is known at compile time. It lies in `data`, and its op says its type. */
import type { State } from "../storage/behaviour.js";
import type { Constant, Func, Value } from "./ir.js";
import type { Slot } from "./shape.js";
import type { Frame } from "./tiers.js";

/** Where in an element of a vector a value lies. */
export interface Offset {
  readonly number: number;
  readonly ref: number;
}

export interface ParConstant {
  /** Another thread may make a second one: that has no effect, and cannot be told from the first. */
  readonly isRepeatable: boolean;
}

/** What the analysis has found out about one `par`. */
export interface ParPlan {
  /** The work may write to what it is given, or needs what cannot travel: it runs on the program's thread alone. */
  readonly isLocal: boolean;
  /** Such a write is an error, so the inputs are locked meanwhile. */
  readonly locksInputs: boolean;
  /** The slots that the work can read; text and collections in other slots are not sent. */
  readonly reads: ReadonlySet<Slot>;
  /** What is reached twice must stay one thing: the work compares records, or closures or pointers may share it. */
  readonly keepsIdentity: boolean;
  /** A result may lead, through a closure or a pointer, to something that the work was given. */
  readonly resultsMayShare: boolean;
  /** The constant collections that it can use, by the function that makes each. */
  readonly constants: ReadonlyMap<Func, ParConstant>;
  /** The symbols of the natives that it can call. */
  readonly natives: ReadonlySet<string>;
  /** The hidden state that it can use. */
  readonly states: ReadonlySet<State>;
  /** Function values that change their own state, so that the order of calls matters. */
  readonly statefulTargets: ReadonlySet<Func>;
}

/** The part of `{value:spec}` that the compiler looks at. The runtime's formatter reads the rest. */
interface Padding {
  readonly fill: string;
  readonly align: string;
  readonly plus: boolean;
  readonly zero: boolean;
  readonly style: string;
}

/**
 * What a caller waives, as bits in one argument after the others. The callee may then skip a copy, but need not: the interpreter
 * never does.
 */
export type Waivers = number;
/** The caller only reads the result, and changes nothing meanwhile that the result could be. */
export const ONLY_READS_RESULT: Waivers = 1;

/** The argument at this position is whole, has no other name, and is not used again. The 31st and later ones have no bit. */
export function givingUp(argument: number): Waivers {
  return argument < 30 ? 2 << argument : 0;
}

export function waiversOf(value: Value): Waivers {
  return (hasOp(value, "call") && value.data) || 0;
}

/** An op that is not listed has no immediate, or one that only the runtime reads. */
interface Immediates {
  const: Constant;
  /** The native function's symbol. */
  native: string;
  /** Lowering says whether the work is allowed to write. The analysis puts its plan in place of that. */
  par: { readonly mayWrite: boolean } | ParPlan;
  format: Padding;
  /** Compiled code may tell the callee which copies it can do without. */
  call: Waivers | undefined;
  /** Outermost call first. */
  checkpoint: readonly Frame[];
  /** Without an offset, the start of the element. */
  "element.get": Offset | undefined;
  "element.set": Offset | undefined;
  "element.view": Offset | undefined;
}

export type Immediate<Name extends Value["op"]> = Name extends keyof Immediates ? Immediates[Name] : unknown;

/** A value whose op is known, and with it the type of its `data`. */
export type ValueOf<Name extends Value["op"]> = Value & { readonly op: Name; data: Immediate<Name> };

export function hasOp<Name extends keyof Immediates>(value: Value, op: Name): value is ValueOf<Name> {
  return value.op === op;
}

/** For a value that can only have this op. */
export function immediateOf<Name extends keyof Immediates>(value: Value, op: Name): Immediate<Name> {
  if (!hasOp(value, op)) throw new Error(`expected ${op}, not ${value.op}`);
  return value.data;
}

export function isElementAccess(value: Value): value is ValueOf<"element.get" | "element.set" | "element.view"> {
  return value.op === "element.get" || value.op === "element.set" || value.op === "element.view";
}

const START: Offset = { number: 0, ref: 0 };

export function offsetOf(value: Value): Offset {
  return (isElementAccess(value) && value.data) || START;
}

export function planOf(par: Value): ParPlan {
  const plan = immediateOf(par, "par");
  if ("mayWrite" in plan) throw new Error("this par has not been planned");
  return plan;
}
