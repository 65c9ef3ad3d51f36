/** `loft-jit bench`. */
import { availableParallelism, cpus } from "node:os";
import { BENCH_RESULTS } from "../tools/files/kinds.js";
import { OutputFile } from "../tools/files/output-file.js";
import { UsageError } from "../tools/options/flag.js";
import { contest } from "./contest.js";
import { type Contestant, HELP, isOurs, type Options, parseOptions } from "./options.js";
import { runProcess } from "./process.js";
import { renderComparison, renderProgram, renderRatios } from "./report.js";
import { FORMAT, type ProgramResult, type Results, readResults } from "./results.js";
import { geometricMean, ratioOf } from "./statistics.js";

function showProgress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text.slice(0, (process.stderr.columns || 80) - 1)}`);
}

function ratiosTo(rival: Contestant, programs: readonly ProgramResult[], state: "cold" | "warm"): number[] {
  return programs.flatMap(({ scores: { auto, [rival]: other } }) =>
    auto?.[state] && other?.cold && !other.problem ? [ratioOf(auto[state], other.cold)] : [],
  );
}

function meanRatios(programs: readonly ProgramResult[], rivals: readonly Contestant[]): Results["ratios"] {
  const means: Results["ratios"] = {};
  for (const rival of rivals) {
    const ratios = ratiosTo(rival, programs, "cold");
    // Native code is as quick the first time as later, so its one time serves for both.
    const warm = rival === "twin" ? ratiosTo(rival, programs, "warm") : [];
    const warmMean = warm.length === ratios.length && warm.length > 0 ? geometricMean(warm) : undefined;
    if (ratios.length > 0) means[rival] = { mean: geometricMean(ratios), warmMean, programs: ratios.length };
  }
  return means;
}

async function bench(options: Options): Promise<number> {
  const { paths, contestants, peer, json, save, compare } = options;
  // All that can be wrong with the options is found before the long part.
  const earlier = compare === undefined ? undefined : readResults(compare);
  const savedFile = save === undefined ? undefined : new OutputFile(save, BENCH_RESULTS);
  const peerProblem = peer && (await runProcess([peer, "--version"], options.timeoutSeconds)).problem;
  if (peerProblem) throw new UsageError(`--peer: ${peerProblem}`);

  const programs: ProgramResult[] = [];
  for (const path of paths) {
    const program = await contest(path, options, (what) =>
      showProgress(`[${programs.length + 1}/${paths.length}] ${path}: ${what}`),
    );
    showProgress("");
    programs.push(program);
    if (!json) process.stdout.write(renderProgram(program));
  }
  const machine = { node: process.version, processor: cpus()[0]?.model ?? "", cores: availableParallelism() };
  const results: Results = {
    ...FORMAT,
    date: new Date().toISOString(),
    machine,
    programs,
    ratios: meanRatios(programs, contestants.slice(1)),
  };
  const text = `${JSON.stringify(results, null, 2)}\n`;
  process.stdout.write(json ? text : renderRatios(results));
  if (earlier) process[json ? "stderr" : "stdout"].write(renderComparison(results, earlier));
  savedFile?.write(text);
  const hasFailed = ({ agrees, scores }: ProgramResult): boolean =>
    !agrees || contestants.some((name) => isOurs(name) && scores[name]?.problem);
  return programs.some(hasFailed) ? 1 : 0;
}

/** Gives the exit code. */
export async function runBench(words: string[]): Promise<number> {
  try {
    const options = parseOptions(words);
    if (options) return await bench(options);
    process.stdout.write(HELP);
    return 0;
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    process.stderr.write(`error: ${error.message}\nSee 'loft-jit bench --help'.\n`);
    return 1;
  }
}
