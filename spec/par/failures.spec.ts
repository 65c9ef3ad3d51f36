import { setTimeout as delay } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { launch } from "../support/child.js";
import { runProgram } from "../support/cli.js";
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
