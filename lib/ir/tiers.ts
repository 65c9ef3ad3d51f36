/** What the interpreter and the compiler know of each other. */
import type { Block, Edge, Func, Value } from "./ir.js";

/** One loop as a JavaScript function, entered at its header. */
export interface CompiledLoop {
  /** The header's parameters, then the values from before the loop that it uses. */
  readonly inputs: readonly Value[];
  /** Gives the index of the exit taken, then the values of that exit's `outputs`. */
  readonly run: (...inputs: unknown[]) => unknown[];
  /** Tier 0 goes on along `edge`, once it has the values that the loop computed. */
  readonly exits: readonly { readonly edge: Edge; readonly outputs: readonly Value[] }[];
  isValid: boolean;
}

export interface Compiler {
  /** How many calls, or passes of a loop, make code hot. */
  readonly threshold: number;
  /** Replaces the code of the function's routine; false if it will not. */
  compileFunction(func: Func): boolean;
  compileLoop(func: Func, header: Block): CompiledLoop | undefined;
}
