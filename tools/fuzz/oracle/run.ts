/**
 * The oracle: a plain evaluator of the program tree, written from the manual. It shares no code with the engine,
 * so it can see a fault that all tiers have.
 */
import type { Program, Scene } from "../tree/tree.js";
import type { Edition } from "../tree/types.js";
import { callWith } from "./calls.js";
import { Frame, Run } from "./frame.js";
import { Memory } from "./memory.js";
import { Failure, Stop, Uncertain } from "./values.js";

export { Failure, Uncertain };

const STEPS_FOR_ALL = 20_000;
const STEPS_A_TURN = 600;

export interface Outcome {
  /** One byte in each unit. */
  readonly output: string;
  readonly stop?: Stop;
  /** How many turns reached their end. */
  readonly turnsDone: number;
}

export function runScene(edition: Edition, { func, turns, isLoose }: Scene): Outcome {
  const run = new Run(new Memory(edition, isLoose, STEPS_FOR_ALL + turns * STEPS_A_TURN));
  let turnsDone = 0;
  try {
    for (; turnsDone < turns; turnsDone++) callWith(new Frame(run, func), func, [BigInt(turnsDone)]);
    return { output: run.output, turnsDone };
  } catch (stop) {
    if (!(stop instanceof Stop)) throw stop;
    return { output: run.output, stop, turnsDone };
  }
}

export interface Expectation {
  readonly output: string;
  /** Words that the message of its failure holds. */
  readonly failure?: string;
  /** A loose scene follows that output. */
  readonly goesOn: boolean;
}

/** Undefined if the language leaves the result open. */
export function expectationOf({ edition, scenes }: Program): Expectation | undefined {
  let output = "";
  for (const scene of scenes) {
    const { output: more, stop } = runScene(edition, scene);
    if (stop && !(stop instanceof Failure)) return undefined;
    if (scene.isLoose) return { output, goesOn: true };
    output += more;
    if (stop) return { output, failure: stop.reason, goesOn: false };
  }
  return { output, goesOn: false };
}
