/** What the interpreter and the compiler know of each other. */
import type { Block, Edge, Func, Value } from "./ir.js";

/** A place in one call where tier 0 can take over: before `block.values[index]`, given the `live` values. */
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

  constructor(frames: readonly Frame[], values: readonly unknown[]) {
    this.frames = frames;
    this.values = values;
  }
}

/** One loop as a JavaScript function, entered at its header. */
export interface CompiledLoop {
  /** The header's parameters, then the values from before the loop that it uses. */
  readonly inputs: readonly Value[];
  /** Gives the index of the exit taken, then the values of that exit's `outputs`. */
  readonly run: (...inputs: unknown[]) => unknown[] | Bailout;
  /** Tier 0 goes on along `edge`, once it has the values that the loop computed. */
  readonly exits: readonly { readonly edge: Edge; readonly outputs: readonly Value[] }[];
  isValid: boolean;
}

export interface Compiler {
  /** How many calls, or iterations of a loop, make code hot. */
  readonly threshold: number;
  /** Set by the interpreter: finishes a call that compiled code began, and gives its result. */
  resume?: (bailout: Bailout) => unknown;
  /** Set by the interpreter: a running count. */
  blocksInterpreted?: () => number;
  /** Replaces the code of the function's routine; false if it will not. */
  compileFunction(func: Func): boolean;
  compileLoop(func: Func, header: Block): CompiledLoop | undefined;
}
