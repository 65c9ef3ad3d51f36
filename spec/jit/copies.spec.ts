/** The copies that compiled code does without, and those that it must make. Each case counts them, and checks the result. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Vector } from "../../lib/runtime/vector.js";
import { observe } from "./compiled.js";

const PASSES = 60;
const HELPERS = `
struct Bag { tag: integer, items: vector<integer> }
struct Shelf { bags: vector<Bag> }
struct Nest { depth: integer, inner: vector<Nest> }
fn added(bag: Bag, n: integer) -> Bag { bag.items += [n]; bag }
fn retagged(bag: Bag, n: integer) -> Bag { other = bag; other.items += [n]; other.tag = n; other }
fn beside(bag: Bag, witness: Bag) -> Bag { other = bag; other.items += [1]; other.tag = len(witness.items); other }
fn counted(bag: Bag, items: vector<integer>) -> Bag { other = bag; other.items += [1]; other.tag = len(items); other }
fn first(shelf: Shelf) -> Bag { shelf.bags[0] }
fn spoil(shelf: Shelf) { shelf.bags[0].items[0] += 1; }
fn total(bag: Bag) -> integer { all = [0]; for item in bag.items { all[0] += item; } all[0] }
fn apply(change: fn() -> integer) -> integer { change() }
`;

/** The body of a loop that has `n`, `bag`, `shelf`, `nest` and `sum`. */
const program = (body) => `${HELPERS}fn main() {
  bag = Bag { tag: 0, items: [1] };
  shelf = Shelf { bags: [Bag { tag: 5, items: [2, 3] }] };
  nest = Nest { depth: 0, inner: [] };
  sum = 0;
  for n in 0..${PASSES} { ${body} }
  println("{sum} {bag} {shelf} {nest.depth}");
}`;

const NEEDLESS = {
  "an old value wrapped in a new one": "nest = Nest { depth: n, inner: [nest] };",
  "a parameter that is returned": "bag = added(bag, n);",
  "a parameter that is copied, changed and returned": "bag = retagged(retagged(bag, n), n);",
  "a result that is only read": "sum += first(shelf).items[n % 2] ?? 0;",
  "a result that goes to a function which writes only its own storage": "sum += total(first(shelf));",
  "a result that is read before its source changes": "sum += len(first(shelf).items); spoil(shelf);",
};
const NEEDED = {
  "the argument is used again": "other = retagged(bag, n); other.items[0] = n; sum += len(bag.items) + other.tag;",
  "the argument is passed twice": "bag = beside(bag, bag); sum += bag.tag;",
  "a part of the argument is passed too": "bag = counted(bag, bag.items); sum += bag.tag;",
  "the argument lies in something else": "sum += len(retagged(shelf.bags[0], n).items);",
  "the original is given up while the copy is in use":
    "before = bag; bag = retagged(bag, n); sum += len(before.items);",
  "the result is changed": "other = first(shelf); other.items[0] = n; sum += other.items[0] ?? 0;",
  "the result is stored": "shelf.bags += [first(shelf)]; spoil(shelf);",
  "the source changes first": "other = first(shelf); shelf.bags[0].items[0] += 1; sum += other.items[0] ?? 0;",
  "a callee changes the source": "other = first(shelf); spoil(shelf); sum += other.items[0] ?? 0;",
  "a function value changes the source":
    "change = fn() -> integer { spoil(shelf); 0 }; other = first(shelf); apply(change); sum += other.items[0] ?? 0;",
  "the result is given up to a callee": "sum += len(retagged(first(shelf), n).items);",
  "the source changes on a later pass":
    "other = first(shelf); for _ in 0..20 { sum += other.items[0] ?? 0; shelf.bags[0].items[0] += 1; }",
};

async function run(body, settings) {
  const { copy } = Vector.prototype;
  let copies = 0;
  Vector.prototype.copy = function () {
    copies++;
    return copy.call(this);
  };
  try {
    return { output: (await observe(program(body), settings)).output, copies };
  } finally {
    Vector.prototype.copy = copy;
  }
}

for (const [cases, areNeeded] of [
  [NEEDLESS, false],
  [NEEDED, true],
])
  for (const [name, body] of Object.entries(cases))
    test(`${areNeeded ? "copies stay" : "no copies"}: ${name}`, async () => {
      const plain = await run(body, { tier: "interp" });
      assert.ok(plain.copies >= PASSES, `${plain.copies} copies in the interpreter`);
      for (const tier of ["quick", "jit"]) {
        const { output, copies } = await run(body, { tier, threshold: tier === "jit" ? 0 : Number.POSITIVE_INFINITY });
        assert.is(output, plain.output);
        assert.is(copies >= PASSES, areNeeded, `${copies} copies in the tier ${tier}`);
      }
      for (const failsGuardsEvery of [0, 3, 7])
        assert.is((await run(body, { threshold: 9, quickThreshold: 3, failsGuardsEvery })).output, plain.output);
    });

test.run();
