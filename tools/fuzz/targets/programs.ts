/** Generated programs must compile, and give the same transcript in every tier and in either spelling. */
import type { Plan, Target } from "../campaign.js";
import { compareTiers, type Finding, firstDifference, settingsFor, suspectPasses } from "../differential.js";
import { generateProgram } from "../generate/program.js";
import { PROGRAM_REDUCTIONS, shrink } from "../shrink.js";

const RESPELLED_EVERY = 8;
const RESPELLING = "the other spelling differs";

/** The two spellings stand on different lines. */
function withoutLines(transcript: string): string {
  return transcript.replace(/(\nfailure: .*) at [\d <]*$/, "$1");
}

export function programs({ without, shrinkSeconds }: Plan): Target {
  const tally = { "lines of Loft": 0, "ended by a run-time failure": 0, "also respelled": 0 };

  async function compareSpellings(seed: number, expected: string): Promise<Finding | undefined> {
    tally["also respelled"]++;
    const respelled = generateProgram(seed, { without, isRespelled: true });
    const { finding, transcript = "" } = await compareTiers(respelled, []);
    const [ours, theirs] = [expected, transcript].map(withoutLines);
    if (!finding && ours === theirs) return undefined;
    return { kind: RESPELLING, detail: `${finding?.detail ?? firstDifference(ours, theirs)}\n${respelled}` };
  }

  return {
    tally,
    input: (seed) => generateProgram(seed, { without }),
    async check(source, seed) {
      const { finding, transcript = "" } = await compareTiers(source, settingsFor(seed));
      tally["lines of Loft"] += source.split("\n").length - 1;
      if (transcript.includes("\nfailure: ")) tally["ended by a run-time failure"]++;
      return finding ?? (seed % RESPELLED_EVERY === 0 ? compareSpellings(seed, transcript) : undefined);
    },
    async explain(source, first) {
      if (first.kind === RESPELLING) return { input: source, finding: first };
      const modes = first.settings ? [first.settings] : [];
      let finding = first;
      const stillFails = async (candidate: string): Promise<boolean> => {
        const again = (await compareTiers(candidate, modes)).finding;
        if (again?.kind !== first.kind || again.settings !== first.settings) return false;
        finding = again;
        return true;
      };
      const input = await shrink(source, stillFails, PROGRAM_REDUCTIONS, shrinkSeconds * 1000);
      const suspects = await suspectPasses(input, finding);
      const detail =
        suspects.length > 0 ? `${finding.detail}\ngone without any one of: ${suspects.join(", ")}` : finding.detail;
      return { input, finding: { ...finding, detail } };
    },
  };
}
