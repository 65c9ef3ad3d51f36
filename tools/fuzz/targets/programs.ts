/** Generated programs must compile, and give the same transcript in every tier and in either spelling. */
import type { Plan, Target } from "../campaign.js";
import { compareTiers, FAILURE, type Finding, firstDifference, settingsFor, suspectPasses } from "../differential.js";
import { generateProgram } from "../generate/program.js";
import { shrinkSource } from "../shrink.js";

const RESPELLED_EVERY = 8;

/** The two spellings stand on different lines. */
function withoutLines(transcript: string): string {
  return transcript.replace(/ at [\d <]*$/, "");
}

/** The tiers share the front end, so only this comparison can see a wrong result of the front end's making. */
async function compareSpellings(respelled: string, expected: string): Promise<Finding | undefined> {
  const { finding, transcript = "" } = await compareTiers(respelled, []);
  const [ours, theirs] = [expected, transcript].map(withoutLines);
  if (!finding && ours === theirs) return undefined;
  const detail = `${finding?.detail ?? firstDifference(ours, theirs)}\n${respelled}\nagainst:`;
  return { kind: "another spelling of the program differs", detail };
}

export function programs({ without, isThorough }: Plan): Target {
  const tally = { "lines of Loft": 0, "ended by a run-time failure": 0, "also run in another spelling": 0 };
  return {
    tally,
    shrink: shrinkSource,
    input: (seed) => generateProgram(seed, { without }),
    async check(source, seed, sought) {
      const soughtModes = sought?.settings ? [sought.settings] : [];
      const modes = sought ? soughtModes : settingsFor(seed, isThorough);
      const { finding, transcript = "" } = await compareTiers(source, modes, tally);
      tally["lines of Loft"] += source.split("\n").length - 1;
      if (transcript.includes(FAILURE)) tally["ended by a run-time failure"]++;
      if (finding || sought || modes[0].overflow || seed % RESPELLED_EVERY !== 0) return finding;
      tally["also run in another spelling"]++;
      return compareSpellings(generateProgram(seed, { without, isRespelled: true }), transcript);
    },
    async diagnose(source, finding) {
      const suspects = await suspectPasses(source, finding);
      return suspects.length > 0 ? `gone without any one of these passes: ${suspects.join(", ")}` : "";
    },
  };
}
