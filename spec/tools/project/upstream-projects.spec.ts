import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { dependenciesOf } from "../../../tools/project/dependencies.js";
import { openProject } from "../../../tools/project/workspace.js";
import { cli } from "../../support/cli.js";
import { scratch } from "../../support/paths.js";
import { library, manifest } from "../../support/projects.js";

const needs = (...lines) => `[dependencies]\n${lines.join("\n")}\n`;

test("a path that leads nowhere blocks a run only in a manifest of ours", () => {
  const run = (header) =>
    cli(["run", "--lib", "../libs"], {
      cwd: join(
        scratch({
          "app/loft.toml": header + manifest("app", needs('m = { path = "../gone" }', 'unused = { path = "../x" }')),
          "app/src/main.loft": "use m;\nfn main() { print(m()); }",
          ...library("libs/m", "m"),
        }),
        "app",
      ),
    });
  assert.is(run("").stdout, "m");
  assert.match(run("manifest-version = 1\n").stderr, "the path of 'm' does not exist");
});

test("a bare version is a minimum in 0.8.4, and exact in 2026", () => {
  const run = (edition) => {
    const keys = `edition = "${edition}"\n${needs('m = { path = "m", version = "1.2" }')}`;
    return cli(["tree"], { cwd: scratch({ "loft.toml": manifest("app", keys), ...library("m", "m") }) });
  };
  assert.match(run("0.8.4").stdout, "m 1.2.3");
  assert.match(run("2026").stderr, "'m' must have version 1.2, but has 1.2.3");
});

test("threads and a bundle give each package its edition", () => {
  const cwd = scratch({
    "loft.toml": manifest("app", `edition = "2026"\n${needs('old = { path = "old" }')}`),
    "old/loft.toml": "manifest-version = 1",
    "old/src/old.loft": "pub fn bytes(t: text) -> integer { len(t) }",
    "src/main.loft": `struct Job { t: text }
      fn work(job: const Job) -> integer {
        total = 0;
        for _ in 0..2000000 { total += old::bytes(job.t) * 10 + len(job.t); }
        total / 2000000
      }
      fn main() {
        jobs = [for _ in 0..4 { Job { t: "é" } }];
        for job in jobs par(n = work(job), 2) { print("{n} "); }
      }`,
  });
  assert.is(cli(["build"], { cwd }).status, 0);
  const { stdout } = spawnSync(process.execPath, [join(cwd, "target/app.cjs")], { cwd: scratch(), encoding: "utf8" });
  assert.is(stdout, "21 21 21 21 ");
});

test("the dependencies of a project are listed where `use` finds them", () => {
  const base = scratch({
    "app/loft.toml": manifest(
      "app",
      `edition = "2026"\n${needs('near = "*"', 'random = "*"', 'far = { path = "../x/far" }')}`,
    ),
    ...library("near", "near", needs('cached = "^1.2"')),
    ...library("x/far", "far", `edition = "0.8.4"\n${needs('given = "*"', 'near = "*"')}`),
    ...library("libs/given", "given"),
    ...library(".loft/registry/cached-1.2.3", "cached"),
  });
  process.env.LOFT_HOME = base;
  const listed = dependenciesOf(openProject(join(base, "app")), [join(base, "libs")]);
  delete process.env.LOFT_HOME;
  assert.equal(
    listed.map(({ name, directory, isDirect, edition }) => [name, directory?.slice(base.length), isDirect, edition]),
    [
      ["near", "/near", true, "2026"],
      ["random", undefined, true, "2026"],
      ["far", "/x/far", true, "0.8.4"],
      ["cached", "/.loft/registry/cached-1.2.3", false, "2026"],
      ["given", "/libs/given", false, "0.8.4"],
    ],
  );
});

test.run();
