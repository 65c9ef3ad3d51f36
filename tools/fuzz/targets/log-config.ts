/** Whatever log.conf holds, a program that logs runs to its end, and each problem is a warning with a line. */
import { entriesToRun, Machine, runEntries } from "../../../lib/engine/entries/tools.js";
import type { Target } from "../campaign.js";
import { compileWatched } from "../differential.js";
import { SealedHost } from "../host.js";
import { mutate } from "../mutate.js";
import { Random } from "../random.js";
import { shrinkText } from "../shrink.js";
import { watched } from "../watchdog.js";

const PROGRAM = 'fn main() { log_info("a"); log_error("b"); print("done"); }';
const SECTIONS = [
  '[log]\nfile = "my log.txt"  # beside this file\nlevel = info\nproduction = false\n',
  "[log]\r\nversion = 1\r\noutput = stdout\r\nformat = json\r\nlevel = WARN\r\n",
  "# Rotation\n[rotation]\nmax_size_mb = 0.5\ndaily = true\nmax_files = 10\n",
  "[rate_limit]\nper_site = 5 ; a minute\n",
  "[levels]\nmain.loft = error\n\"src/\" = debug\n'a b.loft' = off\n",
];
const WORDS = [
  ..."[ ] = # ; \" ' / \\ - . log levels rotation file level off stderr constructor __proto__ toString".split(" "),
  "\n",
  "\r",
];
const WARNING = /^warning: .*log\.conf:(\d+): ./;

export function logConfig(): Target {
  const compilation = compileWatched(PROGRAM);
  const tally = { accepted: 0, "with warnings": 0 };
  return {
    tally,
    shrink: shrinkText,
    input(seed) {
      const random = new Random(seed);
      const text = mutate(random, () => random.several(1, 4, () => random.pick(SECTIONS)).join(""), WORDS);
      return random.chance(0.05) ? Buffer.from(`\ufeff${text}`, "utf16le").toString("latin1") : text;
    },
    async check(input) {
      const host = new SealedHost(new Map([["log.conf", Buffer.from(input, "latin1")]]));
      const machine = await watched(() => Machine.start(compilation, entriesToRun(compilation), { host }));
      const failure = watched(() => runEntries(machine));
      if (failure || !host.output.includes("done"))
        return { kind: "the program did not finish", detail: failure?.message ?? host.output };
      const lines = host.messages.split("\n").flatMap((message) => WARNING.exec(message)?.[1] ?? []);
      tally[lines.length > 0 ? "with warnings" : "accepted"]++;
      const isPlaced = lines.every((line) => Number(line) >= 1 && Number(line) <= input.split(/[\r\n]/).length);
      return isPlaced ? undefined : { kind: "a warning names a line that does not exist", detail: host.messages };
    },
  };
}
