import { test } from "uvu";
import * as assert from "uvu/assert";
import { satisfies } from "../../lib/engine/entries/project-tool.js";
import { command } from "../support/command.js";

const MAIN = "all/app/tests/deep/main.loft";
const USER = "use m;\nfn main() { print(PLACE); }";
const APP = '[package]\nname = "app"\nedition = "2026"\n';
const CACHE = "home/.loft/registry";

const telling = (paths) => Object.fromEntries(paths.map((path) => [path, `pub PLACE = "${path}";`]));

async function run(files, environment = {}) {
  const all = { [MAIN]: USER, "all/app/loft.toml": APP, ...files };
  const { stdout, stderr } = await command(["run", "--lib", "given", MAIN], all, environment);
  return stdout + stderr;
}

/** Where `use m;` looks in the 2026 edition, first to last. */
const PLACES = [
  "all/app/src/m.loft",
  "lib/m.loft",
  "m.loft",
  "all/app/tests/deep/lib/m.loft",
  "all/app/lib/m.loft",
  "all/m/src/m.loft",
  "all/app/tests/deep/main/m.loft",
  "given/m.loft",
  "given/m/src/m.loft",
  "listed/m.loft",
  "home/.loft/lib/m/src/m.loft",
  "all/app/tests/deep/m.loft",
  `${CACHE}/m-1.0.0/src/m.loft`,
  "all/app/m.loft",
];

PLACES.forEach((place, rank) => {
  test(`${place} wins over every later place`, async () => {
    assert.is(await run(telling(PLACES.slice(rank)), { LOFT_LIB: "listed" }), place);
  });
});

test("a package answers to its own name, whatever its folder is called", async () => {
  const manifest = `${APP.replace("app", "m")}[library]\nentry = "code/start.loft"`;
  const files = telling(["all/app/code/start.loft", "lib/m.loft", "all/m/src/m.loft"]);
  assert.is(await run({ ...files, "all/app/loft.toml": manifest }), "all/app/code/start.loft");
});

test("a declared dependency is not met by a file of the package, and its path comes before a sibling", async () => {
  const files = {
    ...telling(["all/app/src/m.loft", "all/app/lib/m.loft", "all/m/src/m.loft"]),
    "all/app/loft.toml": `${APP}[dependencies]\nm = { path = "../../far" }`,
  };
  assert.is(await run({ ...files, ...telling(["far/src/m.loft"]) }), "far/src/m.loft");
  assert.is(await run(files), "all/m/src/m.loft");
});

test("a library's manifest may have lines that are not TOML, unless they would decide something", async () => {
  const files = telling(["given/m/code.loft"]);
  const manifest = '[package]\nversion = 1.2.0\nname = "m"\n[library]\nentry = "code.loft"\n';
  assert.is(await run({ ...files, "given/m/loft.toml": manifest }), "given/m/code.loft");
  assert.match(await run({ ...files, "given/m/loft.toml": manifest.replace("version", "edition") }), "invalid TOML");
});

function cached(name, version, manifest = "", source = `pub PLACE = "${version}";`) {
  const folder = `${CACHE}/${name}-${version}`;
  return { [`${folder}/loft.toml`]: manifest, [`${folder}/src/${name}.loft`]: source };
}

const COPIES = Object.assign({}, ...["0.2.0", "0.9.1", "0.10.0", "1.0.0-rc1"].map((version) => cached("m", version)));
const lockOf = (version) => `schema_version = 1\n[[package]]\nname = "m"\nversion = "${version}"\n`;
const needing = (range) => ({ "all/app/loft.toml": `${APP}[dependencies]\nm = ${range}` });

for (const [what, files, expected] of [
  ["the newest release", {}, "0.10.0"],
  ["the newest that fits", needing('"<0.10"'), "0.9.1"],
  ["a bare version exactly", needing('{ version = "0.2.0" }'), "0.2.0"],
  ["the newest that can run", cached("m", "0.11.0", '[package]\nloft = ">=2031.1"'), "0.10.0"],
  ["the locked version", { "all/app/loft.lock": lockOf("0.2.0") }, "0.2.0"],
  ["a locked prerelease", { "all/app/loft.lock": lockOf("1.0.0-rc1") }, "1.0.0-rc1"],
  ["the script's own lock", { "all/app/loft.lock": lockOf("0.2.0"), [`${MAIN}.lock`]: lockOf("0.9.1") }, "0.9.1"],
  ["another if a range rules out the lock", { "all/app/loft.lock": lockOf("0.2.0"), ...needing('"^0.9"') }, "0.9.1"],
  ["another if the locked one is absent", { "all/app/loft.lock": lockOf("0.3.0") }, "0.10.0"],
  [
    "one that also suits a later user",
    { [MAIN]: `use m;\nuse n;\n${USER.slice(7)}`, ...cached("n", "1.0.0", '[dependencies]\nm = "<0.9"', "use m;") },
    "0.2.0",
  ],
] as const)
  test(`from upstream's cache comes ${what}`, async () => assert.is(await run({ ...COPIES, ...files }), expected));

test("LOFT_HOME moves the cache", async () => {
  const files = { ...COPIES, ...telling(["other/.loft/registry/m-0.1.0/src/m.loft"]) };
  assert.is(await run(files, { LOFT_HOME: "other" }), "other/.loft/registry/m-0.1.0/src/m.loft");
});

test("the cache hides no built-in library from 0.8.4", async () => {
  const files = {
    ...cached("random", "1.0.0", "", "pub fn rand(a: integer, b: integer) -> integer { a + b }"),
    [MAIN]: 'use random;\nfn main() { print("{rand(4, 4)}"); }',
  };
  assert.is(await run(files), "8");
  assert.is(await run({ ...files, "all/app/loft.toml": "manifest-version = 1" }), "4");
});

test("a missing package is named, with the places where it was looked for", async () => {
  const message = await run({ ...COPIES, ...needing('">=2"'), "all/app/loft.lock": lockOf("2.1.0") });
  assert.match(message, /^error: Library 'm' not found\n.*main\.loft:1:5/);
  assert.match(message, "for a package at all/m, given/m, all/app/src/m, all/app/lib/m, home/.loft/lib/m;");
  assert.match(message, "the locked version 2.1.0, or else version >=2 in home/.loft/registry.");
});

test("a damaged lock or manifest of a library is an error at its line", async () => {
  assert.match(
    await run({ ...COPIES, "all/app/loft.lock": `${lockOf("0.2.0")}<<<<<<<` }),
    /invalid TOML.*\n.*loft\.lock:5:/,
  );
  assert.match(
    await run({ ...telling(["given/m/src/m.loft"]), "given/m/loft.toml": "\n[library" }),
    "given/m/loft.toml:2:",
  );
});

test("tight ranges", () => {
  const holding = ["*", "1.2.3", "=1.2.3", ">1.2", "^1.2", "~1.2.1", ">=1, <1.3"];
  const failing = ["1.2", "1", "=1.2", "<=1.2", "^1.1", "~1.1", "^1.2.4"];
  assert.equal(
    [...holding, ...failing].filter((range) => satisfies("1.2.3", range, true)),
    holding,
  );
});

test.run();
