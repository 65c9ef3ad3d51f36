import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { satisfies } from "../../../lib/engine/entries/project-tool.js";
import { benchWords } from "../../../tools/project/complete.js";
import { readManifest } from "../../../tools/project/manifest.js";
import { Resolution } from "../../../tools/project/resolve.js";
import { openProject } from "../../../tools/project/workspace.js";
import { ROOT, scratch } from "../../support/paths.js";
import { commit, git, library, manifest } from "../../support/projects.js";

const needs = (...lines) => `[dependencies]\n${lines.join("\n")}\n`;

function resolveIn(directory) {
  process.chdir(directory);
  return new Resolution(openProject("."));
}

function problemIn(files) {
  try {
    resolveIn(scratch(files));
  } catch (problem) {
    return problem.render();
  }
  return "no problem";
}

test.after(() => process.chdir(ROOT));

const PROBLEMS = [
  ["[dependencies\n", /invalid TOML.*\n.*loft\.toml:4:/],
  [needs("# b = 1", "a = {}", "b = 5"), /'dependencies\.b' must be a table\n.*loft\.toml:7:1\n/],
  [needs('a = { pth = "x" }'), /unknown key 'pth'\n.*loft\.toml:5:7\n/],
  ['[dependencies.a]\npath = "x"\ngit = "y"', /both a path and a git address\n.*loft\.toml:4:15\n/],
  [needs('a = { git = "y", tag = "1", rev = "2" }'), /both a tag and a rev/],
  [needs('a = { path = "gone" }'), /the path of 'a' does not exist: gone\n.*loft\.toml:5:1\n/],
  [needs('"../a" = { path = "b" }'), /cannot name a package/],
  [needs('a = { path = "b" }'), /named 'b', not 'a'.*b\/loft\.toml:2:1/s],
  [needs('b = { path = "b", version = ">=2" }'), /'b' must have version >=2, but has 1\.2\.3.*b\/loft\.toml:3:1/s],
  [needs('b = { path = "b", version = "new" }'), /not a version requirement\n.*loft\.toml:5:19\n/],
  [needs('c = { path = "c" }'), /dependency cycle: app -> c -> app\n.*c\/loft\.toml:5:1\n/],
  [
    needs('b = { path = "b" }', 'd = { path = "d" }'),
    /'b' is asked for from two sources\n.*d\/loft\.toml:5:1.*::: loft\.toml:5:1/s,
  ],
  ['compiler-options = ["--save-profile", "x"]', /cannot set '--save-profile'\n.*loft\.toml:4:1\n/],
  ['compiler-options = ["--int-overflow=x"]', /--int-overflow takes/],
  ['[workspace]\nmembers = ["gone"]', /the member 'gone' has no loft\.toml\n.*loft\.toml:5:1\n/],
  ['[workspace]\nmembers = ["b", "d/b"]', /two members of the workspace are named 'b'/],
  ['[test-dependencies]\nc = { path = "c" }', /^no problem$/],
];
for (const [text, expected] of PROBLEMS)
  test(JSON.stringify(text), () => {
    const others = {
      ...library("b", "b"),
      ...library("c", "c", needs('app = { path = ".." }')),
      ...library("d", "d", needs('b = { path = "b" }')),
      ...library("d/b", "b"),
    };
    assert.match(problemIn({ "loft.toml": manifest("app", text), ...others }), expected);
  });

test("a newer format, or a damaged lock file, is refused", () => {
  assert.match(problemIn({ "loft.toml": "manifest-version = 2" }), "has format 2");
  assert.match(problemIn({ "loft.toml": "", "loft.lock": "version = 2" }), /has format 2.*\n.*loft\.lock:1:1/);
  const lock = '[packages.a]\ngit = "x"\nreference = "HEAD"\ncommit = "../../.."';
  assert.match(problemIn({ "loft.toml": "", "loft.lock": lock }), /is not a commit\n.*loft\.lock:4:1/);
});

test("git: tags, branches and commits; what cannot be fetched; and no way out of the repository", () => {
  const repository = join(scratch(library("r", "r")), "r");
  const first = commit(repository);
  git(repository, "tag", "-a", "-m", "One", "v1");
  git(repository, "checkout", "--quiet", "-b", "next");
  const second = commit(repository, { note: "" });
  git(repository, "checkout", "--quiet", "-b", "escapes");
  commit(repository, { "loft.toml": manifest("r", needs('up = { path = "../../../.." }')) });
  git(repository, "checkout", "--quiet", "main");
  const files = (keys) => ({ "loft.toml": manifest("app", needs(`r = { git = "file://${repository}", ${keys} }`)) });
  const commitOf = (keys, more = {}) => resolveIn(scratch({ ...files(keys), ...more })).packages.get("r").pin.commit;
  assert.is(commitOf('tag = "v1"'), first);
  const pinned = { "loft.lock": readFileSync("loft-jit.lock", "utf8") };
  assert.is(commitOf('branch = "next"', pinned), second);
  assert.is(commitOf(`rev = "${second.slice(0, 8)}"`), second);
  assert.match(problemIn(files('tag = "v9"')), /has no tag 'v9'\n.*loft\.toml:5:1/);
  assert.match(problemIn(files('rev = "--all"')), "has no rev '--all'");
  assert.match(
    problemIn({ ...files('tag = "v1"'), "loft.lock": pinned["loft.lock"].replace(first, "1".repeat(40)) }),
    "is gone",
  );
  assert.match(problemIn(files('branch = "escapes"')), "leads out of the repository");
  assert.match(
    problemIn({ "loft.toml": manifest("app", needs('r = { git = "--version" }')) }),
    /cannot fetch 'r'.*does not exist/,
  );
  assert.not.ok(existsSync("loft-jit.lock"));
});

test("version requirements", () => {
  const holding = ["*", "1", ">=1.2, <2", "=1.2", "^1.1", "<=1.2.3", ">1.2.2"];
  const failing = ["1.10", ">1.2", "<1.2.3", "^0.9", "^1.2.4", "=1.3", ">=1, <1.2"];
  assert.equal(
    [...holding, ...failing].filter((requirement) => satisfies("1.2.3", requirement)),
    holding,
  );
  assert.equal(
    ["0.2.9", "0.3.0"].map((version) => satisfies(version, "^0.2.1")),
    [true, false],
  );
});

test("bench gets the files in bench/, or else the program, and the packages' folders", () => {
  const files = {
    "loft.toml": manifest("app", needs('b = { path = "b" }')),
    "src/main.loft": "",
    ...library("b", "b"),
  };
  process.chdir(scratch(files));
  const folders = ["src", "b/src"].flatMap((folder) => ["--lib", join(process.cwd(), folder)]);
  assert.equal(benchWords(["--peer", "x", "-p", "app"], "."), ["--peer", "x", ...folders, "src/main.loft"]);
  process.chdir(scratch({ ...files, "bench/a.loft": "", "bench/notes": "" }));
  assert.equal(benchWords([], ".").slice(4), ["bench/a.loft"]);
});

test("the manifests in docs/projects.md are valid", () => {
  const blocks = [...readFileSync(join(ROOT, "docs/projects.md"), "utf8").matchAll(/^```toml\n(.*?)^```/gms)];
  const [single, workspace] = blocks.map(([, text]) => readManifest(scratch({ "loft.toml": text })));
  assert.ok(single.dependencies.some(({ git: source }) => source) && single.options.length > 0);
  assert.is(workspace.members.length, 2);
});

test.run();
