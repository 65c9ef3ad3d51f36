/** The fuzzer's command line; docs/fuzzing.md describes it. */
import { parseArgs } from "node:util";
import { Worker } from "node:worker_threads";
import type { Plan, Report, Summary } from "./campaign.js";

const USAGE = `usage: npx tsx tools/fuzz/main.ts [TARGET] [options]
  TARGET         programs (the default)
  --seed=N       the first seed; input k has seed N + k (1)
  --count=N      how many inputs to try (1000, or no limit with --time)
  --time=S       stop after S seconds
  --findings=N   stop after N reports (3)
  --shrink=S     seconds to spend shrinking each (20)
  --without=A,B  topics that generated programs leave out
  --show         print the input of the first seed instead
`;

function refuse(message: string): never {
  process.stderr.write(`${message}\n${USAGE}`);
  process.exit(2);
}

function readPlan(): { plan: Plan; shows: boolean } {
  const text = { type: "string" } as const;
  const options = { seed: text, count: text, time: text, findings: text, shrink: text, without: text };
  const { values, positionals } = parseArgs({
    options: { ...options, show: { type: "boolean" } },
    allowPositionals: true,
  });
  const number = (name: keyof typeof options, otherwise: number): number => {
    const value = Number(values[name] ?? otherwise);
    return value >= 0 ? value : refuse(`--${name} needs a number that is not negative`);
  };
  const plan = {
    target: positionals[0] ?? "programs",
    seed: number("seed", 1),
    count: number("count", values.time ? Number.POSITIVE_INFINITY : 1000),
    seconds: number("time", Number.POSITIVE_INFINITY),
    findings: number("findings", 3),
    shrinkSeconds: number("shrink", 20),
    without: values.without?.split(",") ?? [],
  };
  return { plan, shows: values.show ?? false };
}

function printReport({ seed, seconds, kind, settings, detail, input }: Report): void {
  console.log(`--- seed ${seed}, after ${seconds.toFixed(1)} s: ${kind}`);
  if (settings) console.log(`with ${JSON.stringify(settings)}`);
  console.log(`${detail}\n${input}\n`);
}

function printSummary({ tried, failed, seconds, tally }: Summary): void {
  const counts = Object.entries(tally).map(([name, count]) => `  ${count} ${name}\n`);
  process.stdout.write(`${tried} tried, ${failed} failed, in ${seconds.toFixed(1)} s\n${counts.join("")}`);
  process.exitCode = failed > 0 ? 1 : 0;
}

let workerData: ReturnType<typeof readPlan>;
try {
  workerData = readPlan();
} catch (error) {
  refuse((error as Error).message);
}
// Node 20 does not hand the TypeScript loader on to a worker.
const [loader, thread] = [import.meta.resolve("tsx/esm/api"), new URL("./thread.ts", import.meta.url).href];
const start = `import(${JSON.stringify(loader)}).then(({ register }) => { register(); return import(${JSON.stringify(thread)}); })`;
new Worker(start, { eval: true, workerData, resourceLimits: { stackSizeMb: 64, maxYoungGenerationSizeMb: 192 } })
  .on("message", ({ input, report, summary }: { input?: string; report?: Report; summary?: Summary }) => {
    if (report) printReport(report);
    else if (summary) printSummary(summary);
    else process.stdout.write(input ?? "");
  })
  .on("error", (error) => refuse(error.stack ?? error.message));
