/** `test --deps`. */
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { cli } from "../../support/cli.js";
import { scratch } from "../../support/paths.js";
import { library } from "../../support/projects.js";

const testing = (name, body = "") => ({ [`${name}/tests/t.loft`]: `fn test_it() { println("in ${name}"); ${body} }` });

/** `near` states no edition, so it has that of `app`; `far` has its own. */
const PACKAGES = {
  ...library("app", "app", 'edition = "2026"\n[dependencies]\nnear = { path = "../near" }\nweb = ">=0.1"'),
  ...testing("app"),
  ...library("near", "near", '[dependencies]\nfar = ">=1.0"'),
  ...testing("near", 'assert(len("é") == 1); assert(file("data").content() == "beside");'),
  "near/tests/data": "beside",
  ...library("far", "far", 'edition = "0.8.4"'),
  ...testing("far", 'assert(len("é") == 2); idle = 1;'),
};

function run(flags, files = {}, environment = {}) {
  const root = scratch({ ...PACKAGES, ...files });
  const env = { ...process.env, HOME: root, ...environment };
  const { status, stdout, stderr } = cli(["test", ...flags], { cwd: join(root, "app"), env });
  return { status, stdout, stderr, tested: stdout.match(/(?<=^in )\w+/gm) };
}

test("every dependency is tested in its own folder and edition, and its warnings are not ours", () => {
  const { status, stdout, stderr, tested } = run(["--deps"], {}, { LOFT_JIT_EDITION: "2026", LOFT_DENY_WARNINGS: "1" });
  assert.equal([status, stderr, tested], [0, "", ["app", "near", "far"]], stdout);
  assert.match(stdout, "dependency web: not tested");
  assert.match(stdout, /dependencies: ok\. 2 of 3 tested\n$/);
});

test("a dependency also follows an edition that only the project's sources show", () => {
  const app = library("app", "app", '[dependencies]\nnear = { path = "../near" }', 'name: text? = "app"; name ?? ""');
  const { status, stdout, tested } = run(["--deps=direct"], app);
  assert.equal([status, tested], [0, ["app", "near"]], stdout);
});

test("direct stops at the first level, and --skip leaves out only what it names", () => {
  assert.equal(run(["--deps=direct"]).tested, ["app", "near"]);
  assert.equal(run(["--deps", "--skip=near,web", "t"]).tested, ["app", "far"]);
});

test("a failure anywhere fails the command, and stops nothing", () => {
  for (const name of ["app", "near"]) {
    const { status, tested } = run(["--deps"], testing(name, "assert(false);"));
    assert.equal([status, tested], [1, ["app", "near", "far"]], name);
  }
});

test("--strict-deps denies the warnings of dependencies too", () => {
  const { status, stdout } = run(["--deps", "--strict-deps", "--deny-warnings"]);
  assert.is(status, 1);
  assert.match(stdout, "dependencies: FAILED in far.");
});

test("it needs a project, and a sound manifest", () => {
  assert.match(cli(["test", "--deps"], { cwd: scratch() }).stderr, "--deps needs a project");
  assert.match(run(["--deps"], { "near/loft.toml": "[package" }).stderr, /^error: .*\n.*near\/loft\.toml:1/);
});

test.run();
