/** What is compiled when, and that a guess which fails late changes nothing. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { observe } from "./compiled.js";

const names = ({ records }) => records.map(({ func, isLoop }) => `${isLoop ? "loop in " : ""}${func.name}`);

test("cold code stays interpreted, a hot loop is entered in the middle, and the interpreter compiles nothing", async () => {
  const source = (passes) => `fn main() { t = 0; for i in 0..${passes} { t += i; } print("{t}"); }`;
  assert.equal(names(await observe(source(20))), []);
  const hot = await observe(source(1000));
  assert.equal([hot.output, names(hot)], ["499500", ["loop in main"]]);
  assert.equal(names(await observe(source(1000), { tier: "interp" })), []);
});

test("a recursion is compiled as a function", async () => {
  const run = await observe(
    'fn fib(n: integer) -> integer { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } } fn main() { print("{fib(20)}"); }',
  );
  assert.equal([run.output, names(run)], ["6765", ["fib"]]);
});

const LATE_CHANGES = {
  "a product passes 32, 53 and then 64 bits": [
    "fn grow(x: integer) -> integer {\nx * 3 }\nfn main() { x = 1; for i in 0..1000 {\ny = grow(x); if i > 500 { x = y; } } }",
    "integer overflow: 4052555153018976267 * 3 in grow:2 < main:4",
  ],
  "a divisor becomes zero": [
    'fn main() { n = 0; for i in 0..1000 { if !(1000 / (900 - i)) { n += 1; } } print("{n}"); }',
    "1",
  ],
  "an index turns negative, then leaves the vector": [
    'fn main() { v = [1, 2, 3]; t = 0; for i in 0..1000 { t += v[if i < 900 { 1 } else { 899 - i }] ?? 100; } print("{t}"); }',
    "11506",
  ],
  "a function value changes": [
    'fn a(n: integer) -> integer { n } fn b(n: integer) -> integer { -n } fn main() { f = a; t = 0; for i in 0..1000 { if i == 900 { f = b; } t += f(1); } print("{t}"); }',
    "800",
  ],
  "an inlined call has written before its guess fails": [
    'struct C { n: integer } fn bump(c: C, by: integer) -> integer { c.n += 1; c.n * by } fn main() { c = C {}; t = 0; for i in 0..1000 { t += bump(c, if i == 900 { 5000000000 } else { 0 }); } print("{c.n} {t}"); }',
    "1000 4505000000000",
  ],
  "two names for a record that was kept in variables": [
    'struct C { n: integer } fn both(a: C, b: C, i: integer) { if i == 900 { a.n += 10; } b.n += 1; } fn main() { t = 0; for i in 0..1000 { c = C { n: 1 }; both(c, c, i); t += c.n; } print("{t}"); }',
    "2010",
  ],
  "a text stops being ASCII": [
    'fn main() { s = ""; for i in 0..1000 { s += if i == 900 { "é€" } else { "a" }; } t = 0; for c in s { t += c as integer; } print("{len(s)} {t}"); }',
    "1004 105500",
  ],
  "a record with a collection becomes null": [
    'struct B { v: vector<integer> } fn main() { bs = [B { v: [1] }]; t = 0; for i in 0..1000 { b = bs[i / 900]; a = b.v; b.v[0] = 2; t += len(b.v) + len(a); } print("{t}"); }',
    "1800",
  ],
};

for (const [name, [source, expected]] of Object.entries(LATE_CHANGES)) {
  test(`late change: ${name}`, async () => {
    const { output, records } = await observe(source);
    assert.is(output, expected);
    assert.ok(
      records.some(({ failedGuards }) => failedGuards > 0),
      "no guard failed",
    );
    for (const tier of ["interp", "jit"]) assert.is((await observe(source, { tier })).output, expected, tier);
  });
}

test("code whose guards keep failing is compiled a bounded number of times", async () => {
  const { output, records } = await observe(
    'fn main() { v = [1, 2]; t = 0; for i in 0..200000 { t += v[i & 1]; } print("{t}"); }',
    { failsGuardsEvery: 2 },
  );
  assert.is(output, "300000");
  assert.ok(records[0].compilations > 1 && records[0].compilations <= 8);
  assert.ok(records[0].failedGuards < 50_000);
});

test.run();
