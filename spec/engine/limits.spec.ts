/** What docs/limits.md states. These need the deep stack of the command line. */
import { truncateSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { TIERS } from "../../lib/engine/entries/tools.js";
import { LARGE_PROGRAMS } from "../../tools/fuzz/large-programs.js";
import { cli, runProgram } from "../support/cli.js";
import { scratch } from "../support/paths.js";

/** One program of several, whose functions are renamed so that they do not meet. */
function together(names) {
  const programs = names.map((name) => LARGE_PROGRAMS[name]);
  const sources = programs.map(({ source, size }, index) => source(size).replace(/\b(f|main)\(/g, `$1_${index}(`));
  const main = `fn main() { ${programs.map((_, index) => `main_${index}();`).join(" ")} }`;
  return [[...sources, main].join("\n"), programs.map(({ output, size }) => output(size)).join("")];
}

for (const tier of TIERS) {
  test(`10,000 terms, 2,000 else ifs, 100,000 elements, 100,000 open calls and deep brackets work in ${tier}`, () => {
    const [source, expected] = together(["terms", "else ifs", "elements", "recursion", "brackets"]);
    const { status, stdout, stderr } = runProgram(source, [`--tier=${tier}`]);
    assert.equal({ status, stdout, stderr }, { status: 0, stdout: expected, stderr: "" });
  });

  test(`an endless recursion fails at its call in ${tier}, after the output so far`, () => {
    const source =
      'fn down(n: integer) -> integer {\n  1 + down(n + 1)\n}\nfn main() { print("before"); print("{down(0)}"); }';
    const { status, stdout, stderr } = runProgram(source, [`--tier=${tier}`]);
    assert.equal([status, stdout], [101, "before"]);
    assert.match(stderr, "call depth limit");
    assert.match(stderr, "main.loft:2:");
  });
}

function nested(open, middle, close) {
  return `${open.repeat(1001)}${middle}${close.repeat(1001)}`;
}

test("each kind of nesting, and a generic function without end, is refused at its line", () => {
  const deep = {
    brackets: `fn f() -> integer { ${nested("(", "1", ")")} }`,
    blocks: `fn f() { ${nested("if true { ", "", "}")} }`,
    vectors: `fn f() { v = ${nested("[", "1", "]")}; }`,
    signs: `fn f() -> boolean { ${nested("!", "true", "")} }`,
    types: `fn f(v: ${nested("vector<", "integer", ">")}) { }`,
    lambdas: `fn f() { g = ${nested("fn() { ", "", "}")}; }`,
  };
  const files = Object.entries(deep).map(([name, source]) => [`${name}.loft`, `\n${source}`]);
  const uses = Object.keys(deep).map((name) => `use ${name};\n`);
  const cwd = scratch({ ...Object.fromEntries(files), "main.loft": `${uses.join("")}fn main() { }` });
  const { status, stderr } = cli(["check", "main.loft"], { cwd });
  assert.is(status, 1);
  for (const name of Object.keys(deep))
    assert.match(
      stderr,
      new RegExp(`Nesting limit exceeded: code may nest 1000 levels deep\\s.*${name}\\.loft:2:`),
      name,
    );

  const generic = runProgram("fn wrap<T>(value: T) {\n  wrap([value]);\n}\nfn main() { wrap(1); }");
  assert.is(generic.status, 1);
  assert.match(generic.stderr, /Generic instantiation limit exceeded.*\s.*main\.loft:2:/);
});

test("a source file over 64 MB is refused", () => {
  const cwd = scratch({ "main.loft": "" });
  truncateSync(join(cwd, "main.loft"), 64 * 2 ** 20 + 1);
  const { status, stderr } = cli(["run", "main.loft"], { cwd });
  assert.is(status, 1);
  assert.match(stderr, "Source size limit exceeded: a file may have 64 MB");
});

test("a file that is too large to read at once fails at its line, and points to streams", () => {
  const cwd = scratch({ "main.loft": 'fn main() {\n  println("{len(file("data").lines())}");\n}', data: "" });
  for (const [megabytes, limit] of [
    [520, "512 MB"],
    [2100, "2 GB"],
  ] as const) {
    truncateSync(join(cwd, "data"), megabytes * 2 ** 20);
    const { status, stderr } = cli(["run", "main.loft"], { cwd });
    assert.is(status, 101, stderr);
    for (const part of [limit, "main.loft:2:", "open_file"]) assert.match(stderr, part);
  }
});

test("JSON nests 10,000 levels deep, and one more is a parse error", () => {
  const { stdout } = runProgram(`fn main() {
    for depth in 10000..=10001 {
      raw = join([for _ in 0..depth { "[" }] + [for _ in 0..depth { "]" }], "");
      println("{json_parse(raw).to_json() == raw} {json_errors().contains("nesting limit of 10000")}");
    }
  }`);
  assert.is(stdout, "true false\nfalse true\n");
});

test("a vector or a text that cannot exist fails at its line", () => {
  for (const [statement, message] of [
    ['v = [0; 3000000000]; print("{len(v)}");', "a vector cannot hold 3000000000 elements"],
    ['t = "ab"; for _ in 0..40 { t = t + t; } print("{len(t)}");', "a text cannot be longer than 512 MB"],
  ]) {
    const { status, stderr } = runProgram(`fn main() {\n${statement}\n}`);
    assert.is(status, 101);
    assert.match(stderr, message);
    assert.match(stderr, "main.loft:2:");
  }
});

test.run();
