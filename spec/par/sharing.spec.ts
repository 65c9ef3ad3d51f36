/** What is shared, what is copied, and when a thread is started at all. */
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { renderStats } from "../../lib/engine/entries/tools.js";
import { parStatsIn, STATS_FLAGS } from "../../tools/fuzz/lanes.js";
import { runProgram } from "../support/cli.js";
import { scratch } from "../support/paths.js";
import { runOnThreads, threadTest } from "./threads.js";

function rows(work) {
  return `struct Row { x: float, y: float, label: text }
fn work(row: Row, weights: vector<float>) -> float { spin(10); ${work} }
fn main() {
  start_threads();
  rows = [for i in 0..20000 { Row { x: i as float, label: "{i:100}" } }];
  weights = [for _ in 0..20000 { 0.5 }];
  total = 0.0;
  for row in rows par(r = work(row, weights), 2) { total += r; }
  println("{total}");
}`;
}

threadTest("numbers are read and written in place, and text that is not read is not sent", () => {
  const { stdout, sharedBytes: shared, copiedBytes: copied } = runOnThreads(rows("row.x * weights[7]"));
  assert.is(stdout, "99995000\n");
  assert.ok(shared >= 20000 * (16 + 8 + 8) && copied < 1000, `${shared} shared, ${copied} copied`);
});

threadTest("text that is read is packed once", () => {
  const { stdout, copiedBytes: copied, laneElements } = runOnThreads(rows("len(row.label) * weights[7]"));
  assert.is(stdout, "1000000\n");
  // The rows that were done before a lane was ready are not packed, and one element may be that of `start_threads`.
  assert.ok(copied >= (laneElements - 1) * 100 && copied < 2_500_000, `${copied} copied for ${laneElements} rows`);
});

const POOL_SPY = `const Module = require("node:module"), { _load } = Module;
Module._load = (name, ...rest) => { if (name === "piscina") require("node:fs").writeSync(2, "POOL\\n"); return _load(name, ...rest); };`;

/** The stderr of a run, which says "POOL" if the pool was loaded. */
function spiedOn(body: string): string {
  const spy = join(scratch({ "spy.cjs": POOL_SPY }), "spy.cjs");
  const { status, stderr } = runProgram(
    `fn slow(n: integer) -> integer { until = ticks() + 100000; while ticks() < until {} n }\nfn main() { ${body} }`,
    [...STATS_FLAGS],
    { env: { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(spy)}` } },
  );
  assert.is(status, 0, stderr);
  return stderr;
}

const loop = (count: number, threads: number): string =>
  `for n in 0..${count} par(r = slow(n), ${threads}) { print("{r}"); }`;

test("one thread, no elements, or no par at all do not load the pool", () => {
  for (const body of [loop(3, 1), loop(3, 0), loop(0, 4), "slow(1);"]) assert.not.match(spiedOn(body), "POOL");
});

threadTest("a long loop on two threads loads the pool", () => {
  const stderr = spiedOn(loop(12, 2));
  assert.match(stderr, "POOL");
  assert.is(parStatsIn(stderr)?.sharedLoops, 1);
});

test("--stats tells a person what the threads did", () => {
  const par = { loops: 3, sharedLoops: 2, elements: 50, laneElements: 20, sharedBytes: 800, copiedBytes: 16 };
  assert.is(
    renderStats({ hot: [], par }),
    "[stats] par: 2 of 3 loops used other threads, which did 20 of 50 elements\n[stats] par: 800 bytes shared, 16 bytes copied\n",
  );
});

test.run();
