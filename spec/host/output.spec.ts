import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { launch } from "../support/child.js";
import { runProgram } from "../support/cli.js";
import { CLI, scratch } from "../support/paths.js";

const ENDLESS = { "main.loft": 'fn main() { for n in 0..1000000000000 { println("line {n}"); } }' };

/** How many numbered lines `text` starts with, and what follows them. */
function afterLines(text): [number, string] {
  const lines = text.split("\n");
  const count = lines.findIndex((line, index) => line !== `line ${index}`);
  return [count, lines.slice(count).join("\n")];
}

test("all output comes before the report of a failure", () => {
  const cwd = scratch({
    "main.loft": 'fn main() { for n in 0..30000 { println("line {n}"); } print("last"); panic("stop"); }',
  });
  const both = openSync(join(cwd, "both"), "a");
  const { status } = spawnSync(process.execPath, [CLI, "main.loft"], { cwd, stdio: ["ignore", both, both] });
  closeSync(both);
  const [count, rest] = afterLines(readFileSync(join(cwd, "both"), "utf8"));
  assert.equal([status, count], [101, 30_000]);
  assert.match(rest, /^lasterror: panic: stop\n/);
});

test("a recursion that runs out of stack while it prints loses and repeats nothing", () => {
  const { status, stdout, stderr } = runProgram(
    'fn down(n: integer) { println("line {n}"); down(n + 1); }\nfn main() { down(0); }',
    ["--tier=interp"],
  );
  const [count, rest] = afterLines(stdout);
  assert.equal([status, count > 10_000, rest], [101, true, ""]);
  assert.match(stderr, "recursion too deep");
});

test("output shows while the program computes, even without a line break", async () => {
  const { child, printed, ended } = launch({ "main.loft": 'fn main() { print("name? "); while true {} }' });
  await printed("name? ");
  child.kill("SIGTERM");
  const { status, stdout } = await ended;
  assert.equal([status, stdout], [143, "name? "]);
});

test("a signal leaves whole lines in order, also for a reader that lags", async () => {
  const { child, printed, ended } = launch(ENDLESS);
  await printed("line 0");
  child.stdout.pause();
  await delay(200);
  child.kill("SIGINT");
  await delay(100);
  child.stdout.resume();
  const { status, stdout } = await ended;
  assert.equal([status, afterLines(stdout)[1]], [130, ""]);
});

test("a closed pipe ends the program quietly", async () => {
  const { child, printed, ended } = launch(ENDLESS);
  await printed("line 0");
  child.stdout.destroy();
  const { status, stderr } = await ended;
  assert.equal([status, stderr], [0, ""]);
});

test("a reader that has stopped reading cannot hold up the time limit or a signal", async () => {
  const [timed, signalled] = [launch(ENDLESS, ["--timeout=1.5"]), launch(ENDLESS)];
  const exits = [timed, signalled].map(({ child }) => once(child, "exit"));
  timed.child.stdout.pause();
  await signalled.printed("line 0");
  signalled.child.stdout.pause();
  await delay(500);
  signalled.child.kill("SIGTERM");
  const [[timedStatus], [status, signal]] = await Promise.all(exits);
  for (const { child } of [timed, signalled]) child.stdout.destroy();
  assert.is(timedStatus, 101);
  assert.ok(status === 143 || signal === "SIGTERM", `${status} ${signal}`);
});

(existsSync("/dev/full") ? test : test.skip)("output that cannot be written is a failure", () => {
  const full = openSync("/dev/full", "w");
  const { status, stderr } = runProgram('fn main() { println("a"); }', [], { stdio: ["ignore", full, "pipe"] });
  closeSync(full);
  assert.equal([status, stderr], [101, "error: cannot write the program's output (ENOSPC)\n"]);
});

test.run();
