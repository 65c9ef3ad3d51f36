/** The harness as a tool. How fast anything is belongs to the benchmarks, not here. */
import { spawnSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { geometricMean, summarise } from "../../bench/statistics.js";
import { cli } from "../support/cli.js";
import { ROOT, scratch } from "../support/paths.js";

const QUICK = ["--runs=1", "--warm=0"];
const FILES = {
  "timed.loft": 'fn main() { println("result: 42  time: 30ms"); }',
  "hot.loft": 'fn main() {\n  t = 0;\n  for i in 0..20000000 { t = (t + i) % 1000; }\n  println("{t}");\n}',
  "fails.loft": 'fn main() {\n  panic("broken");\n}',
};

function bench(args, files = {}) {
  const cwd = scratch({ ...FILES, ...files });
  if ("peer" in files) chmodSync(join(cwd, "peer"), 0o755);
  return { cwd, ...cli(["bench", ...args], { cwd }) };
}

test("statistics", () => {
  assert.equal(summarise([9, 1, 4, 2]), { median: 3, min: 1, max: 9, count: 4 });
  assert.is(geometricMean([0.5, 8]).toFixed(6), "2.000000");
});

test("printed times are compared with each mode of the peer, and one that fails is left out", () => {
  const peer = '#!/bin/sh\ncase $1 in --interpret) exit 3;; *) echo "result: 42  time: 120ms";; esac\n';
  const { status, stdout } = bench(["--peer", "./peer", "--json", "--runs=2", "--warm=0", "timed.loft"], { peer });
  const { programs, ratios } = JSON.parse(stdout);
  assert.equal([status, programs[0].clock, programs[0].scores["peer-interp"]], [0, "printed", { problem: "exit 3" }]);
  assert.equal(programs[0].scores.auto.cold, { median: 30, min: 30, max: 30, count: 2 });
  assert.equal(ratios, { interp: { mean: 1, programs: 1 }, "peer-native": { mean: 0.25, programs: 1 } });
});

test("an output that differs, or a program that fails, is shown and fails the run", () => {
  const wrong = bench(["--peer", "./peer", "--against=peer-native", ...QUICK, "timed.loft"], {
    peer: '#!/bin/sh\necho "result: 41  time: 1ms"\n',
  });
  assert.equal([wrong.status, wrong.stdout.includes("its output differs")], [1, true]);
  const failed = bench([...QUICK, "fails.loft"]);
  assert.is(failed.status, 1);
  assert.match(failed.stdout, /failed: .*broken \(fails.loft:2\)/);
});

test("without its Rust file, a twin is left out", () => {
  const { status, stdout } = bench(["--against=twin", ...QUICK, "timed.loft"]);
  assert.equal([status, /twin +failed: there is no timed\.rs/.test(stdout)], [0, true]);
});

const hasRust = spawnSync("rustc", ["--version"]).status === 0;
if (!hasRust) console.log("skipped: racing a Rust twin, which needs rustc");
(hasRust ? test : test.skip)("a twin is built and raced, and must give the same output", () => {
  const race = (source) => bench(["--against=twin", "--json", "--runs=1", "timed.loft"], { "timed.rs": source });
  const printing = (result) => `fn main() { println!("result: ${result}  time: 10ms"); }`;
  const { ratios } = JSON.parse(race(printing(42)).stdout);
  assert.equal([ratios.twin.mean.toFixed(3), ratios.twin.warmMean.toFixed(3)], ["3.000", "3.000"]);
  assert.is(race(printing(41)).status, 1);
  assert.match(JSON.parse(race("fn main() {").stdout).programs[0].scores.twin.problem, /^rustc: error/);
});

test("warm times, memory and the hot loop are reported", () => {
  const { programs } = JSON.parse(bench(["--against=", "--runs=1", "--json", "hot.loft"]).stdout);
  const [{ clock, scores, stats }] = programs;
  assert.is(clock, "process");
  assert.ok(scores.auto.warm.count >= 2 && scores.auto.peakBytes > 1e7);
  assert.ok(
    stats.hot.some(({ name, place, tier }) => name === "loop in main" && place === "hot.loft:3" && tier === "compiled"),
  );
});

test("saved results are compared as ratios", () => {
  const { cwd } = bench([...QUICK, "--against=", "--save", "then.json", "timed.loft"]);
  writeFileSync(join(cwd, "timed.loft"), FILES["timed.loft"].replace("30ms", "45ms"));
  assert.match(
    cli(["bench", ...QUICK, "--against=", "--compare", "then.json", "timed.loft"], { cwd }).stdout,
    /timed.loft +1.50 .* slower/,
  );
});

test("results saved in format 1 can be read, and a later format is refused", () => {
  const saved = readFileSync(join(ROOT, "spec/bench/format-1.json"), "utf8");
  const compare = (text) =>
    bench([...QUICK, "--against=", "--compare", "old.json", "timed.loft"], { "old.json": text });
  assert.match(compare(saved).stdout, /timed.loft +1.00 /);
  assert.match(compare(saved.replace('"version": 1', '"version": 2')).stderr, "has format version 2");
  assert.match(compare("[]").stderr, "was not written by");
});

test("mistakes are found before anything runs", () => {
  const mistakes = {
    "needs a Loft file": [],
    "no such file": ["absent.loft"],
    "unknown option": ["--fast", "timed.loft"],
    "at least 1": ["--runs=0", "timed.loft"],
    "cannot start": ["--peer", "./absent", "timed.loft"],
    "needs --peer": ["--against=peer-native", "timed.loft"],
    "cannot write": ["--save", "absent/out.json", "timed.loft"],
  };
  for (const [message, args] of Object.entries(mistakes)) {
    const { status, stdout, stderr } = bench(args);
    assert.equal([status, stdout, stderr.includes(message)], [1, "", true], stderr);
  }
});

test("every benchmark program compiles without a warning", () => {
  const names = readdirSync(join(ROOT, "bench"), { recursive: true, encoding: "utf8" });
  const programs = names.filter((name) => name.endsWith(".loft")).map((name) => join(ROOT, "bench", name));
  const { status, stderr } = cli(["check", ...programs]);
  assert.equal([status, stderr], [0, ""]);
});

test.run();
