/** Programs from the grammar of types whose `par` loops run on real threads, which only the built command line has. */
import { TIERS } from "../../../lib/engine/entries/tools.js";
import { renderedNotes } from "../../session/json-notes.js";
import type { Plan, Target } from "../campaign.js";
import { runBuilt } from "../command-line.js";
import { parStatsIn, STATS_FLAGS } from "../lanes.js";
import { expectationOf } from "../oracle/run.js";
import { MOST_THREADS, sourceOf } from "../tree/print.js";
import { shrinkProgram } from "../tree/shrink.js";
import type { Program } from "../tree/tree.js";
import { mismatchOf, programFor } from "./oracle.js";

const FAILED = 101;

export function threads(plan: Plan): Target<Program> {
  const tally = { "had work done on other threads": 0, "elements or more done on other threads": 0 };
  return {
    tally,
    input: (seed) => programFor(seed, plan, true),
    textOf: sourceOf,
    shrink: shrinkProgram,
    async check(program, seed) {
      const expected = expectationOf(program);
      if (!expected) return undefined;
      const settings = { tier: TIERS[seed % TIERS.length] };
      const flags = [`--tier=${settings.tier}`, `--edition=${program.edition}`, ...STATS_FLAGS];
      const { status, stdout, stderr } = runBuilt(sourceOf(program), flags);
      const notes = renderedNotes(stderr);
      if (status !== 0 && status !== FAILED) return { kind: `exit code ${status}`, detail: notes, settings };
      // The elements of `start_threads` do not count.
      const elsewhere = Math.max(0, (parStatsIn(stderr)?.laneElements ?? 0) - MOST_THREADS);
      tally["elements or more done on other threads"] += elsewhere;
      tally["had work done on other threads"] += Math.sign(elsewhere);
      const mismatch = mismatchOf(expected, stdout, status === FAILED ? notes : undefined);
      return mismatch && { ...mismatch, settings };
    },
  };
}
