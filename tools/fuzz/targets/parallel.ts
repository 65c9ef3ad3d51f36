/** `par` on real threads, which only the built command line has, against the plain loop in the interpreter. */
import { TIERS } from "../../../lib/engine/entries/tools.js";
import { renderedNotes } from "../../session/json-notes.js";
import type { Plan, Target } from "../campaign.js";
import { runBuilt } from "../command-line.js";
import { compareTiers, FAILURE, firstDifference } from "../differential.js";
import { generateParallelProgram, MOST_THREADS, withoutPar } from "../generate/parallel.js";
import { parStatsIn, STATS_FLAGS } from "../lanes.js";
import { shrinkSource } from "../shrink.js";

export function parallel({ without }: Plan): Target {
  const tally = { "ended by a run-time failure": 0, "elements or more done on other threads": 0 };
  return {
    tally,
    shrink: shrinkSource,
    input: (seed) => generateParallelProgram(seed, { without }),
    async check(source, seed) {
      const { finding, transcript = "" } = await compareTiers(withoutPar(source), []);
      if (finding) return finding;
      const [output, failure] = transcript.split(FAILURE);
      const settings = { tier: TIERS[seed % TIERS.length] };
      const { status, stdout, stderr: notes } = runBuilt(source, [`--tier=${settings.tier}`, ...STATS_FLAGS]);
      const stderr = renderedNotes(notes);
      // The elements of `start_threads` do not count.
      const elsewhere = (parStatsIn(notes)?.laneElements ?? 0) - MOST_THREADS;
      tally["elements or more done on other threads"] += Math.max(0, elsewhere);
      if (failure) tally["ended by a run-time failure"]++;
      if (status !== (failure ? 101 : 0)) return { kind: `exit code ${status}`, detail: stderr, settings };
      if (stdout !== output) return { kind: "difference", detail: firstDifference(output, stdout), settings };
      const [, message, line] = /^(.*) at (\d+)/.exec(failure ?? "") ?? [];
      if (!failure || (stderr.includes(message) && stderr.includes(`main.loft:${line}:`))) return undefined;
      return { kind: "another failure", detail: `expected ${failure}, got ${stderr}`, settings };
    },
  };
}
