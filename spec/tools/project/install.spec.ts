import * as fs from "node:fs";
import { join } from "node:path";
import { parse } from "smol-toml";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { cli } from "../../support/cli.js";
import { ROOT, scratch } from "../../support/paths.js";
import { library, manifest } from "../../support/projects.js";

/** What the first release installed, with its bundle cut off after the first lines. */
const RELEASED = join(ROOT, "spec/fixtures/released/installed");
const CORE = { ...library("core", "core"), "core/src/main.loft": "fn main() {}" };

/** A folder with these files, whose home/ is the user's. */
function machine(files) {
  const cwd = scratch(files);
  const env = { ...process.env, HOME: join(cwd, "home") };
  return {
    run: (...args) => cli(args, { cwd, env }),
    shelf: (path = "") => join(cwd, "home/.loft", path),
    read: (path) => fs.readFileSync(join(cwd, "home/.loft", path), "utf8"),
  };
}

for (const path of ["lib/core/loft.toml", "bin/core"])
  test(`someone else's ${path} is neither replaced nor removed, and nothing is installed beside it`, () => {
    const theirs = `manifest-version = 1\n\n${manifest("core")}`;
    const { run, shelf, read } = machine({ ...CORE, [`home/.loft/${path}`]: theirs });
    const [folder] = path.split("/");
    for (const name of ["install", "uninstall"]) {
      const { status, stderr } = run(name, "core");
      assert.is(status, 1);
      assert.match(stderr, `${shelf(`${folder}/core`)} was not installed by loft-jit`);
    }
    assert.equal([read(path), fs.readdirSync(shelf())], [theirs, [folder]]);
  });

test("our own is replaced, until someone changes it; the program of that name can still go", () => {
  const { run, shelf, read } = machine(CORE);
  assert.equal([run("install", "core").status, run("install", "core").status], [0, 0]);
  fs.writeFileSync(shelf("lib/core/src/core.loft"), "// mended");
  assert.match(run("install", "core").stderr, "holds a src/core.loft that loft-jit did not write");
  const { status, stdout } = run("uninstall", "core");
  assert.equal([status, stdout, read("lib/core/src/core.loft")], [1, `removed ${shelf("bin/core")}\n`, "// mended"]);
});

test("what the first release installed keeps its meaning, and can be replaced or removed", () => {
  for (const name of ["install", "uninstall"]) {
    const { run, shelf } = machine({ ...CORE, "a.loft": 'use core::*;\nfn main() { println("{width()}"); }' });
    fs.cpSync(RELEASED, shelf(), { recursive: true });
    assert.is(run("--edition=2026", "a.loft").stdout, "6\n");
    assert.is(run(name, "core").status, 0);
    assert.equal([fs.existsSync(shelf("lib/core/lib")), fs.existsSync(shelf("bin/core"))], [false, name === "install"]);
  }
});

test("the copy keeps its whole manifest, and points it at the copies of its dependencies", () => {
  const rest = '[dependencies]\ndeep = { path = "../deep" }\nweb = "^0.1"\n[native]\ncrate = "x"\n';
  const files = {
    ...library("core", "core", rest, "deep()", "use deep;"),
    ...library("deep", "deep", "# A comment.\n[triggers]\nenabled = true\n"),
  };
  const { run, read } = machine(files);
  assert.is(run("install", "core").status, 0);
  assert.equal(parse(read("lib/core/loft.toml")), parse(files["core/loft.toml"].replace("../deep", "lib/deep")));
  assert.is(read("lib/core/lib/deep/loft.toml"), files["deep/loft.toml"]);
});

for (const [evidence, files, flags] of [
  ["its manifest", { "core/loft.toml": manifest("core", 'edition = "2026"') }, []],
  ["upstream's lock", { "core/loft.lock": "schema_version = 1\n" }, []],
  ["--edition", {}, ["--edition", "2026"]],
])
  test(`the copy keeps the edition that ${evidence} gave it`, () => {
    const { run } = machine({
      ...library("core", "core", "", '"{len("déjà")}"'),
      ...files,
      "far/away/a.loft": 'use core;\nfn main() { println("{core()} {len("déjà")}"); }',
    });
    assert.is(run("install", ...flags, "core").status, 0);
    assert.is(run("far/away/a.loft").stdout, "4 6\n");
  });

test.run();
