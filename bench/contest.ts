/** Measures one program under each contestant. */

import { join } from "node:path";
import { packageRoot } from "../lib/engine/entries/main-thread.js";
import type { Stats } from "../lib/engine/entries/tools.js";
import { noteIn } from "../tools/session/json-notes.js";
import type { Measurement } from "../tools/session/measure.js";
import { type Contestant, isOurs, isPeer, type Options } from "./options.js";
import { type Finished, runProcess } from "./process.js";
import type { ProgramResult, Score } from "./results.js";
import { summarise } from "./statistics.js";
import { type Twin, withTwinOf } from "./twin.js";

const FLAGS: Record<Exclude<Contestant, "twin">, string> = {
  auto: "--tier=auto",
  interp: "--tier=interp",
  quick: "--tier=quick",
  unprofiled: "--tier=jit",
  "peer-interp": "--interpret",
  "peer-native": "--native-release",
};
const PRINTED_TIME = /\btime: *(\d+(?:\.\d+)?) ?ms/g;
/** A rival this far behind is run once: more runs would not change the verdict. */
const [SLOW_MILLISECONDS, SLOW_RATIO] = [3000, 5];

export const OUR_RUN = [
  process.execPath,
  join(packageRoot(), "dist", "loft-jit.cjs"),
  "run",
  "--no-warnings",
  "--diagnostic-format=json",
];

export function printedTimes(output: string): number[] {
  return [...output.matchAll(PRINTED_TIME)].map(([, time]) => Number(time));
}

const total = (times: readonly number[]): number => times.reduce((sum, time) => sum + time, 0);
const resultOf = ({ stdout }: Finished): string => stdout.replace(PRINTED_TIME, "");
export const measurementOf = (run: Finished): Measurement | undefined => noteIn(run.stderr, "code", "measurement");

function timeOf({ stdout, milliseconds }: Finished): number {
  const times = printedTimes(stdout);
  return times.length > 0 ? total(times) : milliseconds;
}

function problemOf(run: Finished): string | undefined {
  const error = noteIn<{ message: string; file?: string; line?: number }>(run.stderr, "severity", "error");
  return run.problem && error ? `${error.message}${error.line ? ` (${error.file}:${error.line})` : ""}` : run.problem;
}

export function contest(path: string, options: Options, onRun: (what: string) => void): Promise<ProgramResult> {
  if (!options.contestants.includes("twin")) return race(path, options, onRun);
  onRun("twin, compiling");
  return withTwinOf(path, options.timeoutSeconds, (twin) => race(path, options, onRun, twin));
}

async function runTwin(twin: Twin, seconds: number): Promise<Finished> {
  if (twin.problem === undefined) return runProcess([twin.binary], seconds, true);
  return { stdout: "", stderr: "", milliseconds: 0, problem: twin.problem };
}

async function race(
  path: string,
  options: Options,
  onRun: (what: string) => void,
  twin?: Twin,
): Promise<ProgramResult> {
  const { contestants, warmSeconds, timeoutSeconds } = options;
  const libraries = options.libraries.flatMap((directory) => ["--lib", directory]);
  const edition = options.edition ? ["--edition", options.edition] : [];
  const start = (contestant: Contestant, what: string, flag = "--measure=0"): Promise<Finished> => {
    onRun(`${contestant}, ${what}`);
    if (contestant === "twin") return runTwin(twin as Twin, timeoutSeconds);
    const command = isPeer(contestant) ? [options.peer as string] : [...OUR_RUN, ...edition, flag];
    return runProcess([...command, FLAGS[contestant], ...libraries, path], timeoutSeconds, isPeer(contestant));
  };
  // The peer keeps what it has compiled, and its Rust compiler is not what is being measured.
  if (contestants.includes("peer-native")) await start("peer-native", "compiling");
  const runs = new Map(contestants.map((contestant) => [contestant, [] as Finished[]]));
  const ours = runs.get("auto") as Finished[];
  const isSlow = ([first]: Finished[]): boolean =>
    first.milliseconds > SLOW_MILLISECONDS && timeOf(first) > SLOW_RATIO * timeOf(ours[0]);
  for (let round = 0; round < options.runs; round++) {
    for (const [contestant, done] of runs) {
      if (round === 0 || !(done.at(-1)?.problem || isSlow(done)))
        done.push(await start(contestant, `run ${round + 1}`));
    }
  }

  const printedEach = printedTimes(ours[0].stdout).length;
  const warmTimes = async (contestant: Contestant): Promise<readonly number[]> => {
    const run = await start(contestant, "warm", `--measure=${warmSeconds}`);
    if (run.problem || printedEach === 0) return measurementOf(run)?.repeats ?? [];
    const times = printedTimes(run.stdout).slice(printedEach);
    return Array.from({ length: Math.floor(times.length / printedEach) }, (_, index) =>
      total(times.slice(index * printedEach, (index + 1) * printedEach)),
    );
  };
  const scores: ProgramResult["scores"] = {};
  let agrees = true;
  for (const [contestant, done] of runs) {
    const problem = done.map(problemOf).find(Boolean);
    const differs = !problem && !ours[0].problem && done.some((run) => resultOf(run) !== resultOf(ours[0]));
    const warm = problem || warmSeconds === 0 || !isOurs(contestant) || isSlow(done) ? [] : await warmTimes(contestant);
    const peakBytes = Math.max(...done.map((run) => measurementOf(run)?.peakBytes ?? run.peakBytes ?? 0)) || undefined;
    const times: Score = {
      cold: summarise(done.map(timeOf)),
      warm: warm.length > 0 ? summarise(warm) : undefined,
      peakBytes,
    };
    const score = differs ? { ...times, problem: "its output differs" } : times;
    scores[contestant] = problem ? { problem } : score;
    agrees &&= !differs;
  }
  const stats =
    ours[0].problem || warmSeconds === 0
      ? undefined
      : noteIn<Stats>((await start("auto", "sampling", "--stats")).stderr, "code", "stats");
  return { path, clock: printedEach > 0 ? "printed" : "process", agrees, scores, stats };
}
