/** Vectors against a plain array, at lengths on both sides of each point where their storage changes. */
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { runs } from "../support/arbitrary.js";
import { functionsOf } from "./functions.js";

/** How to make an element from `n`, and to get `n` back from `e`. Those that can be sorted keep the order of `n`. */
const ELEMENTS = {
  integer: { make: "n", read: "e", sorts: true },
  "integer, some wide": {
    type: "integer",
    make: "if n > 150 { n << 54 } else { n }",
    read: "if e > 150 { e >> 54 } else { e }",
    sorts: true,
  },
  u8: { make: "n & 255", read: "e", sorts: true },
  float: { make: "n as float / 4.0", read: "(e * 4.0) as integer", sorts: true },
  text: { make: '"{n:03}"', read: "e as integer", sorts: true },
  Pair: { make: "Pair { low: n, high: n << 54 }", read: "if e.high == e.low << 54 { e.low } else { -1 }" },
  Mixed: {
    make: 'Mixed { n: n, name: "{n}", parts: [n] }',
    read: 'if e.name == "{e.n}" && e.parts[0] == e.n { e.n } else { -1 }',
  },
};

const programFor = (type, { make, read, sorts }) => `use collections;
  struct Pair { low: integer, high: integer }
  struct Mixed { n: integer, name: text, parts: vector<integer> }
  struct Box { v: vector<${type}> }
  fn made(n: integer) -> ${type} { ${make} }
  fn number(e: ${type}) -> integer { ${read} }
  fn empty() -> Box { Box { v: [] } }
  fn listed(b: Box) -> text { all = ""; for e in b.v { all += "{number(e)},"; } all }
  fn add(b: Box, count: integer, n: integer) { for i in 0..count { b.v += [made((n + i * 37) % 200)]; } }
  fn take_front(b: Box, count: integer) { for _ in 0..count { b.v.remove(0); } }
  fn add_front(b: Box, count: integer, n: integer) { for _ in 0..count { add_first(b.v, made(n)); } }
  fn take_at(b: Box, at: integer) { b.v.remove(at); }
  fn add_at(b: Box, at: integer, n: integer) { insert(b.v, at, made(n)); }
  fn thin(b: Box, n: integer) { for e in b.v if number(e) % 3 == n % 3 { e#remove; } }
  fn turn(b: Box) { reverse(b.v); }
  fn double(b: Box) { b.v += b.v; }
  fn renew(b: Box) { other = Box { v: b.v }; b.v = other.v; }
  fn order(b: Box) { ${sorts ? "sort(b.v);" : "reverse(b.v);"} }`;

/** Each does the same to the vector and to the model. */
const STEPS = {
  add(loft, box, model, count, n) {
    loft.add(box, count, n);
    for (let i = 0; i < count; i++) model.push((n + i * 37) % 200);
  },
  takeFront(loft, box, model, count) {
    loft.take_front(box, model.splice(0, count).length);
  },
  addFront(loft, box, model, count, n) {
    loft.add_front(box, count, n);
    model.unshift(...Array(count).fill(n));
  },
  takeAt(loft, box, model, at) {
    if (model.splice(at, 1).length > 0) loft.take_at(box, at);
  },
  addAt(loft, box, model, at, n) {
    if (at >= model.length) return;
    loft.add_at(box, at, n);
    model.splice(at, 0, n);
  },
  thin(loft, box, model, _, n) {
    loft.thin(box, n);
    model.splice(0, model.length, ...model.filter((each) => each % 3 !== n % 3));
  },
  turn(loft, box, model) {
    loft.turn(box);
    model.reverse();
  },
  double(loft, box, model) {
    loft.double(box);
    model.push(...model);
  },
  renew: (loft, box) => loft.renew(box),
  order(loft, box, model, _, __, sorts) {
    loft.order(box);
    if (sorts) model.sort((a, b) => a - b);
    else model.reverse();
  },
};

const counts = fc.oneof(fc.nat(5), fc.nat(45), fc.constantFrom(260, 1100));
const steps = fc.array(fc.tuple(fc.constantFrom("add", ...Object.keys(STEPS)), counts, fc.nat(199)), {
  minLength: 4,
  maxLength: 12,
});

for (const [name, element] of Object.entries(ELEMENTS)) {
  test(`a vector of ${name} holds what an array does`, async () => {
    const loft = await functionsOf(programFor(element.type ?? name, element), { threshold: 20 });
    const property = fc.property(steps, (all) => {
      const [box, model] = [loft.empty(), []];
      for (const [step, count, n] of all) {
        STEPS[step](loft, box, model, count, n, element.sorts);
        assert.is(loft.listed(box), model.map((each) => `${each},`).join(""));
      }
    });
    fc.assert(property, runs(80));
  });
}

test.run();
