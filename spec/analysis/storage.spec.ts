/** The writes that the analysis must see, by any route, and those that it must not suspect. Judged by the plan of a `par`. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile, type Edition } from "../../lib/engine/entries/tools.js";
import { planOf } from "../../lib/ir/immediates.js";
import { SealedHost } from "../../tools/fuzz/host.js";

const COMMON = `
struct Cell { n: integer }
struct Walks { walk: iterator<Cell>, own: vector<Cell> }
struct Hook { act: fn(), own: vector<Cell> }
fn each(cells: vector<Cell>) -> iterator<Cell> { for cell in cells { yield cell; } }
fn bumping(cells: vector<Cell>) -> iterator<integer> { for cell in cells { cell.n += 1; yield cell.n; } }
fn distinct(cells: vector<Cell>) -> iterator<integer> { seen = [0]; for cell in cells { seen += [cell.n]; yield len(seen); } }
fn bump(cell: Cell) { cell.n += 1; }
fn advance(count: &integer) { count += 1; }
fn ping(cell: Cell, turns: integer) { if turns > 0 { pong(cell, turns - 1); } }
fn pong(cell: Cell, turns: integer) { if turns > 5 { ping(cell, turns); } else { bump(cell); } }
`;
const ONLY_2026 = `
struct Link { to: reference<Cell> }
struct Hop { n: integer, next: reference<Hop> }
fn skip(hop: Hop) { hop.next = hop.next.next; }
fn aim(link: Link, cell: Cell) { link.to = cell; }
`;

function lowered(source: string, edition: Edition) {
  const whole = COMMON + (edition === "2026" ? ONLY_2026 : "") + source;
  const compilation = compile("main.loft", whole, { host: new SealedHost(), edition });
  const errors = compilation.diagnostics.filter(({ severity }) => severity === "error");
  assert.equal(
    errors.map(({ message }) => message),
    [],
  );
  const program = compilation.lower(compilation.entryPoints.filter(({ name }) => name === "main"));
  const par = program.functions.flatMap((func) => [...func.instructions()]).find(({ op }) => op === "par");
  return { program, plan: par && planOf(par) };
}

const working = (body: string): string => `
fn work(turn: integer, cells: vector<Cell>) -> integer { ${body} turn }
fn main() {
  cells = [Cell {}];
  for turn in 0..9 par(done = work(turn, cells), 2) { print("{done}"); }
}`;

const BOTH: readonly Edition[] = ["0.8.4", "2026"];
type Cases = Record<string, readonly [editions: readonly Edition[], body: string]>;

const WRITES: Cases = {
  "in a recursion": [BOTH, "ping(cells[0], turn);"],
  "through a function value": [BOTH, "acts = [bump]; act = acts[0]; act(cells[0]);"],
  "inside a generator": [BOTH, "for n in bumping(cells) { turn += n; }"],
  "through an iterator in a vector": [["0.8.4"], "walks = [each(cells)]; for cell in walks[0] { cell.n += 1; }"],
  "through an iterator in a copied struct": [
    ["0.8.4"],
    "a = Walks { walk: each(cells) }; b = a; for cell in b.walk { cell.n += 1; }",
  ],
  "through an iterator that is stored later": [
    ["0.8.4"],
    "all = [Walks {}]; view = all[0]; view.walk = each(cells); for cell in all[0].walk { cell.n += 1; }",
  ],
  "through an iterator in an appended vector": [
    ["0.8.4"],
    "a: vector<iterator<Cell>> = []; b = [each(cells)]; a += b; for cell in a[0] { cell.n += 1; }",
  ],
  "through a member of a tuple": [BOTH, "pair = (cells, 1); pair.0[0].n += 1;"],
  "through a capture": [["2026"], "act = fn() { cells[0].n += 1; }; act();"],
  "through a capture in a field": [["2026"], "hook = Hook { act: fn() { bump(cells[0]); } }; act = hook.act; act();"],
  "through a pointer": [["2026"], "link = Link { to: &cells[0] }; link.to.n += 1;"],
  "through a pointer that a callee sets": [
    ["2026"],
    "own = Cell {}; links = [Link { to: own }]; aim(links[0], cells[0]); links[0].to.n += 1;",
  ],
  "through a pointer that is set after its capture": [
    ["2026"],
    "own = Cell {}; link = Link { to: own }; act = fn() { link.to.n += 1; }; aim(link, cells[0]); act();",
  ],
  "by a native": [BOTH, "reverse(cells);"],
};

const READS: Cases = {
  "a copy": [BOTH, "own = [cells[0]]; bump(own[0]);"],
  "a generator that writes to other cells": [
    BOTH,
    "own = [Cell {}]; for n in bumping(own) { turn += n; } for n in distinct(cells) { turn += n; }",
  ],
  "a field beside an iterator": [
    BOTH,
    "walks = Walks { walk: each(cells) }; walks.own += [Cell {}]; bump(walks.own[0]);",
  ],
  "a list of iterators": [
    BOTH,
    "walks = [each(cells)]; walks += [each(cells)]; for cell in walks[1] { turn += cell.n; }",
  ],
  "a closure's own copy": [["0.8.4"], "act = fn() { cells[0].n += 1; }; act();"],
  "a closure that counts": [["2026"], "total = 0; act = fn() { total += cells[0].n; }; act(); turn += total;"],
  "a closure that collects": [
    ["2026"],
    "found = [0]; act = fn() { found += [cells[0].n]; }; act(); turn += len(found);",
  ],
  "a list of pointers": [
    ["2026"],
    "links = [Link { to: &cells[0] }]; links += [Link { to: &cells[0] }]; turn += links[1].to.n;",
  ],
  "a native that reads": [BOTH, "turn += len(\"{cells}\".split(','));"],
};

for (const [cases, writes] of [
  [WRITES, true],
  [READS, false],
] as const)
  for (const [name, [editions, body]] of Object.entries(cases))
    for (const edition of editions)
      test(`${writes ? "a write" : "no write in"} ${name} [${edition}]`, () => {
        const { program, plan } = lowered(working(body), edition);
        assert.equal([plan?.isLocal, program.checksLocks], [writes, writes]);
      });

const STATEFUL: Record<string, readonly [body: string, isStateful: boolean]> = {
  "assigns to a capture": ["count += 1; count", true],
  "has a callee assign to a capture": ["advance(count); count", true],
  "has a callee assign to its own variable": ["own = count; advance(own); own", false],
};

for (const [name, [body, isStateful]] of Object.entries(STATEFUL))
  for (const edition of BOTH)
    test(`a closure that ${name} [${edition}]`, () => {
      const source = `fn work(turn: integer, draw: fn() -> integer) -> integer { draw() + turn }
fn main() {
  count = 0;
  draw = fn() -> integer { ${body} };
  for turn in 0..9 par(done = work(turn, draw), 2) { print("{done}"); }
}`;
      const { program, plan } = lowered(source, edition);
      assert.equal([plan?.statefulTargets.size, program.checksLocks], [Number(isStateful), false]);
    });

test("a constant or a const value is locked only if a write can reach it", () => {
  const checksLocks = (main: string): boolean =>
    lowered(
      `TABLE = [Cell {}];\nfn look(cells: const vector<Cell>, write: boolean) { ${main} }\nfn main() { look([Cell {}], true); }`,
      "0.8.4",
    ).program.checksLocks;
  for (const source of ["TABLE", "cells"]) {
    assert.ok(checksLocks(`walks = [each(${source})]; for cell in walks[0] { if write { bump(cell); } }`), source);
    assert.not(checksLocks(`for n in distinct(${source}) { if write { print("{n}"); } }`), source);
  }
});

test("a write through a pointer that a callee has moved further on", () => {
  const source = `fn work(turn: integer, last: Hop) -> integer {
  middle = Hop { next: last };
  first = Hop { next: middle };
  skip(first);
  first.next.n = turn;
  turn
}
fn main() { last = Hop {}; for turn in 0..9 par(done = work(turn, last), 2) { print("{done}"); } }`;
  assert.is(lowered(source, "2026").plan?.isLocal, true);
});

test("work that parses keeps to one thread if its errors are asked for afterwards", () => {
  const isLocal = (inside: string, after: string): boolean | undefined =>
    lowered(working(`_ = json_parse("{turn}"); ${inside}`).replace(/}$/, `${after} }`), "0.8.4").plan?.isLocal;
  assert.is(isLocal("", "print(json_errors());"), true);
  assert.is(isLocal("print(json_errors());", ""), false);
});

test.run();
