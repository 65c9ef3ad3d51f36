/** What the interpreter and the compiler know of each other. */
import type { Block, Edge, Func, Value } from "./ir.js";

/** A place in one call where the interpreter can take over: before `block.values[index]`, given the `live` values. */
export interface Frame {
  readonly func: Func;
  readonly block: Block;
  readonly index: number;
  readonly live: readonly Value[];
}

/** Compiled code that cannot go on. Every frame but the last is just past a call that the next one is in. */
export class Bailout {
  readonly frames: readonly Frame[];
  /** The live values of all the frames, in order. */
  readonly values: readonly unknown[];
  /** Nothing failed: quick code has left at the top of a loop whose alarm has rung. */
  readonly isAlarm: boolean;

  constructor(frames: readonly Frame[], values: readonly unknown[], isAlarm = false) {
    this.isAlarm = isAlarm;
    this.frames = frames;
    this.values = values;
  }
}

/** One optimised loop as a JavaScript function, entered at its header. */
export interface CompiledLoop {
  /** The header's parameters, then the values from before the loop that it uses. */
  readonly inputs: readonly Value[];
  /** Gives the index of the exit taken, then the values of that exit's `outputs`. */
  readonly run: (...inputs: unknown[]) => unknown[] | Bailout;
  /** The interpreter goes on along `edge`, once it has the values that the loop computed. */
  readonly exits: readonly { readonly edge: Edge; readonly outputs: readonly Value[] }[];
}

/** The way into a function's quick code at the top of one loop. */
export interface QuickLoop {
  /** Runs the rest of the call. Gives its result, or a `Bailout`. */
  finish(registers: unknown[]): unknown;
}

export interface Compiler {
  /** Set by the interpreter: finishes a call that compiled code began, and gives its result. */
  resume?: (bailout: Bailout) => unknown;
  /** Set by the interpreter: a running count. */
  blocksInterpreted?: () => number;
  /** A function is about to run for the first time, and needs its alarms. */
  watch(func: Func): void;
  /** The alarm of its entry has rung. Gives whether its routine now has other code. */
  reconsider(func: Func): boolean;
  /** The alarm of a loop has rung. Gives the code to go on in, if there is any. */
  loopCode(func: Func, header: Block): CompiledLoop | QuickLoop | undefined;
}
