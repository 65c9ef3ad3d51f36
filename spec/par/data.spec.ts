/** Whatever its data, a `par` gives on real threads what it gives on one. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { EDITIONS, type Edition } from "../../lib/engine/entries/tools.js";
import { runProgram } from "../support/cli.js";
import { transcript } from "../support/transcript.js";
import { runOnThreads, support, threadTest } from "./threads.js";

interface Case {
  readonly definitions: string;
  readonly main: string;
  readonly output: string;
  readonly edition?: Edition;
  /** The work has to stay on the program's thread. */
  readonly isLocal?: boolean;
}

const counted = (line: (n: number) => string, count = 24): string =>
  Array.from({ length: count }, (_, n) => `${line(n)}\n`).join("");

const CASES: Record<string, Case> = {
  "keyed collections inside nested closures": {
    definitions: `struct Town { code: text, size: integer }
      struct Atlas { towns: vector<Town>, by_code: index<Town[code]>, by_size: hash<Town[size]> }
      fn ask(n: integer, question: fn(integer) -> text) -> text { pause(); question(n) }`,
    main: `atlas = Atlas { towns: [for n in 0..24 { Town { code: "t{n}", size: 2 * n } }] };
      code_of = fn(size: integer) -> text { atlas.by_size[size].code };
      both = fn(n: integer) -> text { code = code_of(2 * n); "{code} {atlas.by_code[code].size}" };
      for n in 0..24 par(answer = ask(n, both), 2) { println(answer); }`,
    output: counted((n) => `t${n} ${2 * n}`),
  },
  "closures as elements and in results": {
    definitions: `struct Job { name: text, run: fn(integer) -> text }
      fn job(n: integer) -> Job { words = ["a{n}", "b{n}"]; Job { name: "j{n}", run: fn(at: integer) -> text { words[at] } } }
      fn wrap(given: Job) -> (fn(integer) -> text, Job) {
        pause();
        inner = given.run;
        (fn(at: integer) -> text { "<{inner(at)}>" }, given)
      }`,
    main: `jobs = [for n in 0..24 { job(n) }];
      for each in jobs par(made = wrap(each), 2) { outer = made.0; inner = made.1.run; println("{outer(0)} {inner(1)}"); }`,
    output: counted((n) => `<a${n}> b${n}`),
  },
  "a closure with state that is only handed on": {
    definitions: "fn pass(_n: integer, next: fn(integer) -> integer) -> fn(integer) -> integer { pause(); next }",
    main: `count = 0;
      next = fn(step: integer) -> integer { count += step; count };
      for n in 0..24 par(same = pass(n, next), 2) { println("{same(1)}"); }
      println("{next(1)}");`,
    output: counted((n) => `${n + 1}`, 25),
  },
  "a result that has captured an iterator": {
    definitions: `fn from(n: integer) -> iterator<integer> { yield n; yield n + 1; }
      struct Tap { flow: iterator<integer> }
      fn tap(n: integer) -> fn(integer) -> integer {
        pause();
        println("at {n}");
        if n < 20 { return fn(k: integer) -> integer { n + k }; }
        held = Tap { flow: from(n) };
        fn(k: integer) -> integer { next(held.flow) + k }
      }`,
    main: `for n in 0..24 par(made = tap(n), 2) { println("{made(100)}"); }`,
    output: counted((n) => `at ${n}`) + counted((n) => `${n + 100}`),
  },
  "tuples, null records and null vectors": {
    definitions: `struct Box { items: vector<text> }
      fn look(n: integer, boxes: vector<Box>, none: vector<text>, pair: (Box, text)) -> (text, Box) {
        pause();
        ("{!none} {!boxes[n % 2]} {pair.0.items[0]}{pair.1}", boxes[n % 2])
      }`,
    main: `boxes = [Box { items: ["x"] }];
      for n in 0..24 par(seen = look(n, boxes, boxes[5].items, (boxes[0], "y")), 2) { println("{seen.0} {!seen.1}"); }`,
    output: counted((n) => `true ${n % 2 === 1} xy ${n % 2 === 1}`),
  },
  "a constant that prints, first used by a worker": {
    definitions: `fn names() -> vector<text> { println("making"); ["even", "odd"] }
      NAMES = names();
      fn name(n: integer) -> integer { pause(); println(if n < 9 { "{n}" } else { "{n} {NAMES[n % 2]}" }); n }`,
    main: `for n in 0..24 par(_r = name(n), 2) {} println(NAMES[0]);`,
    output: `${counted((n) => (n < 9 ? `${n}` : `${n === 9 ? "making\n" : ""}${n} ${n % 2 ? "odd" : "even"}`))}even\n`,
  },
  "a constant that holds the time": {
    definitions: `BEGUN = [ticks()];
      fn when(_n: integer) -> integer { pause(); BEGUN[0] }`,
    main: `for n in 0..24 par(time = when(n), 2) { println("{time == BEGUN[0]}"); }`,
    output: counted(() => "true"),
  },
  "a constant that is compared with an element": {
    edition: "0.8.4",
    definitions: `struct Rung { name: text }
      LADDER = [for n in 0..24 { Rung { name: "r{n}" } }];
      fn place(rung: Rung) -> integer { pause(); for each in LADDER if each == rung { return each#index; } -1 }`,
    main: `for rung in LADDER par(found = place(rung), 2) { println("{found}"); }`,
    output: counted((n) => `${n}`),
  },
  "a constant that was unlocked and changed": {
    edition: "0.8.4",
    definitions: `RATES = [1, 2];
      fn rate(n: integer) -> integer { pause(); RATES[n % 2] }`,
    main: `rates = RATES; rates#lock = false; rates[1] = 7;
      for n in 0..24 par(found = rate(n), 2) { println("{found}"); }`,
    output: counted((n) => `${n % 2 ? 7 : 1}`),
  },
  "a ring of references": {
    edition: "2026",
    definitions: `struct Stop { name: text, visits: integer, next: reference<Stop> }
      struct Trip { end: reference<Stop> }
      fn travel(from: Stop) -> Trip { pause(); Trip { end: from.next.next } }`,
    main: `stops = [for n in 0..24 { Stop { name: "s{n}" } }];
      for n in 0..24 { stops[n].next = &stops[(n + 1) % 24]; }
      for stop in stops par(trip = travel(stop), 2) { trip.end.visits += 1; println(trip.end.name); }
      println("{sum([for stop in stops { stop.visits }])}");`,
    output: `${counted((n) => `s${(n + 2) % 24}`)}24\n`,
  },
  "cycles through a keyed collection, in an argument and in a result": {
    edition: "2026",
    definitions: `struct Child { home: reference<Home>, name: text }
      struct Home { children: hash<Child[name]>, n: integer }
      struct Door { home: reference<Home>, child: reference<Child> }
      fn door(n: integer) -> Door {
        home = Home { n: n };
        home.children += [Child { name: "c", home: home }];
        Door { home: home, child: &home.children["c"] }
      }
      fn next_door(n: integer, child: Child) -> Door { pause(); door(n + child.home.children["c"].home.n) }`,
    main: `first = door(100);
      for n in 0..24 par(made = next_door(n, first.child), 2) {
        made.home.n += 1;
        println("{made.child.home.children["c"].home.n}");
      }`,
    output: counted((n) => `${n + 101}`),
  },
  "a closure that changes its state in a function that it calls": {
    isLocal: true,
    definitions: `fn double(total: &integer) { total *= 2; }
      fn grow(total: &integer, by: integer) { double(total); total += by; }
      fn step(n: integer, fold: fn(integer) -> integer) -> integer { pause(); fold(n % 2) }`,
    main: `total = 0;
      inner = fn(bit: integer) -> integer { grow(total, bit); total };
      outer = fn(bit: integer) -> integer { inner(bit) };
      for n in 0..24 par(so_far = step(n, outer), 2) { println("{so_far}"); }`,
    output: counted((n) => `${Math.floor(2 ** (n + 1) / 3)}`),
  },
  "a lock that a worker reads": {
    isLocal: true,
    definitions: `struct Gate { n: integer }
      fn is_shut(gate: Gate) -> boolean { pause(); gate#lock }`,
    main: `gates = [Gate {}; 24];
      for gate in gates { if gate#index % 3 > 0 { gate#lock = true; } }
      for gate in gates par(shut = is_shut(gate), 2) { println("{shut}"); }`,
    output: counted((n) => `${n % 3 > 0}`),
  },
};

for (const [name, { definitions, main, output, edition: only, isLocal }] of Object.entries(CASES))
  for (const edition of only ? [only] : EDITIONS) {
    const source = `${definitions}\nfn main() {\nstart_threads();\n${main}\n}`;
    const flags = ["--edition", edition];
    threadTest(`${name} [${edition}]`, async () => {
      assert.ok((await transcript(source + support(0), { edition })).endsWith(output), "on one thread");
      const run = isLocal ? runProgram(source + support(400), flags) : runOnThreads(source, flags);
      assert.fixture(run.stdout, output);
    });
  }

threadTest("a constant whose making fails does so once, in the first element that uses it", () => {
  const { status, stdout, stderr } =
    runOnThreads(`fn broken() -> vector<integer> { println("making"); panic("no table"); [] }
    TABLE = broken();
    fn use_it(n: integer) -> integer { pause(); println("{n}"); if n < 15 { n } else { TABLE[0] } }
    fn main() { start_threads(); for n in 0..24 par(r = use_it(n), 2) { println("body {r}"); } }`);
  assert.equal([status, stdout], [101, `${counted((n) => `${n}`, 16)}making\n`]);
  assert.match(stderr, /no table.*in use_it/s);
});

/** Ways for a worker to reach `cells[0]`, its argument, and write to it. */
const DETOURS: Record<string, { readonly write: string; readonly edition: Edition }> = {
  "an iterator in a field": { write: "w = Walk { all: each(cells) }; for c in w.all { c.n += 1; }", edition: "0.8.4" },
  "an iterator in a vector": { write: "w = [each(cells)]; c = next(w[0]); c.n = 1;", edition: "0.8.4" },
  "a generator that writes": { write: "w = [bumped(cells)]; for _ in w[0] {}", edition: "2026" },
  "a closure of its own": { write: "fs = [fn(at: integer) { cells[at].n += 1; }]; f = fs[0]; f(0);", edition: "2026" },
  "a closure that it was given": { write: "spoil(0);", edition: "2026" },
  "a reference": { write: "ps = [Pin { at: &cells[0] }]; ps[0].at.n = 1;", edition: "2026" },
};

for (const [name, { write, edition }] of Object.entries(DETOURS))
  test(`a worker cannot write to its argument through ${name}`, async () => {
    const source = `struct Cell { n: integer }
      struct Walk { all: iterator<Cell> }
      struct Pin { at: reference<Cell> }
      fn each(cells: vector<Cell>) -> iterator<Cell> { for cell in cells { yield cell; } }
      fn bumped(cells: vector<Cell>) -> iterator<integer> { cells[0].n += 1; yield 1; }
      fn work(n: integer, cells: vector<Cell>, spoil: fn(integer)) -> integer { ${write} n }
      fn main() {
        cells = [Cell {}, Cell {}];
        spoil = fn(at: integer) { cells[at].n += 1; };
        for n in 0..2 par(done = work(n, cells, spoil), 2) { println("{done}"); }
      }`;
    assert.match(await transcript(source, { edition }), /failure at line \d+: .*par worker\n$/);
  });

test.run();
