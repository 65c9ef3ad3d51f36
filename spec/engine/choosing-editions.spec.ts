import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { nodeHost } from "../../lib/engine/entries/node-tools.js";
import { compile, lineOf, recompile } from "../../lib/engine/entries/tools.js";
import { command } from "../support/command.js";
import { ROOT, scratch } from "../support/paths.js";

const UPSTREAM_LOCK = "schema_version = 1\n";
/** "é" is two bytes and one character. */
const TELL = 'if len("é") == 1 { "new" } else { "old" }';
const MAIN = `fn main() { print(${TELL}); }`;
const teller = (name, header = "") => `${header}\npub fn ${name}() -> text { ${TELL} }`;
const user = (...names) =>
  `${names.map((name) => `use ${name};`).join(" ")}\nfn main() { print(${TELL}); print("${names.map((name) => ` {${name}()}`).join("")}"); }`;
const packageWith = (keys, name = "app") => `[package]\nname = "${name}"\n${keys}\n`;
const RELEASED = readFileSync(join(ROOT, "spec/fixtures/released/project/loft.toml"), "utf8");

async function run(files, flags = [], environment = {}) {
  const { stdout, stderr } = await command(["run", ...flags, "app/src/main.loft"], files, environment);
  return stdout + stderr;
}

function compiled(files, options = {}) {
  const host = nodeHost({ write: () => undefined, writeError: () => undefined, directory: scratch(files) });
  const { environment = {}, ...rest } = options as { environment?: object };
  return compile("main.loft", files["main.loft"], { host: Object.assign(host, { environment }), ...rest });
}

for (const [manifest, others, expected] of [
  [packageWith('edition = "2026"'), {}, "new"],
  [packageWith('edition = "0.8.4"\nloft = ">=2026.7"'), { "app/loft.lock": UPSTREAM_LOCK }, "old"],
  [packageWith('loft = ">=0.8.5"'), {}, "new"],
  [packageWith('loft = ">0.8.4"'), {}, "new"],
  [packageWith('loft = ">=2026.12.3, <2027"'), {}, "new"],
  [packageWith("contract = 0"), {}, "new"],
  [packageWith('loft = ">=0.8, <2027"'), {}, "old"],
  [packageWith('loft = "0.8.4"'), {}, "old"],
  [packageWith(""), { "app/loft.lock": UPSTREAM_LOCK }, "new"],
  [packageWith(""), { "app/loft.lock": "# Written by loft-jit.\nversion = 1\n" }, "old"],
  [packageWith(""), { "app/src/main.loft.lock": UPSTREAM_LOCK }, "new"],
  [RELEASED, { "app/tests/t.loft": "#cwd" }, "old"],
  [RELEASED, { "app/loft.lock": UPSTREAM_LOCK }, "new"],
] as const)
  test(`${JSON.stringify(manifest.slice(0, 70))} with ${JSON.stringify(others)} is ${expected}`, async () => {
    assert.is(await run({ "app/loft.toml": manifest, "app/src/main.loft": MAIN, ...others }), expected);
  });

test("a given edition holds for the program's whole package, and for no package with evidence of its own", async () => {
  const files = {
    "app/loft.toml": packageWith('edition = "0.8.4"'),
    "app/src/main.loft": user("part", "stated", "follower"),
    "app/src/part.loft": teller("part"),
    "stated/loft.toml": packageWith('edition = "0.8.4"', "stated"),
    "stated/src/stated.loft": teller("stated"),
    "follower/loft.toml": packageWith("", "follower"),
    "follower/src/follower.loft": teller("follower"),
  };
  assert.is(await run(files, ["--edition", "2026"], { LOFT_JIT_EDITION: "0.8.4" }), "new new old new");
  assert.is(await run(files, [], { LOFT_JIT_EDITION: "2026" }), "new new old new");
  assert.is(await run(files, [], { LOFT_JIT_EDITION: "" }), "old old old old");
});

const MIXED = {
  "libs/modern/loft.toml": packageWith('edition = "2026"', "modern"),
  "libs/modern/src/modern.loft": `use shared;\npub fn modern() -> text { "{${TELL}}/{shared()}" }`,
  "libs/shared.loft": teller("shared"),
};

test("an old program uses a new package, whose own libraries follow it", async () => {
  assert.is(await run({ ...MIXED, "app/src/main.loft": user("modern") }, ["--lib", "libs"]), "old new/new");
});

test("a library with users of both editions has the program's, in either order", async () => {
  const inOrder = (...names) => run({ ...MIXED, "app/src/main.loft": user(...names) }, ["--lib", "libs"]);
  assert.is(await inOrder("modern", "shared"), "old new/old old");
  assert.is(await inOrder("shared", "modern"), "old old new/old");
});

test("a later form chooses the edition, and one line says so", async () => {
  assert.is(
    await run({ "app/src/main.loft": `#cwd\n${MAIN}` }),
    "newnote: read as Loft 2026, because app/src/main.loft:1:1 uses `#cwd`; to state that, pass --edition 2026\n",
  );
  const files = { "app/src/main.loft": user("a"), "app/src/a.loft": teller("a", "#package") };
  assert.match(await run(files), /^new newnote: .* app\/src\/a\.loft:1:1 uses `#package`/);
  assert.match(await run({ "app/src/main.loft": `${MAIN}\nfn f() { std::print(""); }` }), /^new.*`std::print`/);
});

test("a form in any source of a package holds for all of it", async () => {
  const files = { "app/loft.toml": packageWith(""), "app/src/main.loft": MAIN };
  const notice = /^new.*app\/tests\/deep\/t\.loft:1:1 .*write edition = "2026" under \[package\] in app\/loft\.toml\n$/;
  assert.match(await run({ ...files, "app/tests/deep/t.loft": "#cwd" }), notice);
  const follower = { "app/tests/t.loft": "use far;", "far/src/far.loft": "#package" };
  assert.match(await run({ ...files, ...follower }), /^new.*far\/src\/far\.loft:1:1/);
  assert.is(await run({ ...files, ...follower, "far/loft.toml": packageWith('edition = "2026"', "far") }), "old");
  assert.is(await run({ ...files, "app/tests/inner/loft.toml": "", "app/tests/inner/t.loft": "#cwd" }), "old");
  assert.is(await run({ ...files, "app/tests/t.loft": "// @EXPECT_ERROR: unexpected\n#cwd" }), "old");
});

test("a name that only the newer default library has is evidence, unless the program declares it", () => {
  const host = nodeHost({ write: () => undefined, writeError: () => undefined, directory: scratch() });
  const builtIn = host.builtInLibrary.bind(host);
  host.builtInLibrary = (name) => (name === "prelude-2026" ? "pub fn novel() -> integer { 1 }" : builtIn(name));
  const calling = 'fn main() { print("{novel()}"); }';
  assert.match(compile("main.loft", calling, { host }).editionNotice, "main.loft:1:21 uses `novel`");
  assert.is(compile("main.loft", `${calling} fn novel() -> integer { 2 }`, { host }).edition, "0.8.4");
});

test("what neither edition accepts is no evidence", () => {
  for (const source of ["fn main() { x = true ? 1 : 2; }", "fn main() { nowhere::f(); }"]) {
    const { edition, editionNotice, isEditionAssumed, hasErrors } = compiled({ "main.loft": source });
    assert.equal([edition, editionNotice, isEditionAssumed, hasErrors], ["0.8.4", undefined, true, true]);
  }
});

test("a program of the newer edition with one slip gets that edition's error", () => {
  const source = "fn f(a: integer?) {}\nfn g(b: text?) {}\nfn main() { x = true ? 1 : 2; }";
  const { edition, diagnostics } = compiled({ "main.loft": source });
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  assert.equal([edition, errors.map(({ span }) => lineOf(span))], ["2026", [3]]);
});

test("a name that only the checker can tell counts for the package too", async () => {
  const files = { "app/loft.toml": packageWith(""), "app/src/main.loft": MAIN };
  const actual = await run({ ...files, "app/tests/t.loft": 'fn test_it() { assert(is_dir("."), "here"); }' });
  assert.match(actual, /^new.*app\/tests\/t\.loft:1:23 uses `is_dir`/);
});

test("only a program without any evidence has an assumed edition", () => {
  const cases = [{}, { "loft.toml": "" }, { "loft.toml": RELEASED }, { "main.loft": `#cwd\n${MAIN}` }];
  assert.equal(
    cases.map((files) => compiled({ "main.loft": MAIN, ...files }).isEditionAssumed),
    [true, true, false, false],
  );
});

test("an edition or a bound that we do not have is an error at its place", async () => {
  const withKeys = (keys) => run({ "app/loft.toml": packageWith(keys), "app/src/main.loft": MAIN });
  assert.match(await withKeys('edition = "2021"'), /^error: "2021" is not an edition\n.*app\/loft\.toml:3:1/);
  assert.match(await withKeys("edition = 2026"), /2026 is not an edition.*"2026", in quotes/s);
  assert.match(await withKeys('loft = ">=2027.1"'), /requires loft >=2027\.1.*\n.*app\/loft\.toml:3:1/);
  assert.match(await withKeys('contract = ">=1"'), "requires contract >=1");
  assert.match(await run({ "app/loft.toml": 'edition = "2026"', "app/src/main.loft": MAIN }), "under [package]");
  const { diagnostics } = compiled({ "main.loft": MAIN }, { environment: { LOFT_JIT_EDITION: "2025" } });
  assert.is(diagnostics[0].message, 'LOFT_JIT_EDITION must be "0.8.4" or "2026", not "2025"');
});

test("the recorded sources compile to the same files, in the same editions", () => {
  const files = {
    ...MIXED,
    "libs/modern/src/modern.loft": "use shared; use util; pub fn modern() -> text { util() + late::late() }",
    "libs/modern/src/util.loft": `#package\nfn util() -> text { "" }`,
    "libs/late.loft": teller("late", "use part;"),
    "libs/shared.loft": teller("shared", "use part;"),
    "libs/shared/part.loft": "",
    "util.loft": teller("util"),
    "main.loft": user("modern", "util"),
  };
  const first = compiled(files, { libraryDirectories: ["libs"] });
  const again = recompile(JSON.parse(JSON.stringify(first.sources)));
  const listed = ({ files: all }) => all.map(({ path, edition }) => `${path} ${edition}`);
  assert.equal([first.hasErrors, again.hasErrors], [false, false]);
  assert.equal(listed(again), listed(first));
  assert.equal(
    listed(first).filter((line) => line.includes("util")),
    ["libs/modern/src/util.loft 2026", "util.loft 0.8.4"],
  );
});

test.run();
