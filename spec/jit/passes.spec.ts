/** Each pass where it must act and where it must not, judged by the code emitted for `f`. Results are checked every time. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { PASS_NAMES } from "../../lib/engine/entries/tools.js";
import { mainPath, observe } from "./compiled.js";

const PRELUDE = `
struct P { x: integer, y: integer }
struct Bag { items: vector<integer>, tag: integer }
struct Out { all: vector<P> }
fn small(a: integer) -> integer { a * 2 + 1 }
fn slow(a: integer) -> integer { t = 0; for k in 0..90 { t += k * a % 7; } t }
fn made(a: integer) -> P { P { x: a, y: a + 1 } }
`;

/** `f` gets `n`, `ps` (ten records), `bag` and `out`, and is called 300 times. */
function program(body) {
  return `${PRELUDE}fn f(n: integer, ps: vector<P>, bag: Bag, out: Out) -> text { ${body} }
fn main() {
  ps = [for i in 0..10 { P { x: i, y: 2 * i } }];
  bag = Bag { items: [3, 1, 4], tag: 5 };
  out = Out {};
  for n in 1..301 { println(f(n, ps, bag, out)); }
  println("{ps} {len(bag.items)} {len(out.all)}");
}`;
}

const inLoop = (pattern) => (code) => pattern.test(code.slice(code.indexOf("for (")));
const count = (pattern, times) => (code) => code.match(new RegExp(pattern, "g"))?.length === times;
const has = (pattern) => (code) => pattern.test(code);
const lacks = (pattern) => (code) => !pattern.test(code);
const not = (holds) => (code) => !holds(code);

/** For each pass: the sign that it acted, a body where it must, and bodies where it must not. */
const CASES = {
  prune: [lacks(/"rare"/), 'if n > 1000 { "rare" } else { "usual" }', 'if n % 3 == 1 { "rare" } else { "usual" }'],
  inline: [lacks(/\.code\(/), '"{small(n)} {made(n).y}"', '"{slow(n)}"'],
  fold: [
    lacks(/1234567/),
    '"{1234567 * 2 + n}"',
    '"{1234567 * n}"',
    'if n < 300 { return "{n}"; } "{1234567 * 9223372036854775807}"',
  ],
  unroll: [
    lacks(/for \(/),
    't = 0; for i in 0..3 { t += bag.items[i] * n; if t > 700 { break; } } "{t}"',
    't = 0; for i in 0..30 { t += i * n; } "{t}"',
    't = 0; for i in 0..n % 3 { t += i * n; } "{t}"',
    'for i in 0..3 { bag.tag += i; if bag.tag % 4 == 0 { break; } } "{bag.tag}"',
  ],
  moves: [
    lacks(/= k\d+\(\w+\);\s+(\/\/.*\s+)?\w+ = new k/),
    'v = [n, 2]; v += [3]; b = Bag { items: v }; "{b}"',
    'v = [n, 2]; b = Bag { items: v }; v[0] = 7; "{b}"',
    'v = [n, 2]; r = ""; for i in 0..3 { b = Bag { items: v }; b.items[0] += i; r += "{b}"; } r',
  ],
  views: [lacks(/\.View\(/), 'ps[n % 10].x += ps[3].y; out.all += [ps[1]]; "{ps[n % 10].x}"', '"{ps[n % 10]}"'],
  scalars: [
    lacks(/new k/),
    'p = made(n); p.x += 3; q = if n % 2 == 0 { made(1) } else { made(p.x) }; "{p.x + q.y}"',
    'p = made(n); p.x += 3; "{p}"',
  ],
  numbering: [count(/\.tag_1(?! =)/, 1), '"{bag.tag + n * bag.tag}"', 'a = bag.tag; bag.tag = n % 9; "{a + bag.tag}"'],
  hoist: [
    not(inLoop(/\.items_0/)),
    't = 0; for i in 0..12 { t += bag.items[i % 3] * n; } "{t}"',
    't = 0; for i in 0..12 { t += bag.items[i % 3]; sort(bag.items); } "{t}"',
  ],
  reserve: [
    has(/\.expect\(/),
    'v = [7]; last = 2 * n - 20; for i in 3..last { v += [i, n]; } "{v}"',
    'v = [7]; for i in 0..n { if i % 3 == 0 { v += [i]; } } "{v}"',
    'v = [7]; for i in 0..4000000 { v += [i]; if i >= n { break; } } "{v}"',
    'v = [7]; for i in 0..n { v += [i]; if i > 900 { break; } } "{v}"',
  ],
  halves: [
    lacks(/intMul|intXor|intRem|intShl/),
    'x = (n << 54) + 12345; "{((x ^ (x << 3)) & 65535) + n * 9007199254740993 % 1000003}"',
    '"{((n << 54) + 12345) % 4611686018427387905}"',
  ],
  text: [
    has(/TextBuilder/),
    's = "<"; for i in 0..40 { s += "{i:3}|{n} é"; if len(s) % 5 == 0 { s += \'!\'; } } s',
    's = ""; for i in 0..40 { s += "{i}"; if s.ends_with("7") { s += "!"; } } s',
    's = ""; for i in 0..40 { a = s + "a"; b = s + "b"; s = if (i + n) % 2 == 0 { a } else { b }; } s',
    's = ""; for i in 0..3 { s += "{i}"; } s',
  ],
  select: [
    has(/& -\w/),
    'c = n; if c % 2 == 0 { c = c / 2; } else { c = 3 * c + 1; } "{c}"',
    'c = n; if c % 20 == 0 { c = c / 2; } else { c = 3 * c + 1; } "{c}"',
    'c = n; if c % 2 == 0 { c = c / 2; } else { c = 3000000000 * c; } "{c}"',
  ],
  sink: [
    not(has(/fromBits.*>>> 25/s)),
    'x = (n << 54) + 12345; for _ in 0..20 { x = x ^ (x << 7) ^ 1; } "{x}"',
    'x = (n << 54) + 12345; r = 0; for _ in 0..20 { r += len("{x}"); x = x ^ (x << 7) ^ 1; } "{r}"',
  ],
  ranges: [
    not(inLoop(/guard|typeof/)),
    't = 0; for i in 0..50 { t = (t & 1023) + i * 3; } "{t}"',
    't = 0; for i in 0..50 { t = t + i * n; } "{t}"',
  ],
  sweep: [lacks(/tag_1|1000/), '_unused = bag.tag; "{n}"', '_unused = n * 1000; "{n}"'],
};

test("every pass has cases", () => {
  assert.equal(Object.keys(CASES), [...PASS_NAMES]);
});

for (const [pass, [acted, must, ...mustNot]] of Object.entries(CASES) as never) {
  const check = async (body, isExpected, disabledPasses = []) => {
    const source = program(body);
    const { output: expected } = await observe(source, { tier: "interp" });
    const { machine } = await observe(source, { disabledPasses, threshold: 1e9 });
    const func = machine.program.functions.find(({ name }) => name === "f");
    machine.jit.compileFunction(func);
    const code = mainPath(machine.jit.records.get(func));
    assert.is(acted(code), isExpected, code);
    for (const failsGuardsEvery of [0, 3, 11, 101])
      assert.fixture((await observe(source, { disabledPasses, failsGuardsEvery })).output, expected);
  };
  test(`${pass} acts`, () => check(must, true));
  test(`${pass} can be switched off`, () => check(must, false, [pass]));
  for (const body of mustNot) test(`${pass} leaves alone: ${body}`, () => check(body, false));
}

test.run();
