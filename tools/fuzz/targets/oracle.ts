/** Programs from the grammar of types must print what the oracle says, interpreted and compiled. */
import { PASS_NAMES, type Settings } from "../../../lib/engine/entries/tools.js";
import type { Plan, Target } from "../campaign.js";
import {
  compileWatched,
  describeThrown,
  FAILURE,
  type Finding,
  firstDifference,
  refusalIn,
  type Tally,
  transcriptOf,
} from "../differential.js";
import { generate, MANY_TURNS } from "../grammar/program.js";
import { type Expectation, expectationOf } from "../oracle/run.js";
import { Random } from "../random.js";
import { sourceOf } from "../tree/print.js";
import { shrinkProgram } from "../tree/shrink.js";
import type { Program } from "../tree/tree.js";

const INTERPRETED: Settings = { tier: "interp" };

/** The default tier for a long program; for a short one, taken through the tiers early, in one tier at once, or under stress. */
function compiledWays(program: Program, seed: number, isThorough: boolean): Settings[] {
  const random = new Random(~seed);
  const disabledPasses = random.chance(0.5) ? PASS_NAMES.filter(() => random.chance(0.2)) : [];
  const isLong = program.scenes.some(({ turns }) => turns === MANY_TURNS);
  const quickThreshold = random.pick([undefined, 0, 1, 2]);
  const ways: Settings[] = [
    isLong
      ? random.pick([{}, { quickThreshold: 20, threshold: 200 }])
      : { quickThreshold, threshold: random.between(3, 5) },
    { tier: "jit" },
    { tier: "quick" },
    { quickThreshold, threshold: random.pick([1, 2, 4]), failsGuardsEvery: random.pick([1, 2, 3, 7]), disabledPasses },
  ];
  const chosen = isThorough ? ways : [ways[isLong ? 0 : random.pick([0, 0, 0, 1, 2, 3, 3])]];
  return chosen.map((way) => ({ ...way, verifies: random.chance(0.2) }));
}

/** Compares a run's output, and the message of its failure if it had one, with what the oracle expects. */
export function mismatchOf(expected: Expectation, output: string, failure: string | undefined): Finding | undefined {
  const judged = expected.goesOn ? output.slice(0, expected.output.length) : output;
  const isExpected = expected.failure === undefined ? failure === undefined : failure?.includes(expected.failure);
  const failedInTime = failure !== undefined && !(expected.goesOn && judged === expected.output);
  if (!isExpected && failedInTime && expected.output.startsWith(judged))
    return { kind: "a failure that is not due", detail: `expected ${expected.failure ?? "none"}, got ${failure}` };
  if (!isExpected && !expected.goesOn && judged.startsWith(expected.output))
    return { kind: "a failure that is missing", detail: `expected ${expected.failure}, got ${failure ?? "none"}` };
  if (judged !== expected.output) return { kind: "wrong output", detail: firstDifference(expected.output, judged) };
  return output.includes("undefined") ? { kind: "prints undefined", detail: "" } : undefined;
}

async function judge(program: Program, ways: readonly Settings[], tally: Tally): Promise<Finding | undefined> {
  const expected = expectationOf(program);
  if (!expected) return undefined;
  let settings: Settings | undefined;
  try {
    const source = sourceOf(program);
    const compilation = compileWatched(source, program.edition);
    const refusal = refusalIn(compilation);
    if (refusal) return refusal;
    const interpreted = await transcriptOf(compilation, INTERPRETED);
    const [output, failure] = interpreted.split(FAILURE);
    const mismatch = mismatchOf(expected, output, failure);
    if (mismatch) return mismatch;
    for (settings of ways) {
      const compiled = await transcriptOf(compilation, settings, tally);
      if (compiled !== interpreted)
        return { kind: "difference", detail: firstDifference(interpreted, compiled), settings };
    }
    tally[`of edition ${program.edition}`]++;
    tally["lines of Loft"] += source.split("\n").length - 1;
    tally["lines of output that the oracle judged"] += expected.output.split("\n").length - 1;
    if (expected.failure) tally["ended by a run-time failure"]++;
    if (expected.goesOn) tally["ended with a loose scene"]++;
    return undefined;
  } catch (thrown) {
    return describeThrown(thrown, settings);
  }
}

/** Without `--edition`, even seeds are 0.8.4 and odd ones 2026. */
export function programFor(seed: number, { edition, without }: Plan, isThreaded: boolean): Program {
  return generate(seed, { edition: edition ?? (seed % 2 === 0 ? "0.8.4" : "2026"), isThreaded, without });
}

export function oracle(plan: Plan): Target<Program> {
  const tally = {
    ...Object.fromEntries((plan.edition ? [plan.edition] : ["0.8.4", "2026"]).map((each) => [`of edition ${each}`, 0])),
    "lines of Loft": 0,
    "lines of output that the oracle judged": 0,
    "ended by a run-time failure": 0,
    "ended with a loose scene": 0,
  };
  return {
    tally,
    input: (seed) => programFor(seed, plan, false),
    textOf: sourceOf,
    shrink: shrinkProgram,
    check(program, seed, sought) {
      const soughtWays = sought?.settings ? [sought.settings] : [];
      return judge(program, sought ? soughtWays : compiledWays(program, seed, plan.isThorough), tally);
    },
  };
}
