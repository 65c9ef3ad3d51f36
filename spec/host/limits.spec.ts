import { totalmem } from "node:os";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { heapMegabytes } from "../../lib/host/node/memory-watch.js";
import { parseCommand } from "../../tools/options/command.js";
import { launch } from "../support/child.js";

const OUT_OF_MEMORY = "error: out of memory: the memory limit of 32 MB was reached (--max-memory)\n";
const run = (source, ...flags) => launch({ "main.loft": source }, flags).ended;

test("--timeout stops a loop, after its output, and says where it was", async () => {
  const source =
    'fn spin() {\n  n = 1;\n  while n > 0 { n = n % 1000 + 1; }\n}\nfn main() {\n  println("before");\n  spin();\n}';
  for (const { status, stdout, stderr } of await Promise.all(
    ["interp", "auto"].map((tier) => run(source, "--timeout=2.5", `--tier=${tier}`)),
  )) {
    assert.equal([status, stdout], [101, "before\n"]);
    assert.match(stderr, /^error: timed out: the time limit of 2.5 s was reached \(--timeout\)\n +--> main.loft:3:/);
    assert.match(stderr, "in main (main.loft:7:3)");
  }
});

test("--max-memory stops the growth of the heap, of plain buffers and of shared ones", async () => {
  const grow = (type, element, after = "") =>
    `fn same(n: integer) -> integer { n }\nfn main() {\n  println("before"); v: vector<${type}> = [];\n  for i in 0..20000000 { v += [${element}]; }\n  ${after}\n}`;
  for (const source of [
    grow("text", '"item {i}"'),
    grow("integer", "i"),
    grow("integer", "i", 'for n in v par(r = same(n), 2) { assert(r == n, "same"); }'),
  ]) {
    const { status, stdout, stderr } = await run(source, "--max-memory=32");
    assert.equal([status, stdout], [101, "before\n"]);
    assert.ok(stderr.startsWith(`${OUT_OF_MEMORY} --> main.loft:4:`), stderr);
  }
});

test("--max-memory counts many small buffers, and what workers hold", async () => {
  const source = `fn hoard(n: integer) -> integer {
      rows: vector<vector<integer>> = [];
      for _ in 0..100000 { rows += [[n; 1000]]; }
      len(rows)
    }
    fn main() { for n in [1, 2] par(r = hoard(n), 2) { println("{r}"); } }`;
  const { status, stdout, stderr } = await run(source, "--max-memory=32");
  assert.equal([status, stdout], [101, ""]);
  assert.ok(stderr.startsWith(OUT_OF_MEMORY), stderr);
});

test("garbage does not count, nor does a limit that is not reached change anything", async () => {
  const source = `fn twice(n: integer) -> integer { n * 2 }
    fn main() {
      total = 0;
      for round in 0..60 {
        numbers = [round; 300000];
        for n in numbers par(r = twice(n), 2) { total += r; }
        total += len([for i in 0..10000 { "word {i}" }]);
      }
      println("{total}");
    }`;
  const { status, stdout, stderr } = await run(source, "--max-memory=32", "--timeout=1000");
  assert.equal([status, stdout, stderr], [0, `${60 * 59 * 300_000 + 600_000}\n`, ""]);
});

test("when V8 ends the thread at its heap limit, the output is saved and the limit named", async () => {
  const source =
    'fn main() { print("before"); v: vector<vector<text>> = []; for i in 0..100000000 { v += [["item {i}"; 100]]; } }';
  const { status, stdout, stderr } = await launch({ "main.loft": source }, [], {
    NODE_OPTIONS: "--max-old-space-size=64",
  }).ended;
  assert.equal([status, stdout], [101, "before"]);
  assert.is(stderr, "error: out of memory: the heap limit of 64 MB was reached (Node's --max-old-space-size)\n");
});

test("the heap may take half of the machine, or more when --max-memory asks for it", () => {
  const machine = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY) / 2 ** 20;
  assert.ok(Math.abs(heapMegabytes(undefined) - machine / 2) <= 1);
  assert.ok(heapMegabytes(10 ** 7) > 10 ** 7);
});

test("a limit that makes no sense is a usage error", () => {
  for (const flag of [
    "--timeout=0",
    "--timeout=-1",
    "--timeout=1s",
    "--timeout=9999999",
    "--max-memory=1",
    "--max-memory=1G",
  ])
    assert.throws(() => parseCommand([flag, "main.loft"]), new RegExp(`${flag.split("=")[0]} takes`));
});

test.run();
