/** What needs the real process: lanes, signals and the pulse. */
import { existsSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parStatsIn, STATS_FLAGS } from "../../../tools/fuzz/lanes.js";
import { launch } from "../../support/child.js";
import { PAR_SUPPORT } from "../../support/lanes.js";
import { logsIn } from "../../support/logs.js";

test("100,000 lines from two threads arrive once each, in order, across rotations", async () => {
  const source = `fn work(n: integer) -> integer { log_info("line {n}"); busy(n, 200) }
    fn main() {
      start_threads();
      total = 0;
      for n in [for i in 0..100000 { i }] par(r = work(n), 2) { total += r; }
      assert(total > 0, "it ran");
    }${PAR_SUPPORT}`;
  const config =
    "[log]\nlevel = info\n[rotation]\nmax_size_mb = 0.25\nmax_files = 100\ndaily = false\n[rate_limit]\nper_site = 0";
  const { status, stderr, directory } = await launch({ "main.loft": source, "log.conf": config }, [...STATS_FLAGS])
    .ended;
  const { names, messages } = logsIn(directory);
  const archives = names().filter((name) => /^log\.\d+\.txt$/.test(name)).length;
  const lines = Array.from({ length: archives }, (_, index) => `log.${archives - index}.txt`)
    .concat("log.txt")
    .flatMap((name) => messages(name));
  assert.equal([status, archives >= 15, lines.length], [0, true, 100_000], stderr);
  assert.is(
    lines.findIndex((line, index) => line !== `line ${index}`),
    -1,
  );
  if (availableParallelism() > 1) assert.ok(parStatsIn(stderr).laneElements > 1000, stderr);
});

test("in production mode a failed assert in a worker is logged, and the exit code is 1", async () => {
  const source = `fn work(n: integer) -> integer { r = busy(n, 100000); assert(n % 10 != 9, "bad {n}"); r }
    fn main() {
      start_threads();
      count = 0;
      for n in [for i in 0..100 { i }] par(r = work(n), 2) { if r >= 0 { count += 1; } }
      println("{count}");
    }${PAR_SUPPORT}`;
  const { status, stdout, directory } = await launch({ "main.loft": source, "log.conf": "[log]\nproduction = true" })
    .ended;
  assert.equal([status, stdout], [1, "100\n"]);
  assert.equal(logsIn(directory).messages(), [
    "bad 9",
    "bad 19",
    "bad 29",
    "bad 39",
    "bad 49",
    "[suppressed 5 messages in the last 60s]",
  ]);
});

test("--native logs, runs parallel arms and keeps production mode, as --interpret does", async () => {
  const source = 'fn say() { println("arm"); }\nfn main() { log_warn("x"); parallel { say(); }\n assert(false, "a"); }';
  for (const mode of ["--native", "--interpret"]) {
    const { status, stdout, directory } = await launch({ "main.loft": source, "log.conf": "" }, [mode, "--production"])
      .ended;
    assert.equal([status, stdout, logsIn(directory).messages()], [1, "arm\n", ["x", "a"]], mode);
  }
});

test("a hot loop follows a changed configuration, and Ctrl-C loses neither lines nor their count", async () => {
  const source = `use log;
    fn main() {
      println("spinning");
      while !log_enabled(Fatal) { log_warn("early"); }
      for n in 0..8 { log_info("{n}"); }
      println("logged");
      while true { log_debug("never"); }
    }`;
  const { child, directory, printed, ended } = launch({ "main.loft": source, "log.conf": "[log]\nlevel = off" });
  await printed("spinning");
  writeFileSync(join(directory, "log.conf"), "[log]\nlevel = info");
  await printed("logged");
  child.kill("SIGINT");
  const { status, stderr } = await ended;
  assert.equal([status, stderr], [130, "interrupted by SIGINT\n"]);
  assert.equal(
    logsIn(directory)
      .messages()
      .filter((message) => message !== "early"),
    ["0", "1", "2", "3", "4", "[suppressed 3 messages in the last 60s]"],
  );
});

test("workers that never finish keep only a count of their dropped lines, and Ctrl-C writes what waits", async () => {
  const source = `fn work(n: integer) -> integer {
      log_info("began {n}");
      for i in 0..3000000 { log_warn("{n}: {i}"); }
      while n >= 0 {}
      n
    }
    fn main() {
      start_threads();
      println("ready");
      for n in [0, 1] par(r = work(n), 2) { println("{r}"); }
    }${PAR_SUPPORT}`;
  const files = { "main.loft": source, "log.conf": "[log]\nlevel = info\n[rate_limit]\nper_site = 2" };
  const began = availableParallelism() > 1 ? ["began 0", "began 1"] : ["began 0"];
  let messages = [];
  // Nothing outside shows that both workers have begun, so a busy machine gets further tries with more time.
  for (let wait = 500; wait < 20_000 && messages.length < began.length + 3; wait *= 3) {
    const { child, directory, printed, ended } = launch(files, ["--max-memory=64"]);
    await printed("ready");
    await delay(wait);
    child.kill("SIGINT");
    assert.is((await ended).status, 130);
    messages = existsSync(join(directory, "log.txt")) ? logsIn(directory).messages() : [];
  }
  assert.equal(messages.filter((message) => message.startsWith("began")).sort(), began);
  assert.is(messages.length, began.length + 3);
  assert.match(messages.at(-1), /^\[suppressed \d+ messages/);
});

test.run();
