import { test } from "uvu";
import * as assert from "uvu/assert";
import { command } from "../support/command.js";

const LIBRARIES = {
  "a.loft": `pub struct Box { n: integer }
    pub fn name() -> text { "a" }
    pub fn only_a() -> text { "only" }
    pub fn twice(self: Box) -> integer { self.n * 2 }
    fn secret() -> text { "secret" }
    pub PI = 3.0;`,
  "b.loft": 'pub fn name() -> text { "b" }',
  "passes.loft": "pub use a::(only_a as renamed); pub use b::*;",
  "keeps.loft": "use a::*;",
  "plain.loft": "use a;",
};

/** The output, or else the first line of each message. */
async function outcome(files, flags = ["--edition", "2026"], main = "main.loft") {
  const { stdout, stderr } = await command(["run", ...flags, main], files);
  return stdout + (stderr.match(/^(error|warning).*/gm) ?? []).join("\n");
}

const showing = (header, value, rest = "") => `${header}\n${rest}\nfn main() { print("{${value}}"); }`;
const OWN_NAME = 'fn name() -> text { "own" }';

for (const [header, value, expected, rest] of [
  ["use a;", "a::name()", "a"],
  ["use a::*;", "Box { n: 2 }.n", "2"],
  ["use a::name;", "name()", "a"],
  ["use a::(name, Box,);", "only_a()", /^error: Unknown function only_a/],
  ["use a::name, only_a;", "only_a()", "only"],
  ["use a::name as first; use b::(name as second);", "first() + second()", "ab"],
  ["use a::(Box as Crate, twice as doubled);", "Crate { n: 2 }.doubled()", "4"],
  ["use a::(name as first);", "name()", /^error: Unknown function name/],
  ["use a as x;", "x::name()", "a"],
  ["use a as x;", "name()", /^error: Unknown function name/],
  ["use a as b; use b as a;", "a::name() + b::name()", "ba"],
  ["use self::a::*; use self::b as x;", "name() + x::name()", "ab"],
  ["use self::random::*;", "1", /^error: Module 'random' not found: there is no random\.loft/],
  ["", "a::name() + b::name()", "ab"],
  ["// gone::f()", '"gone::f"', "gone::f"],
  ["", "gone::f()", /^error: Unknown library 'gone'/],
  ["use passes::*;", "renamed() + name()", "onlyb"],
  ["use passes;", "passes::renamed()", "only"],
  ["use keeps::*;", "name()", /^error: Unknown function name/],
  ["use keeps;", "keeps::name()", /^error: Unknown function name/],
  ["use plain;", "name() + plain::only_a()", "aonly"],
  ["pub use a;", "1", /^error: `pub use` needs names/],
  ["use a::(secret);", "1", /^error: Name 'secret' not found in library 'a'/],
  ["use a; use b::(twice);", "1", /^error: Name 'twice' not found in library 'b'/],
  ["use a::*;", "secret()", /^error: Unknown function secret/],
  ["use a;", "name() + a::name()", "owna", OWN_NAME],
  ["use a::(only_a);", "name()", "own", OWN_NAME],
  ["use a::*;", "1", /^error: Cannot redefine 'name'/, OWN_NAME],
  ["use passes::*;", "1", /^error: Cannot redefine 'name'/, OWN_NAME],
  ["use a; use b::*;", "name()", "b"],
  ["use a::*; use b::name;", "name()", "b"],
  ["use a::*; use b::*;", "only_a()", "only"],
  ["use a::*; use b::*;", "name()", /^error: 'name' is declared by more than one library/],
  ["use b; use a;", "name()", "b"],
  ["use a; use plain;", "name()", "a"],
  ["use a;", "PI > 3.1", "true"],
  ["use a::*;", "PI < 3.1 && std::PI > 3.1", "true"],
  ["", "std::E > 2.7 && E.One == E.One", "true", "enum E { One }"],
  ["#link static\n#width 64\n#package\n#cwd", "1", "1"],
  ["#link quick", "1", /^error: Expect `static` or `dynamic`/],
  ["#width 32", "1", /^error: loft-jit does not support `#width 32` yet/],
  ["#width 16", "1", /^error: Expect 32 or 64/],
  ["", "1", /^error: #cwd must stand at the top/, "struct S { n: integer }\n#cwd"],
  ["", "1", /^error: #cwd must stand at the top/, "fn f() {}\n#cwd"],
  ["#cwd", "1", "1", "fn f();\n#native"],
] as [string, string, string | RegExp, string?][])
  test(`${JSON.stringify(`${header} ${rest ?? ""}`)} ${value}`, async () => {
    const actual = await outcome({ ...LIBRARIES, "main.loft": showing(header, value, rest) });
    if (typeof expected === "string") assert.is(actual, expected);
    else assert.match(actual, expected);
  });

test("0.8.4 has none of the new forms, and keeps its own rules", async () => {
  const old = (...parts: [string, string, string?]) =>
    outcome({ ...LIBRARIES, "main.loft": showing(...parts) }, ["--edition", "0.8.4"]);
  for (const header of [
    "use a::(name);",
    "use a as x;",
    "use a::name as x;",
    "pub use a::*;",
    "use self::a::*;",
    "#cwd",
  ])
    assert.match(await old(header, "1"), /^error/, header);
  assert.is(await old("use a; use b;", "name()"), "a");
  assert.is(await old("use keeps;", "name()"), "a");
  assert.is(await old("use a;", "PI < 3.1"), "true");
  assert.match(await old("use a;", "1", OWN_NAME), "Cannot redefine 'name'");
});

test("older spellings are warned of on request", async () => {
  const main = showing("use a;", "name() + only_a() + a::secret()");
  const lines = (
    await outcome({ ...LIBRARIES, "main.loft": main }, ["--edition=2026", "--warn-on=old-spelling"])
  ).split("\n");
  assert.is(lines.length, 2);
  assert.match(lines[0], /^aonlysecretwarning: A plain `use a;`/);
  assert.is(lines[1], "warning: 'secret' is private to 'a'");
});

test("of two plain uses that offer a name the first wins, with a warning on request", async () => {
  const files = { ...LIBRARIES, "main.loft": showing("use a; use b;", "name()") };
  const actual = await outcome(files, ["--edition=2026", "--warn-on=old-spelling"]);
  assert.match(actual, /^a.*'name' is declared by more than one library/s);
});

test("#cwd belongs to the program, not to a library", async () => {
  assert.match(await outcome({ "m.loft": "#cwd", "main.loft": showing("use m;", "1") }), "#cwd cannot stand in a file");
});

test("#package opens a file to its directory, the one above and the package's tests", async () => {
  const from = (main) =>
    outcome(
      {
        "p/loft.toml": "",
        "p/src/m.loft": '#package\nfn inner() -> text { "in" }',
        [main]: showing("use m::*;", "inner()"),
      },
      undefined,
      main,
    );
  for (const main of ["p/src/x.loft", "p/x.loft", "p/tests/deep/x.loft"]) assert.is(await from(main), "in", main);
  assert.match(await from("p/examples/x.loft"), "Unknown function inner");
});

const TWO_PACKAGES = {
  "app/loft.toml": '[package]\nname = "app"',
  "app/src/main.loft": showing("use util; use dep;", "util::word() + dep::tell()"),
  "app/src/util.loft": 'pub fn word() -> text { "app" }',
  "dep/loft.toml": '[package]\nname = "dep"',
  "dep/src/dep.loft": 'use util; use extra;\npub fn tell() -> text { "/" + word() }',
  "dep/src/util.loft": 'pub fn word() -> text { "dep" }',
  "dep/src/extra.loft": 'pub fn extra() -> text { "extra" }',
};

test("each package has its own module of a name; in 0.8.4 the first one serves all", async () => {
  assert.is(await outcome(TWO_PACKAGES, ["--edition=2026"], "app/src/main.loft"), "app/dep");
  assert.is(await outcome(TWO_PACKAGES, ["--edition=0.8.4"], "app/src/main.loft"), "app/app");
});

test("a module of a library can be used by its name, before or after that library", async () => {
  for (const header of ["use extra; use dep;", "use dep; use extra;"]) {
    const files = { ...TWO_PACKAGES, "app/src/main.loft": showing(header, "extra::extra()") };
    assert.is(await outcome(files, undefined, "app/src/main.loft"), "extra");
  }
});

test("the main file is one module, also when a library uses it", async () => {
  const files = {
    "main.loft": showing(
      "#cwd\nuse m;",
      "m::make().n + take(m::make())",
      "pub struct S { n: integer }\nfn take(s: S) -> integer { s.n }",
    ),
    "m.loft": "use main::(S);\npub fn make() -> S { S { n: 2 } }",
  };
  assert.is(await outcome(files), "4");
});

test("a library's call does not reach a method of its user", async () => {
  const files = {
    "m.loft": 'pub fn shout() -> text { "a".to_uppercase() }',
    "main.loft": showing(
      "use m;",
      'shout() + "a".to_uppercase()',
      'fn to_uppercase(self: text) -> text { self + "!" }',
    ),
  };
  assert.is(await outcome(files), "Aa!");
});

test("a qualified call takes the method of that library", async () => {
  const [one, two] = ["1", "2"].map((mark) => `pub fn marked(self: text) -> text { self + "${mark}" }`);
  const value = 'two::marked("a") + one::marked("b") + std::to_uppercase("c") + to_uppercase("d")';
  const main = showing("use one; use two;", value, "fn to_uppercase(self: text) -> text { self }");
  assert.is(await outcome({ "one.loft": one, "two.loft": two, "main.loft": main }), "a2b1Cd");
});

const TRIGGERED = {
  "app/loft.toml": '[dependencies]\nwords = ">=0.1"',
  "words/loft.toml": '[triggers]\nenabled = true\nbuilders = ["word_of"]',
  "words/src/words.loft": `pub struct Word { t: text }
    pub fn word_of(t: text) -> Word { Word { t: t } }
    pub fn unlisted() -> integer { 1 }
    pub fn doubled(self: text) -> text { self + self }
    pub fn to_uppercase(self: text) -> text { self }`,
};

test("a package with triggers loads for a method, a type or a builder, and takes no name from the program", async () => {
  const run = (value, rest = "", more = {}) =>
    outcome({ ...TRIGGERED, "app/main.loft": showing("", value, rest), ...more }, undefined, "app/main.loft");
  assert.is(await run('"a".doubled().to_uppercase()'), "AA");
  assert.is(await run('Word { t: "w" }.t'), "w");
  assert.is(await run('word_of("b").t'), "b");
  assert.is(await run("word_of(1)", "fn word_of(n: integer) -> integer { n }"), "1");
  assert.is(
    await outcome({ ...TRIGGERED, "app/main.loft": showing("", '"é".doubled().len()') }, [], "app/main.loft"),
    "2",
  );
  assert.match(await run("unlisted()"), "Unknown function unlisted");
  assert.match(await run('"a".doubled()', "", { "words/loft.toml": "" }), "Unknown field text.doubled");
});

test.run();
