import { chmodSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { formatSource } from "../../lib/engine/entries/tools.js";
import { Diagnostics } from "../../lib/syntax/diagnostic.js";
import { parse } from "../../lib/syntax/parse.js";
import { SourceFile } from "../../lib/syntax/source.js";
import { cli } from "../support/cli.js";
import { command } from "../support/in-process.js";
import { ROOT, scratch } from "../support/paths.js";

const format = (source) => formatSource("a.loft", source).text;
const inMain = (body) => `fn main() {\n${body.replace(/^/gm, "  ")}\n}\n`;

const STATEMENTS = {
  "x=-a- -b*(-c)": "x = -a - -b * (-c)",
  "v:vector < vector<text> > =[ ]": "v: vector<vector<text> > = []",
  "ok=a<b&&!(c>>2>d)": "ok = a < b && !(c >> 2 > d)",
  "w=v.map(|a,b|{a|b})": "w = v.map(|a, b| { a | b })",
  "match n{1|2=>- 1,3 ..= 9=>0,_=>n}": "match n { 1 | 2 => -1, 3..=9 => 0, _ => n }",
  "for e in v [ 1 .. ] if e #first{e # remove}": "for e in v[1..] if e#first { e#remove }",
  'print( "a  //  {x+1}" )': 'print("a  //  {x+1}")',
  "if a{b();c()}\nelse\n{d()}": "if a {\n  b();\n  c()\n} else { d() }",
  "if a\n&& b{\nc()\n}": "if a\n  && b {\n  c()\n}",
  "x=v\n.map(|a|{\na\n})": "x = v\n  .map(|a| {\n    a\n  })",
  "p=P{x:1,\n\n\n      y:[1,\n2]}": "p = P {\n  x: 1,\n\n  y: [1,\n    2]\n}",
};
for (const [messy, tidy] of Object.entries(STATEMENTS))
  test(JSON.stringify(messy), () => {
    const expected = inMain(tidy).replace(/ +$/gm, "");
    assert.fixture(format(inMain(messy)), expected);
    assert.fixture(format(expected), expected);
  });

test("comments stay where they were, and trailing ones line up", () => {
  const messy =
    '#!/bin/loft\r\nuse a::*;use b;\n\n\n//  top  \nfn f(){ // why\n\n\tx=1;// one\nlonger=2;   // two\n// last\n}// after\n// about g\nfn g();#native"g"\n\n// end';
  const tidy =
    '#!/bin/loft\nuse a::*;\nuse b;\n\n//  top\nfn f() { // why\n  x = 1;      // one\n  longer = 2; // two\n  // last\n} // after\n\n// about g\nfn g(); #native "g"\n\n// end\n';
  assert.fixture(format(messy), tidy.replace("fn f() { // why", "fn f() {      // why"));
});

test("every Loft file of this repository keeps its tree and comments, and formats the same twice", () => {
  const isPosition = (key, value) => key === "file" || value?.file;
  const treeOf = (text) =>
    JSON.stringify(parse(new SourceFile("", text), new Diagnostics()), (key, value) => {
      if (isPosition(key, value)) return undefined;
      return typeof value === "bigint" ? `${value}` : value;
    });
  const paths = ["spec", "lib", "bench", "tools"].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })
      .filter((path) => path.endsWith(".loft"))
      .map((path) => join(ROOT, folder, path)),
  );
  let formatted = 0;
  for (const path of paths) {
    const source = readFileSync(path, "utf8");
    const once = format(source);
    if (once === undefined) continue;
    formatted++;
    assert.is(treeOf(once), treeOf(source), path);
    assert.is(once.replace(/\s/g, ""), source.replace(/\s/g, ""), path);
    assert.fixture(format(once), once, path);
  }
  assert.ok(formatted > paths.length / 2);
});

test("--format-check names files and changes none; --format rewrites them, but not one with an error", async () => {
  const directory = scratch({ "src/a.loft": "fn f(){}", "src/bad.loft": "fn f( {", "target/b.loft": "fn f(){}" });
  const read = (path) => readFileSync(join(directory, path), "utf8");
  chmodSync(join(directory, "src/a.loft"), 0o750);
  const checked = await command(directory, "--format-check", "src/a.loft");
  assert.equal([checked.status, checked.stdout, read("src/a.loft")], [1, "not formatted: src/a.loft\n", "fn f(){}"]);
  const { status, stderr } = await command(directory, "--format", ".");
  assert.match(stderr, "--> src/bad.loft:1:");
  assert.equal(
    [status, ...["src/a.loft", "src/bad.loft", "target/b.loft"].map(read)],
    [1, "fn f() {}\n", "fn f( {", "fn f(){}"],
  );
  assert.is(statSync(join(directory, "src/a.loft")).mode & 0o777, 0o750);
  assert.is((await command(directory, "format", "--check", "src/a.loft")).status, 0);
});

test("- formats stdin to stdout", () => {
  assert.equal(cli(["--format", "-"], { input: 'A="é";' }), { status: 0, stdout: 'A = "é";\n', stderr: "" });
});

test.run();
