import type { Layout } from "../runtime/layout.js";
import type { Routine } from "../runtime/routine.js";
import type { Functions, PackingRules } from "./packing.js";
import type { Interrupter } from "./pool.js";

/** A constant collection that lanes get from the program's thread, as they do an extra argument. */
export interface SentConstant {
  readonly layout: Layout;
  /** Undefined until it has been made. */
  value: unknown;
  beforeMaking: (() => void) | undefined;
}

/** One `par` in a program, as any thread sees it. */
export interface ParLoop {
  /** Takes the input, the results, a range of positions, and the extra arguments. */
  readonly chunk: Routine;
  readonly input: Layout;
  readonly results: Layout;
  readonly extras: readonly Layout[];
  readonly rules: PackingRules;
  /** All that the work can use; and of those, the ones that a lane cannot make for itself unnoticed. */
  readonly constants: readonly SentConstant[];
  readonly unrepeatableConstants: readonly SentConstant[];
  /** A result may lead, through a closure or a pointer, to something that the work was given. */
  readonly resultsMayShare: boolean;
  /** The work may print or log, so each chunk reports even when it has nothing else to say. */
  readonly hasEffects: boolean;
}

/** What `par` needs from the engine of the thread that it runs on. */
export interface ParEngine extends Functions {
  readonly interrupter: Interrupter | undefined;
  /** Whether the program has unlocked anything, and so may have changed a constant. */
  readonly hasUnlocked: boolean;
  elapsed(): number;
  /** Gives a function that clears what any calls made from now on have left behind, if they did not return. */
  markCalls(): () => void;
  /** Runs `work`, adding what it would do to the outside world to `held` instead. */
  holdEffects(held: unknown[], work: () => void): void;
  perform(effect: unknown): void;
  exportContext(): unknown;
  importContext(context: unknown): void;
  /** A failure as plain data. */
  exportFailure(thrown: unknown): unknown;
}

/** Results travel whole. */
export function resultRulesOf({ rules }: ParLoop): PackingRules {
  return { keepsIdentity: rules.keepsIdentity };
}

export function sentConstantsOf(loop: ParLoop, sendsAll: boolean): readonly SentConstant[] {
  return sendsAll ? loop.constants : loop.unrepeatableConstants;
}
