/** Measures how time and memory grow with the size of a program: `npx tsx tools/fuzz/growth.ts [NAME] [TIER]`. */
import { TIERS } from "../../lib/engine/entries/tools.js";
import { runBuilt } from "./command-line.js";
import { LARGE_PROGRAMS, type LargeProgram } from "./large-programs.js";

const FACTOR = 4;
const REPORT_USAGE = `--import=data:text/javascript,${encodeURIComponent(
  'import { isMainThread } from "node:worker_threads"; import { writeSync } from "node:fs";' +
    'if (isMainThread) process.on("exit", () => writeSync(2, "\\nusage " + JSON.stringify(process.resourceUsage())));',
)}`;

interface Cost {
  readonly seconds: number;
  readonly megabytes: number;
}

function measure({ source, output }: LargeProgram, size: number, tier: string): Cost {
  const { status, stdout, stderr } = runBuilt(source(size), [`--tier=${tier}`], [REPORT_USAGE]);
  const usage = /\nusage (.*)$/.exec(stderr);
  if (stdout !== output(size) || !usage)
    throw new Error(`exit code ${status} at size ${size}: ${stderr.slice(0, 200)}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(usage[1]) as NodeJS.ResourceUsage;
  return { seconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024 };
}

function describe(program: LargeProgram, tier: string): string {
  const [small, large] = [program.size / FACTOR, program.size].map((size) => measure(program, Math.round(size), tier));
  const growth = (cost: keyof Cost): string => `x${(large[cost] / small[cost]).toFixed(1)}`;
  return `${large.seconds.toFixed(1)} s (${growth("seconds")}), ${large.megabytes.toFixed(0)} MB (${growth("megabytes")})`;
}

const [wantedName = "", wantedTier] = process.argv.slice(2);
console.log(`Processor time and peak memory; in brackets, against a program of 1/${FACTOR} the size.`);
for (const [name, program] of Object.entries(LARGE_PROGRAMS).filter(([each]) => each.includes(wantedName))) {
  for (const tier of TIERS.filter((each) => each === (wantedTier ?? each))) {
    const title = `${program.size} ${name}, ${tier}:`.padEnd(52);
    try {
      console.log(title, describe(program, tier));
    } catch (error) {
      console.log(title, `FAILED, ${(error as Error).message}`);
      process.exitCode = 1;
    }
  }
}
