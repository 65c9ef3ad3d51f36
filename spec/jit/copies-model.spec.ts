/**
 * Generated programs that do little but bind, pass, return and change values that own a vector. The interpreter makes every
 * copy, so it is the model for the tiers that leave some out.
 */
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { EDITIONS } from "../../lib/syntax/editions.js";
import { functionsOf } from "../runtime/functions.js";
import { runs } from "../support/arbitrary.js";

const FUNCTIONS = 2;
const TYPES = `struct Bag { tag: integer, items: vector<integer>, inner: vector<Bag> }
struct Shelf { top: Bag, bags: vector<Bag> }
fn made(n: integer) -> Bag { Bag { tag: n, items: [n], inner: [] } }
fn changed(bag: Bag) -> Bag { other = bag; other.items[0] += 100; other }
fn grown(bag: Bag) -> Bag { bag.items += [9]; bag }
fn same(bag: Bag) -> Bag { bag }
fn weight(bag: Bag) -> integer { t = [bag.tag + len(bag.inner)]; for item in bag.items { t[0] += item; } t[0] }`;

const variable = fc.constantFrom("a", "b");
const place = fc.oneof({ arbitrary: variable, weight: 5 }, fc.constantFrom("shelf.top", "shelf.bags[0]"));
const helper = fc.constantFrom("changed", "changed", "grown", "same");
/** The parts that are arbitrary are filled in. */
const form = (texts, ...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === "object" ? part : fc.constant(part))))
    .map((filled) => String.raw({ raw: texts }, ...filled));

/** A function calls only those before it. */
function bodyOf(callees: number) {
  const simple = fc.oneof({ arbitrary: place, weight: 4 }, fc.constant("made(n)"));
  const callOn = (first) => form`f${fc.nat(Math.max(0, callees - 1))}(${first}, ${simple}, shelf, n)`;
  const calls = callees > 0 ? [{ arbitrary: callOn(simple), weight: 3 }, callOn(callOn(simple))] : [];
  const value = fc.oneof(
    { arbitrary: simple, weight: 3 },
    form`Bag { tag: n, items: ${variable}.items, inner: [${variable}] }`,
    { arbitrary: form`${helper}(${simple})`, weight: 4 },
    ...calls,
  );
  const plain = fc.oneof(
    { arbitrary: form`${variable} = ${value};`, weight: 8 },
    { arbitrary: form`${fc.constantFrom("a = b; b", "b = a; a")} = ${helper}(${variable});`, weight: 4 },
    form`${place}.items += [n];`,
    form`${place}.items[0] = n + ${fc.nat(99)};`,
    form`${place}.tag += 1;`,
    form`${fc.constantFrom("shelf.top", "shelf.bags[0]")} = ${value};`,
    form`sum += weight(${value});`,
    form`sum += ${place}.items[0] ?? 0;`,
    form`items = ${variable}.items; ${fc.constantFrom("", "items += [7];")} sum += len(items);`,
  );
  const statement = fc.oneof(
    { arbitrary: plain, weight: 8 },
    form`if n % 2 == 0 { ${plain} } else { ${plain} }`,
    form`for _ in 0..2 { ${plain} ${plain} }`,
    form`if n % 3 == 0 { return ${value}; }`,
  );
  const statements = fc.array(statement, { minLength: 2, maxLength: 5 }).map((all) => all.join("\n  "));
  const [first, second] = [0, 1].map(() => fc.constantFrom("x", "y", "made(n)", "made(7)"));
  const seen = fc.constantFrom("", "sum += weight(a);", "sum += weight(b);", "sum += weight(a) * weight(b);");
  const noted = fc.constantFrom(
    callees > 0 ? "shelf.bags[1].tag += sum;" : "",
    "shelf.bags[1].tag = (shelf.bags[1].tag * 31 + sum) % 1000003;",
  );
  return form`a = ${first}; b = ${second}; sum = 0; items = [0];\n  ${statements}\n  ${seen} ${noted}\n  ${fc.oneof(value, fc.constantFrom("x", "y"))}`;
}

const programs = fc.tuple(...Array.from({ length: FUNCTIONS }, (_, index) => bodyOf(index))).map(
  (bodies) => `${TYPES}
${bodies.map((body, index) => `fn f${index}(x: Bag, y: Bag, shelf: Shelf, n: integer) -> Bag {\n  ${body}\n}`).join("\n")}
fn run(n: integer) -> text {
  shelf = Shelf { top: made(1), bags: [made(2), made(3)] };
  result = f${FUNCTIONS - 1}(made(4), made(5), shelf, n);
  result.items += [0];
  "{weight(result)} {result.items} {weight(shelf.top)} {weight(shelf.bags[0])} {shelf.bags[1].tag}"
}`,
);

const COMPILING = [{ tier: "quick" }, { tier: "jit" }, { quickThreshold: 1, threshold: 4, failsGuardsEvery: 13 }];

for (const edition of EDITIONS)
  test(`every tier gives what the interpreter does, in ${edition}`, async () => {
    const resultsOf = async (source, settings) => {
      const { run } = await functionsOf(source, { edition, ...settings });
      return Array.from({ length: 7 }, (_, n) => `${run(n)}`);
    };
    const property = fc.asyncProperty(programs, async (source) => {
      const expected = await resultsOf(source, { tier: "interp" });
      for (const settings of COMPILING) assert.equal(await resultsOf(source, settings), expected);
    });
    await fc.assert(property, runs(100));
  });

test.run();
