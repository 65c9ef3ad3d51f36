import { availableParallelism } from "node:os";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parStatsIn, STATS_FLAGS, threadStarter } from "../../tools/fuzz/lanes.js";
import { renderedNotes } from "../../tools/session/json-notes.js";
import { runProgram } from "../support/cli.js";

/** With one core no other thread is started, so there is nothing to see. */
export const threadTest = availableParallelism() > 1 ? test : test.skip;

/** Put after a program. `pause` makes an element last long enough for another thread to take the next. */
export function support(milliseconds) {
  return `${threadStarter(milliseconds)}fn pause() { spin(${milliseconds * 20}); }\n`;
}

/** Runs a program so that other threads take part, with longer pauses if a busy machine kept them out. */
export function runOnThreads(source, flags: string[] = []) {
  for (const milliseconds of [400, 1500, 5000]) {
    const run = runProgram(source + support(milliseconds), [...STATS_FLAGS, "--no-warnings", ...flags]);
    const stats = parStatsIn(run.stderr);
    assert.ok(stats, run.stderr);
    // One element may be that of `start_threads`.
    if (stats.laneElements > 1) return { ...run, ...stats, stderr: renderedNotes(run.stderr) };
  }
  return assert.unreachable("no other thread did any of the work") as never;
}
