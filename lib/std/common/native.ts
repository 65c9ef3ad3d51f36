/** What a native function is. Loft source names one by its symbol, in `#native "symbol"`. */
import type { Layout } from "../../runtime/layout.js";
import type { Routine } from "../../runtime/routine.js";
import type { Runtime } from "./runtime.js";

/** One place in a program that calls a native function. */
export interface CallSite {
  readonly runtime: Runtime;
  readonly parameters: readonly Layout[];
  readonly result: Layout;
  readonly data: unknown;
  readonly routine: Routine | undefined;
  readonly file: string;
  readonly line: number;
  readonly functionName: string;
}

/**
 * Makes the function for one call site. It takes and gives values as the runtime stores them: text as
 * UTF-8 bytes, integers as `Integer`, and a result that nothing else holds.
 */
export type Native = (site: CallSite) => unknown;
export type Natives = Readonly<Record<string, Native>>;
