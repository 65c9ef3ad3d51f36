/** A quick worker runs inside a quiet loop. Nothing but the time may show it. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { observe } from "../jit/compiled.js";
import { MODES } from "../support/transcript.js";

const BIG = 2n ** 61n;
const program = (elements, work, body) => `fn work(n: integer, by: integer) -> integer {
  ${work} }
fn main() { v = [${elements}]; t = 0;
  for n in v par(r = work(n, 2), 2) {
    ${body} }
  print("{t}"); }`;

/** How often the real `par` runs; the input, the work, the body, and the outcome. */
const CASES = {
  "a sum": [0, "1, 2, 3", "n * by", "t += r;", "12"],
  "a null result": [0, "1, 0, 3", "by / n", "t += r;", "null"],
  "a skipped element": [0, "1, 2, 3", "n * by", "if n == 2 { continue; } t += r + r;", "16"],
  "a worker that fails": [
    0,
    `1, ${2n * BIG}`,
    "n * by",
    "t += r;",
    `integer overflow: ${2n * BIG} * 2 in work:2 < main:4`,
  ],
  "a body that fails": [
    1,
    `${BIG}, ${BIG}, 1`,
    "n * by",
    "t += r;",
    `integer overflow: ${2n * BIG} + ${2n * BIG} in main:5`,
  ],
  "a body that would fail before a later worker": [
    1,
    `${BIG}, ${BIG}, ${2n * BIG}`,
    "n * by",
    "t += r;",
    `integer overflow: ${2n * BIG} * 2 in work:2 < main:4`,
  ],
  "a body that writes to the input": [1, "1, 2, 3", "n * by", "v[2] = 100; t += r;", "12"],
  "a body that prints": [
    1,
    `1, ${2n * BIG}`,
    "n * by",
    'print("{r}");',
    `integer overflow: ${2n * BIG} * 2 in work:2 < main:4`,
  ],
  "a body that breaks": [
    1,
    `1, ${2n * BIG}`,
    "n * by",
    "t = r; break;",
    `integer overflow: ${2n * BIG} * 2 in work:2 < main:4`,
  ],
  "a worker with a loop": [1, "1, 2, 3", "s = 0; for k in 0..n { s += k * by; } s", "t += r;", "8"],
};

for (const [name, [loops, elements, work, body, expected]] of Object.entries(CASES)) {
  test(name, async () => {
    for (const settings of Object.values(MODES)) {
      const { output, machine } = await observe(program(elements, work, body), { threshold: undefined, ...settings });
      assert.equal([output, machine.parallelism?.runner.stats.loops ?? 0], [expected, loops]);
    }
  });
}

test.run();
