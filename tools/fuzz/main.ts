/** The fuzzer's command line; docs/fuzzing.md describes it. */
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { Worker } from "node:worker_threads";
import { buildSync } from "esbuild";
import type { Plan, Report, Summary } from "./campaign.js";
import { TOPICS as IDIOM_TOPICS } from "./generate/scope.js";
import { TOPICS as GRAMMAR_TOPICS } from "./grammar/world.js";
import { TARGETS } from "./targets/table.js";
import type { Message, Task } from "./thread.js";
import { HANG_SECONDS } from "./watchdog.js";

const USAGE = `usage: npx tsx tools/fuzz/main.ts [TARGET] [options]
  TARGET         ${Object.keys(TARGETS).join(", ")} (programs)
  --seed=N       the first seed; each further input has the next (1)
  --count=N      how many inputs to try (1000, or no limit with --time)
  --time=S       stop after S seconds
  --findings=N   stop after N reports (3)
  --shrink=S     seconds to spend shrinking each (20)
  --edition=E    0.8.4 or 2026, for oracle and threads (by turns)
  --without=A,B  topics that generated programs leave out
                 for oracle and threads: ${GRAMMAR_TOPICS.join(", ")}
                 for programs and par: ${IDIOM_TOPICS.join(", ")}
  --thorough     run each program in all three compiled ways, not in one of them
  --show         print the input of the first seed instead
`;
const THREAD_LIMITS = { stackSizeMb: 32, maxYoungGenerationSizeMb: 192, maxOldGenerationSizeMb: 2048 };

function readTask(): Omit<Task, "progress"> {
  const [text, flag] = [{ type: "string" }, { type: "boolean" }] as const;
  const options = { seed: text, count: text, time: text, findings: text, shrink: text, without: text };
  const { values, positionals } = parseArgs({
    options: { ...options, edition: text, show: flag, thorough: flag },
    allowPositionals: true,
  });
  const number = (name: keyof typeof options, otherwise: number): number => {
    const value = Number(values[name] ?? otherwise);
    if (!(value >= 0)) throw new Error(`--${name} needs a number that is not negative`);
    return value;
  };
  const { edition } = values;
  if (edition !== undefined && edition !== "0.8.4" && edition !== "2026")
    throw new Error(`unknown edition '${edition}'`);
  const plan: Plan = {
    target: positionals.join(" ") || "programs",
    seed: number("seed", 1),
    count: number("count", values.time ? Number.POSITIVE_INFINITY : 1000),
    seconds: number("time", Number.POSITIVE_INFINITY),
    findings: number("findings", 3),
    shrinkSeconds: number("shrink", 20),
    without: values.without?.split(",") ?? [],
    isThorough: values.thorough ?? false,
    edition,
  };
  if (!Object.hasOwn(TARGETS, plan.target)) throw new Error(`unknown target '${plan.target}'`);
  const topics: readonly string[] = ["oracle", "threads"].includes(plan.target) ? GRAMMAR_TOPICS : IDIOM_TOPICS;
  const unknown = plan.without.find((name) => !topics.includes(name));
  if (unknown !== undefined) throw new Error(`unknown topic '${unknown}'`);
  return { plan, shows: values.show ?? false };
}

function printReport({ seed, seconds, kind, settings, detail }: Report): void {
  console.log(`--- seed ${seed}, after ${seconds.toFixed(1)} s: ${kind}`);
  if (settings) console.log(`with ${JSON.stringify(settings)}`);
  console.log(detail);
}

function printSummary({ tried, failed, seconds, tally }: Summary): void {
  const { user, system } = process.cpuUsage();
  const processor = ((user + system) / 1e6).toFixed(1);
  console.log(`${tried} tried, ${failed} failed, in ${seconds.toFixed(1)} s (${processor} s of processor time)`);
  for (const [name, count] of Object.entries(tally).sort()) console.log(`  ${count} ${name}`);
  process.exitCode = failed > 0 ? 1 : 0;
}

/** A bundle runs faster than modules under tsx, and later edits to the source cannot reach a campaign that has begun. */
function threadCode(): string {
  const url = new URL("./thread.ts", import.meta.url);
  const { outputFiles } = buildSync({
    entryPoints: [fileURLToPath(url)],
    bundle: true,
    write: false,
    platform: "node",
    format: "cjs",
    packages: "external",
    supported: { "dynamic-import": false },
    define: { "import.meta.url": JSON.stringify(url) },
  });
  const ownRequire = `require("node:module").createRequire(${JSON.stringify(url)})`;
  return `((require) => { "use strict"; ${outputFiles[0].text} })(${ownRequire});`;
}

function supervise(task: Task): void {
  const { plan, progress } = task;
  const printInput = (input: string): unknown =>
    process.stdout.write(input, TARGETS[plan.target].isBytes ? "latin1" : "utf8");
  const giveUp = (reason: string): never => {
    const again = `\nTo try it alone: ${plan.target} --seed=${progress[0]} --count=1`;
    console.log(Number.isNaN(progress[0]) ? reason : `--- seed ${progress[0]}: ${reason}${again}`);
    process.exit(1);
  };
  new Worker(threadCode(), { eval: true, workerData: task, resourceLimits: THREAD_LIMITS })
    .on("message", ({ input, report, summary }: Message) => {
      if (report) printReport(report);
      if (summary) printSummary(summary);
      else printInput(report ? `${report.input}\n` : (input ?? ""));
    })
    .on("error", (error) => giveUp(error.stack ?? error.message));
  // Processor time, because on a busy machine any input can be slow by the clock.
  let last = { seed: Number.NaN, usage: process.cpuUsage() };
  const watch = (): void => {
    if (progress[0] !== last.seed) last = { seed: progress[0], usage: process.cpuUsage() };
    else if (process.cpuUsage(last.usage).user > HANG_SECONDS * 1e6) giveUp("hang");
  };
  setInterval(watch, 1000).unref();
}

// A reader such as `head` may close the pipe early.
process.stdout.on("error", () => process.exit(1));
try {
  supervise({ ...readTask(), progress: new Float64Array(new SharedArrayBuffer(8)).fill(Number.NaN) });
} catch (error) {
  process.stderr.write(`${(error as Error).message}\n${USAGE}`);
  process.exitCode = 2;
}
