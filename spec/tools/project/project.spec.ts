import { execFileSync, spawnSync } from "node:child_process";
import { appendFileSync, copyFileSync, existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { cli } from "../../support/cli.js";
import { scratch } from "../../support/paths.js";
import { commit, library, manifest } from "../../support/projects.js";

/** A command that must succeed; gives its output. */
const at =
  (cwd, env = process.env) =>
  (...args) => {
    const { status, stdout, stderr } = cli(args, { cwd, env });
    assert.is(status, 0, `${args.join(" ")}: ${stdout}${stderr}`);
    return stdout;
  };

test("a new project goes through a git dependency, test, build and running the bundle", () => {
  const base = scratch(library("my $repo; x", "motto", "", '"one"'));
  const [repository, app] = [join(base, "my $repo; x"), join(base, "app")];
  const first = commit(repository);
  at(base)("init", "app");
  const run = at(app);
  assert.is(run("run"), "Hello, world!\n");
  run("format", "--check");

  appendFileSync(join(app, "loft.toml"), `motto = { git = "${repository}" }\n`);
  writeFileSync(
    join(app, "src/main.loft"),
    `use app;
use motto;
struct Job { n: integer }
fn work(job: const Job) -> integer { sum = 0; for i in 0..job.n { sum += i % 7; } sum }
fn main(args: vector<text>) {
  jobs = [for _ in 0..8 { Job { n: 7000000 } }];
  total = 0;
  for job in jobs par(sum = work(job), 2) { total += sum; }
  println("{greeting(motto())} {total} {args}");
  assert(len(args) < 2, "too many");
}`,
  );
  assert.is(run("run", "--", "-x"), 'Hello, one! 168000000 ["-x"]\n');
  assert.match(readFileSync(join(app, "loft-jit.lock"), "utf8"), `commit = "${first}"`);
  assert.match(run("test", "--coverage"), /ok\. 1 passed.*app\.loft +1\/1 .*main\.loft +0\/6 .*total +1\/7 /s);

  const second = commit(repository, { "src/motto.loft": 'pub fn motto() -> text { "two" }' });
  run("clean");
  assert.not.ok(existsSync(join(app, "target")));
  assert.match(run("tree"), `└── motto 1.2.3 (${repository} HEAD at ${first.slice(0, 7)})`);
  assert.is(run("update"), `updated motto: ${first.slice(0, 7)} -> ${second.slice(0, 7)}\n`);

  renameSync(repository, `${repository}.away`);
  assert.is(at(join(app, "src"))("build"), "built ../target/app.cjs\n");
  const cwd = scratch();
  copyFileSync(join(app, "target/app.cjs"), join(cwd, "app.cjs"));
  assert.not.match(readFileSync(join(cwd, "app.cjs"), "utf8"), base);
  const { status, stdout, stderr } = spawnSync(process.execPath, ["app.cjs", "a", "b"], { cwd, encoding: "utf8" });
  assert.equal([status, stdout], [101, 'Hello, two! 168000000 ["a","b"]\n']);
  assert.match(stderr, /^error: assertion failed: too many\n.*main\.loft:10:/);
});

const WORKSPACE = {
  "loft.toml": '[workspace]\nmembers = ["tool", "libs/*"]\ncompiler-options = ["--int-overflow=saturating"]',
  "tool/loft.toml": manifest(
    "tool",
    '[dependencies]\ncore = {}\n[test-dependencies]\nprobe = { path = "../far/probe" }',
  ),
  "tool/src/main.loft": 'use core;\nfn main() { println("{core()} {9223372036854775807 + len(core())}"); }',
  "tool/tests/t.loft": 'use probe;\nfn test_probe() { assert(probe() == "probe", "found"); }',
  "tool/src/cheat.loft": "use probe;\nfn main() { println(probe()); }",
  ...library(
    "libs/core",
    "core",
    '[dependencies]\ndeep = { path = "../../far/deep", version = "^1.2" }',
    "deep()",
    "use deep;",
  ),
  "libs/core/tests/t.loft": 'use core;\nfn test_core() { assert(core() == "deep", "found"); }',
  ...library("far/deep", "deep"),
  ...library("far/probe", "probe"),
};

test("a workspace runs its program, tests every member, and keeps test dependencies to tests", () => {
  const cwd = scratch(WORKSPACE);
  const run = at(cwd);
  assert.is(run("run"), "deep 9223372036854775807\n");
  assert.is(cli(["run", "--int-overflow=throwing"], { cwd }).status, 101);
  assert.match(run("test"), "ok. 2 passed; 2 files");
  assert.match(run("test", "-p", "core"), "ok. 1 passed; 1 file");
  assert.match(at(join(cwd, "tool"))("check"), /^ok .*main\.loft\n$/);
  assert.match(cli(["tool/src/cheat.loft"], { cwd }).stderr, "Library 'probe' not found");
  assert.fixture(
    run("tree", "-p", "tool"),
    "tool 1.2.3 (tool)\n├── core 1.2.3 (libs/core)\n│   └── deep 1.2.3 (far/deep)\n└── probe 1.2.3 (far/probe) [test]\n",
  );
  assert.not.ok(existsSync(join(cwd, "loft-jit.lock")));
});

test("install puts a library where use finds it and a program where a shell does, until uninstall", () => {
  const HOME = scratch();
  const env = { ...process.env, HOME };
  const elsewhere = scratch({ "a.loft": "use core;\nfn main() { println(core()); }" });
  at(scratch(WORKSPACE), env)("install");
  assert.is(at(elsewhere, env)("a.loft"), "deep\n");
  assert.is(execFileSync(join(HOME, ".loft/bin/tool"), { encoding: "utf8" }), "deep 9223372036854775807\n");
  at(elsewhere, env)("uninstall", "core", "tool");
  assert.equal(
    [".loft/lib/core", ".loft/bin/tool"].filter((path) => existsSync(join(HOME, path))),
    [],
  );
  assert.match(cli(["uninstall", ".."], { env }).stderr, "'..' is not installed");
});

test("a package in upstream's form works: siblings by name, versions unchecked, unknown tables", () => {
  const base = scratch({
    ...library("near", "near"),
    ...library("old", "old", '[dependencies]\nnear = ">=9.0"\n[native]\ncrate = "x"', "near()", "use near;"),
    "old/tests/t.loft": 'use old;\nfn test_old() { assert(old() == "near", "found"); }',
  });
  assert.match(at(join(base, "old"))("test"), "ok. 1 passed");
});

test("init and clean destroy nothing of the user's", () => {
  const cwd = scratch({ "app/src/main.loft": "mine", "loft.toml": manifest("a"), "target/notes": "mine" });
  assert.match(cli(["init", "app"], { cwd }).stderr, "app/src/main.loft already exists");
  assert.match(cli(["clean"], { cwd }).stderr, "target was not made by loft-jit");
  for (const path of ["app/src/main.loft", "target/notes"]) assert.is(readFileSync(join(cwd, path), "utf8"), "mine");
});

test.run();
