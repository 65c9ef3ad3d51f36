import { availableParallelism } from "node:os";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { runProgram } from "../support/cli.js";

/** With one core no other thread is started, so there is nothing to see. */
export const threadTest = availableParallelism() > 1 ? test : test.skip;

/** Put after a program. `start_threads` gives the pool time to start; of its own elements another thread does at most one. */
export function support(milliseconds) {
  return `
fn spin(micros: integer) -> integer { until = ticks() + micros; while ticks() < until {} micros }
fn pause() { spin(${milliseconds * 20}); }
fn start_threads() { for wait in [${milliseconds * 1000}, 0] par(_done = spin(wait), 2) {} }
`;
}

export function parStats(stderr) {
  const [loops, elsewhere, shared, copied] = [
    /par: (\d+) of/,
    /which did (\d+) of/,
    /(\d+) bytes shared/,
    /(\d+) bytes copied/,
  ].map((pattern) => Number(pattern.exec(stderr)?.[1]));
  return { loops, elsewhere, shared, copied };
}

/** Runs a program so that other threads take part, with longer pauses if a busy machine kept them out. */
export function runOnThreads(source, flags: string[] = []) {
  for (const milliseconds of [400, 1500, 5000]) {
    const run = runProgram(source + support(milliseconds), ["--stats", "--no-warnings", ...flags]);
    const stats = parStats(run.stderr);
    assert.ok(stats.loops >= 0, run.stderr);
    if (stats.elsewhere > 1) return { ...run, ...stats };
  }
  return assert.unreachable("no other thread did any of the work") as never;
}
