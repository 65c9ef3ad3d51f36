/** The quick tier: the ways in and out of it, what it tells the optimiser, and when each tier is chosen. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { isLoopHeader, loopBlocks } from "../../lib/ir/graph.js";
import { Loops } from "../../lib/ir/loops.js";
import { observe } from "./compiled.js";

const NEVER = 1e12;
const BY_ESTIMATE = { threshold: undefined };
const quickOnes = ({ machine }) => [...machine.jit.quickRecords.keys()].map(({ name }) => name);
const optimised = ({ records }) => records.map(({ func, isLoop }) => `${isLoop ? "loop in " : ""}${func.name}`);

/** Each loop runs longer than all before it, so that for each some threshold is first met there. */
const MAZE = `
fn maze(n: integer) -> text {
  seen = "<"; early = n * 7;
  for a in 0..2 { seen += "a{a}"; }
  if n < 0 { for b in 0..99 { seen += "b{b}"; } } else {
    seen += "|";
    for c in 0..3 {
      half = c as float / 2.0;
      if c == 1 { for d in 0..6 { if d == 2 { continue; } seen += "d{d}{half}"; } } else { seen += "-"; }
      e = 0;
      while e < 4 + c { e += 1; for f in 0..e { if f == 4 { break; } seen += "{f}"; } }
      seen += "c{c}{early}";
    }
  }
  for g in 0..90 { if g == 80 { return seen + ">{early}"; } seen += "."; }
  "never"
}
fn main() { print(maze(1)); }`;

test("a running call can enter quick code at any pass of any loop, and leave it for an optimised loop", async () => {
  const { output } = await observe(MAZE, { tier: "interp" });
  assert.match(output, /^<a0a1\|-0.*>7$/);
  for (let quickThreshold = 1; quickThreshold < 80; quickThreshold++)
    for (const threshold of [NEVER, quickThreshold + 2]) {
      const run = await observe(MAZE, { quickThreshold, threshold });
      assert.equal([run.output, quickOnes(run)], [output, ["maze"]], `at ${quickThreshold} and ${threshold}`);
    }
});

test("the nesting of loops agrees with their blocks", async () => {
  const { machine } = await observe(MAZE, { tier: "interp" });
  const func = machine.program.functions.find(({ name }) => name === "maze");
  const loops = new Loops(func);
  assert.is(loops.headers.length, 7);
  for (const header of func.blocks.filter(isLoopHeader))
    assert.equal(
      func.blocks.filter((block) => loops.holds(header, block)).map(({ id }) => id),
      [...loopBlocks(header)].map(({ id }) => id),
    );
});

test("going between quick code and an optimised loop many times does not deepen the stack", async () => {
  const source =
    'fn main() { t = 0; for i in 0..60000 { for j in 0..(if i == 0 { 200000 } else { 2 }) { t += j; } } print("{t}"); }';
  const run = await observe(source, { quickThreshold: 1, threshold: 100_000, disabledPasses: ["prune"] });
  assert.equal([run.output, optimised(run)], ["19999959999", ["loop in main"]]);
});

test("a failure in quick code names each call once, however the code was entered", async () => {
  const source = `fn grow(x: integer) -> integer {
x * 3 }
fn run() { x = 1; for _ in 0..100 {
x = grow(x); } }
fn main() {
run(); }`;
  const expected = "integer overflow: 4052555153018976267 * 3 in grow:2 < run:4 < main:6";
  for (const quickThreshold of [0, 5])
    for (const threshold of [NEVER, 20])
      assert.is((await observe(source, { quickThreshold, threshold })).output, expected);
});

test("quick code counts as the interpreter does", async () => {
  const countsIn = async (settings) => {
    const { machine } = await observe(MAZE, { threshold: NEVER, ...settings });
    machine.jit.settleCounts();
    return machine.program.functions.map(({ blocks }) => blocks.map(({ count }) => count));
  };
  for (const quickThreshold of [0, 3])
    assert.equal(await countsIn({ quickThreshold }), await countsIn({ quickThreshold: NEVER }));
});

const SEEN_ONLY_BY_QUICK_CODE = {
  "a large product": "t += i * 3000000000 % 7;",
  "a null from a division": "t += (100 / (i % 50)) ?? 1;",
  "a large field": "boxes[0].n = 5000000000; t += boxes[i % 2].n % 3;",
  "an index from the end": "t += boxes[-1 - i % 2].n;",
  "a second function value": "f = if i % 2 == 0 { one } else { two }; t += f();",
  "a rare branch": "if i % 40 == 0 { t += 2; }",
};

for (const [name, body] of Object.entries(SEEN_ONLY_BY_QUICK_CODE))
  test(`the optimiser does not guess against what quick code saw: ${name}`, async () => {
    const source = `struct Box { n: integer } fn one() -> integer { 1 } fn two() -> integer { 2 }
fn main() { t = 0; box = Box {}; boxes = [Box {}, Box {}]; for i in 0..1000 { ${body} } print("{t} {box.n} {len(boxes)}"); }`;
    const run = await observe(source, { quickThreshold: 0, threshold: 200 });
    assert.is(run.output, (await observe(source, { tier: "interp" })).output);
    assert.ok(optimised(run).includes("loop in main"));
    assert.equal(run.records.filter(({ failedGuards }) => failedGuards > 0).length, 0);
  });

test("of many warm functions each gets quick code once, and hardly any is optimised", async () => {
  const names = Array.from({ length: 40 }, (_, index) => `step${index}`);
  const steps = names.map(
    (name, index) => `fn ${name}(n: integer) -> integer { t = 0; for i in 0..n { t += i % ${index + 2}; } t }`,
  );
  const calls = names.map((name) => `t += ${name}(30);`).join(" ");
  const run = await observe(
    `${steps.join("\n")}\nfn main() { t = 0; for _ in 0..100 { ${calls} } print("{t > 0}"); }`,
    BY_ESTIMATE,
  );
  assert.ok(quickOnes(run).length >= 37);
  assert.ok([...run.machine.jit.quickRecords.values()].every(({ compilations }) => compilations === 1));
  assert.equal([run.output, optimised(run).length <= 3], ["true", true]);
});

test("short loops are optimised once, with the code around them", async () => {
  const source = `fn mix(a: integer, b: integer) -> integer { (a * 31 + b) & 65535 }
fn row(y: integer) -> integer { t = 0; for x in 0..8 { for d in 0..4 { t = mix(t, x + y + d); } } t }
fn main() { t = 0; for y in 0..100000 { t = t ^ row(y); } print("{t >= 0}"); }`;
  const run = await observe(source, BY_ESTIMATE);
  assert.equal(
    optimised(run).filter((name) => name !== "loop in main"),
    ["row"],
  );
});

test("a function that only holds a long loop is not optimised after that loop", async () => {
  const source = `fn sum() -> integer { t = 0; for i in 0..100000 { t += i; } t }
fn main() { last = 0; ${"last = sum(); ".repeat(40)} print("{last}"); }`;
  assert.equal(optimised(await observe(source, BY_ESTIMATE)), ["loop in sum"]);
});

test("a call that is rare beside the rest of its unit is not inlined", async () => {
  const source = (
    period,
  ) => `fn rare(n: integer) -> integer { a = n * 3 + 1; b = a % 7 + n; c = b * b % 11; if c > 5 { a - c + b * 2 } else { b + c - a % 3 } }
fn main() { t = 0; for i in 0..3000 { t += i & 3; if i % ${period} == 0 { t += rare(i); } } print("{t}"); }`;
  const callsRare = async (period) => {
    const { records } = await observe(source(period), { threshold: 2000 });
    return records.find(({ isLoop }) => isLoop).source.includes("rare_routine");
  };
  assert.equal([await callsRare(1), await callsRare(100)], [false, true]);
});

test("code grows with its guards, and no faster", async () => {
  const sizeOf = async (writes) => {
    const body = Array.from({ length: writes }, (_, index) => `v[${index}] = v[${index}] + i;`).join(" ");
    const { records } = await observe(`fn main() { v = [0; 200]; for i in 0..100 { ${body} } print("{v[0]}"); }`);
    return Math.max(...records.map(({ source }) => source.length));
  };
  assert.ok((await sizeOf(160)) < 5 * (await sizeOf(40)));
});

test.run();
