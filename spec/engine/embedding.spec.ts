import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile, LoftError } from "../../lib/engine/entries/embedder.js";
import { scratch } from "../support/paths.js";

const TYPES = `enum Colour { Red, Green }
enum Shape { Circle { radius: float }, Label { words: vector<text> } }
struct Point { x: integer, small: u8 }
struct Line { from: Point, name: text }
struct Table { rows: sorted<Point[x]> }
struct Both { all: vector<Line>, named: hash<Line[name]> }
`;
const line = (name) => ({ from: { x: 1, small: 255 }, name });
const SAMPLES = {
  integer: [0, -5, 2 ** 53 - 1, 2n ** 63n - 1n, -(2n ** 53n), null],
  float: [1.5, Number.POSITIVE_INFINITY, null],
  boolean: [true, false],
  character: ["😀", null],
  text: ["", "héllo 😀", null],
  Colour: ["Green", null],
  Line: [line("a"), null],
  "vector<Line>": [[], [line("a"), line("b")]],
  "vector<vector<integer>>": [[[1, null], [2n ** 60n]]],
  Shape: [
    { $variant: "Circle", radius: 2 },
    { $variant: "Label", words: ["a"] },
  ],
  "(integer, text)": [[1, "a"]],
  Table: [
    {
      rows: [
        { x: 1, small: 0 },
        { x: 2, small: 0 },
      ],
    },
  ],
};
const echoes = Object.keys(SAMPLES).map(
  (type, n) => `fn host${n}(v: ${type}) -> ${type};\nfn echo${n}(v: ${type}) -> ${type} { host${n}(v) }`,
);
const echoing = compile(`${TYPES}${echoes.join("\n")}
fn find(two: Both, name: text) -> integer { two.named[name].from.small + len(two.all) }`);
const natives = Object.fromEntries(echoes.map((_, n) => [`host${n}`, (value) => value]));
const echoOf = (type) => `echo${Object.keys(SAMPLES).indexOf(type)}`;

function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  return assert.unreachable("nothing was thrown");
}

for (const tier of ["interp", "jit", "auto"])
  test(`values survive the way in, out to a native, and back (${tier})`, async () => {
    const instance = await echoing.load({ tier, natives });
    for (const [type, values] of Object.entries(SAMPLES))
      for (const value of values) assert.equal(instance.call(echoOf(type), value), value, type);
    assert.is(instance.call("find", { all: [line("a"), line("b")] }, "b"), 257);
  });

test("a value that does not fit is refused, with its place", async () => {
  const instance = await echoing.load({ natives });
  for (const [type, value, message] of [
    ["integer", 1.5, "expected integer, got 1.5"],
    ["integer", 2 ** 53, "expected integer"],
    ["integer", 2n ** 63n, "expected integer"],
    ["text", undefined, "expected text, got undefined"],
    ["character", "ab", "expected character"],
    ["Colour", "Blue", 'expected Colour, got "Blue"'],
    ["vector<Line>", [line("a"), { ...line("b"), from: { x: 1, small: 256 } }], "[1].from.small: expected"],
    ["vector<Line>", [null], "[0]: expected Line, got null"],
    ["Line", { ...line("a"), nmae: "" }, "Line has no field 'nmae'"],
    ["Shape", { radius: 1 }, "$variant: expected one of Circle, Label"],
  ]) {
    const error = thrownBy(() => instance.call(echoOf(type), value));
    assert.instance(error, TypeError);
    assert.match(error.message, message);
  }
  assert.match(thrownBy(() => instance.call("echo0")).message, "echo0(integer) is given 0 arguments");
  assert.match(thrownBy(() => instance.call("nope")).message, "no function 'nope'");
});

test("diagnostics are plain data, and a program with errors does not start", async () => {
  const program = compile("fn main() {\n  oops();\n}", { path: "x.loft" });
  const [{ file, line, column, severity, code }] = JSON.parse(JSON.stringify(program.diagnostics));
  assert.equal([program.ok, file, line, column, severity, code], [false, "x.loft", 2, 3, "error", "name"]);
  for (const attempt of [program.run(), program.load(), program.dump("ir")]) {
    const error = await attempt.catch((thrown) => thrown);
    assert.instance(error, LoftError);
    assert.equal(error.diagnostics, program.diagnostics);
  }
});

test("run captures or streams output, and gives a failure as a result", async () => {
  const program = compile('fn main(args: vector<text>) {\n  println("é {args}");\n  panic("no");\n}');
  const { output, exitCode, failure } = await program.run({ args: ["ü"] });
  assert.equal([output, exitCode, failure.message, failure.stack[0].line], ['é ["ü"]\n', 101, "panic: no", 3]);
  const pieces = [];
  assert.is((await program.run({ onOutput: (text) => pieces.push(text) })).output, "");
  assert.is(pieces.join(""), "é []\n");
});

test("an instance goes on after a failed call, a throwing native and endless recursion", async () => {
  const program = compile(`fn ask(n: integer) -> integer;
fn twice(n: integer) -> integer {
  print("{n};");
  ask(n) * 2
}
fn down(n: integer) -> integer { down(n + 1) + 1 }`);
  const answers = [() => JSON.parse("{"), async () => 1, () => instance.call("twice", 3), () => 21];
  const instance = await program.load({ natives: { ask: (n) => answers[n]() } });
  for (const [n, reason] of [/JSON/, /expected integer, got a promise/, /is in a call/].entries()) {
    const { failure } = thrownBy(() => instance.call("twice", n));
    assert.match(failure.message, reason);
    assert.is(failure.stack[0].line, 4);
  }
  assert.match(thrownBy(() => instance.call("down", 0)).message, "recursion too deep");
  assert.equal([instance.call("twice", 3), instance.takeOutput(), instance.takeOutput()], [42, "0;1;2;3;", ""]);
  instance.close();
  assert.match(thrownBy(() => instance.call("twice", 3)).message, "closed");
});

test("two programs, and two instances of one, share nothing", async () => {
  const source = `use random; use settings;
fn tag() -> text;
fn seed() { rand_seed(7); }
fn draw() -> integer { rand(0, 1000000) }
fn who() -> text { "{NAME} {tag()} {env_variable("WHO")} {file("f").content()}" }`;
  const make = (name) =>
    compile(source, {
      libraries: { settings: `pub NAME = "${name}";` },
      environment: { WHO: name },
      directory: scratch({ f: name }),
    });
  const [first, second] = [make("a"), make("b")];
  const instances = await Promise.all(
    [first, first, second].map((each, n) => each.load({ natives: { tag: () => `${n}` } })),
  );
  assert.equal(
    instances.map((each) => each.call("who")),
    ["a 0 a a", "a 1 a a", "b 2 b b"],
  );
  for (const each of instances) each.call("seed");
  assert.is(new Set(instances.map((each) => each.call("draw"))).size, 1);
});

test.run();
