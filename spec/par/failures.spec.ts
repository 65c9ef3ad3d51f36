import { setTimeout as delay } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { launch } from "../support/child.js";
import { cli, runProgram } from "../support/cli.js";
import { scratch } from "../support/paths.js";
import { runOnThreads, support, threadTest } from "./threads.js";

const failing = (work) => `fn work(n: integer) -> integer {
  pause(); println("at {n}");
  ${work}
}
fn main() {
  start_threads();
  for n in 0..40 par(r = work(n), 2) { println("body {r}"); }
}`;

const FAILURES = {
  "assertion failed: bad 11": 'assert(n < 11, "bad {n}"); n',
  "gone at 11": 'if n >= 11 { if n == 11 { spin(200000); } panic("gone at {n}"); } n',
  "integer overflow: 9223372036854775797 + 11": "9223372036854775797 + n",
};

for (const [message, work] of Object.entries(FAILURES)) {
  threadTest(`the lowest failing element is reported once, after the output before it: ${message}`, () => {
    const { status, stdout, stderr } = runOnThreads(failing(work));
    assert.is(status, 101);
    assert.is(stdout, Array.from({ length: 12 }, (_, n) => `at ${n}\n`).join(""));
    assert.equal(
      stderr.match(/^error.*/gm)?.map((line) => line.includes(message)),
      [true],
      stderr,
    );
    assert.match(stderr, "main.loft:3:");
  });
}

/** Of the two threads, the one with the quicker of the first two elements takes the third, and the other the endless one. */
const endless = (quick: number) => `fn work(n: integer) -> integer {
  println("at {n}");
  spin([[100000, 300000], [300000, 100000]][${quick}][n] ?? 0);
  if n == 2 { spin(500000); panic("gone"); }
  while n == 3 {}
  n
}
fn fails(threads: integer) { for n in 0..4 par(r = work(n), threads) { println("body {r}"); } }
`;

for (const quick of [0, 1]) {
  threadTest(`a failure is reported although a later element never ends (${quick})`, () => {
    const source = (threads: number) => `${endless(quick)}fn main() { start_threads(); fails(${threads}); }`;
    const alone = runProgram(source(1) + support(0), ["--no-warnings", "--edition=0.8.4"]);
    const { status, stdout, stderr } = runOnThreads(source(2), ["--edition=0.8.4"]);
    assert.equal([status, stdout], [101, "at 0\nat 1\nat 2\n"]);
    assert.match(alone.stderr, "gone");
    assert.ok(stderr.includes(alone.stderr), stderr);
  });
}

threadTest("the next test has both threads again, whichever of them had an endless element", () => {
  for (const quick of [0, 1]) {
    const source = `${endless(quick)}
      fn span(_n: integer) -> vector<integer> { [ticks(), spin(100000), ticks()] }
      fn threads_overlap() -> boolean {
        for _ in 0..100 { spans = parallel_for(span, [0, 1], 2); if spans[1][0] < spans[0][2] { return true; } }
        false
      }
      fn test_fails() { assert(threads_overlap()); fails(2); }
      fn test_next() { assert(threads_overlap()); }`;
    const { stdout } = cli(["test", "--edition=2026", "a.loft"], { cwd: scratch({ "a.loft": source + support(0) }) });
    assert.match(stdout, /test_fails.*gone.*1 failed; 1 passed/s);
  }
});

test("an endless recursion in a worker is a failure at its line", () => {
  const { status, stderr } = runProgram(
    failing("deep(n)").concat(
      "\nfn deep(n: integer) -> integer { if n < 1 { n } else { deep(n + 1) + 1 } }",
      support(300),
    ),
  );
  assert.is(status, 101);
  assert.match(stderr, /main\.loft:9:/);
});

test("a write to the input that the compiler cannot prove fails when it happens", () => {
  const source = `struct Cell { n: integer }
fn work(c: Cell) -> integer {
  if c.n == 2 { c.n = 0; }
  c.n
}
fn main() { for c in [Cell { n: 1 }, Cell { n: 2 }] par(r = work(c), 2) { println("{r}"); } }`;
  const { status, stdout, stderr } = runProgram(source);
  assert.equal([status, stdout], [101, ""]);
  assert.match(stderr, /par worker.*main\.loft:3:/s);
});

test("workers that run out of memory end the program", () => {
  const { status, stderr } = runProgram(
    failing('all = [""]; while n >= 0 { all += ["{len(all):200}"]; } len(all)') + support(300),
    ["--max-memory=150"],
  );
  assert.is(status, 101);
  assert.match(stderr, "out of memory");
});

test("Ctrl-C ends workers that would never finish", async () => {
  // What a worker prints may wait until its element ends, so the cue comes from `main`.
  const source = failing("while n >= 0 {} n").replace("start_threads();", 'start_threads(); println("starting");');
  const { child, printed, ended } = launch({ "main.loft": source + support(400) });
  await printed("starting");
  await delay(300);
  child.kill("SIGINT");
  const { status, stderr } = await ended;
  assert.equal([status, stderr], [130, "interrupted by SIGINT\n"]);
});

test.run();
