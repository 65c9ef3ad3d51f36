import type { Layout } from "../runtime/layout.js";
import type { Routine } from "../runtime/routine.js";
import type { Functions, PackingRules } from "./packing.js";

/** One `par` in a program, as any thread sees it. */
export interface ParLoop {
  /** Takes the input, the results, a range of positions, and the extra arguments. */
  readonly chunk: Routine;
  readonly input: Layout;
  readonly results: Layout;
  readonly extras: readonly Layout[];
  readonly rules: PackingRules;
  /** The work may print or log, so each chunk reports even when it has nothing else to say. */
  readonly hasEffects: boolean;
}

/** What `par` needs from the engine of the thread that it runs on. */
export interface ParEngine extends Functions {
  elapsed(): number;
  /** Runs `work`, adding what it would do to the outside world to `held` instead. */
  holdEffects(held: unknown[], work: () => void): void;
  perform(effect: unknown): void;
  exportContext(): unknown;
  importContext(context: unknown): void;
  /** A failure as plain data. */
  exportFailure(thrown: unknown): unknown;
}

/** Results travel whole, and nothing in them is shared but the records of linked collections. */
export const RESULT_RULES: PackingRules = { keepsIdentity: false };
