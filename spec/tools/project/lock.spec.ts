import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { cli } from "../../support/cli.js";
import { ROOT, scratch } from "../../support/paths.js";
import { commit, library, manifest } from "../../support/projects.js";

/** What the first release's `init` wrote, and the lock that it wrote once the project depended on `../motto`. */
const RELEASED = join(ROOT, "spec/fixtures/released/project");
const RELEASED_LOCK = readFileSync(join(RELEASED, "loft.lock"), "utf8");
const MOTTO = 'motto = { git = "../motto" }\n';
const MAIN = 'use motto;\nfn main() { print("{motto()} {len("é")}"); }';
const UPSTREAM_LOCK = 'schema_version = 1\n\n[[package]]\nname = "far"\nversion = "0.1.0"\nsource = "registry"\n';

function contents(directory) {
  const paths = readdirSync(directory, { recursive: true, encoding: "utf8" }).sort();
  return paths.map((path) => [path, statSync(join(directory, path)).isFile() && readFileSync(join(directory, path))]);
}

/** The released project, beside a repository that has moved on from the locked commit. */
function releasedProject() {
  const base = scratch(library("motto", "motto", "", '"one"'));
  assert.match(RELEASED_LOCK, commit(join(base, "motto")));
  commit(join(base, "motto"), { "src/motto.loft": 'pub fn motto() -> text { "two" }' });
  const cwd = join(base, "app");
  cpSync(RELEASED, cwd, { recursive: true });
  appendFileSync(join(cwd, "loft.toml"), MOTTO);
  writeFileSync(join(cwd, "src/main.loft"), MAIN);
  return cwd;
}

test("a released project keeps its commit and its meaning, and its lock gets the new name", () => {
  const cwd = releasedProject();
  assert.is(cli(["run"], { cwd }).stdout, "one 2");
  assert.is(readFileSync(join(cwd, "loft-jit.lock"), "utf8"), RELEASED_LOCK);
  assert.not.ok(existsSync(join(cwd, "loft.lock")));
  assert.match(cli(["test"], { cwd }).stdout, "ok. 1 passed");
});

test("an old lock that somebody has added to is read, and kept", () => {
  const cwd = releasedProject();
  appendFileSync(join(cwd, "loft.lock"), "# held back on purpose\n");
  assert.is(cli(["run"], { cwd }).stdout, "one 2");
  assert.is(readFileSync(join(cwd, "loft.lock"), "utf8"), `${RELEASED_LOCK}# held back on purpose\n`);
  assert.match(cli(["update"], { cwd }).stdout, "updated motto");
  assert.is(cli(["run"], { cwd }).stdout, "two 2");
});

test("upstream's lock stays beside ours", () => {
  const cwd = releasedProject();
  writeFileSync(join(cwd, "loft.lock"), UPSTREAM_LOCK);
  assert.match(cli(["run"], { cwd }).stdout, /^two /);
  assert.is(readFileSync(join(cwd, "loft.lock"), "utf8"), UPSTREAM_LOCK);
  assert.match(readFileSync(join(cwd, "loft-jit.lock"), "utf8"), "[packages.motto]");
});

for (const [kind, lock, commands] of [
  ["upstream's", UPSTREAM_LOCK, ["run", "test", "check", "tree", "update", "clean"]],
  ["an empty", "", ["run"]],
  ["an unreadable", "<<<<<<< ours\n", ["run"]],
] as const)
  test(`with nothing to fetch, no command changes a project that has ${kind} lock`, () => {
    const cwd = scratch({
      "loft.toml": manifest("app"),
      "loft.lock": lock,
      "src/main.loft": "fn main() {}",
      "tests/t.loft": "fn test_nothing() {}",
    });
    const before = contents(cwd);
    for (const name of commands) assert.is(cli([name], { cwd }).status, 0, name);
    assert.equal(contents(cwd), before);
  });

test.run();
