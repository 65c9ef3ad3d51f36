/** No command destroys a file that it did not write, and a write that fails leaves the old file whole. */
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { cli } from "../../support/cli.js";
import { command } from "../../support/in-process.js";
import { CLI, scratch } from "../../support/paths.js";

const PROGRAM = 'fn main() { println("ran"); }\n';
const UNTIDY = "fn f(){}";
const WRITERS = {
  profile: (path) => ["run", "--save-profile", path, "a.loft"],
  coverage: (path) => ["test", "--coverage-file", path, "a.loft"],
  bundle: (path) => ["build", "-o", path, "a.loft"],
  results: (path) => ["bench", "--runs=1", "--warm=0", "--against=", "--save", path, "a.loft"],
};
const onPosix = process.platform === "win32" ? test.skip : test;

const carryOut = async (cwd, line) => (line[0] === "bench" ? cli(line, { cwd }) : command(cwd, ...line));
const read = (...parts) => fs.readFileSync(join(...parts), "latin1");

/** As on a full disk, no file can grow past that many blocks of 512 bytes. */
function withFileLimit(blocks, cwd, line) {
  const script = `ulimit -f ${blocks}; exec "$@"`;
  return spawnSync("sh", ["-c", script, "sh", process.execPath, CLI, ...line], { cwd, encoding: "utf8" });
}

for (const [kind, lineFor] of Object.entries(WRITERS)) {
  onPosix(`${kind}: a source, a file of another kind or a folder is refused before anything runs`, async () => {
    const files = { "a.loft": PROGRAM, "empty.loft": "", "notes.txt": "mine", "folder/x": "" };
    const cwd = scratch(files);
    fs.symlinkSync("a.loft", join(cwd, "alias"));
    for (const [path, reason] of [
      ["a.loft", "would overwrite a source file"],
      ["alias", "would overwrite a source file"],
      ["empty.loft", "would overwrite a source file"],
      ["notes.txt", "exists already, and is not"],
      ["folder", "it is a directory"],
    ]) {
      const { status, stdout, stderr } = await carryOut(cwd, lineFor(path));
      assert.equal([status, stdout], [1, ""], path);
      assert.match(stderr, new RegExp(`'${path}'.*${reason}`));
    }
    for (const [path, text] of Object.entries(files)) assert.is(read(cwd, path), text);
  });

  onPosix(`${kind}: an empty file or an earlier one is replaced by a new file, unless it is read-only`, async () => {
    const cwd = scratch({ "a.loft": PROGRAM, out: "" });
    assert.is((await carryOut(cwd, lineFor("out"))).status, 0);
    fs.chmodSync(join(cwd, "out"), 0o700);
    const first = fs.statSync(join(cwd, "out"));
    assert.is((await carryOut(cwd, lineFor("out"))).status, 0);
    const second = fs.statSync(join(cwd, "out"));
    assert.equal([second.ino === first.ino, second.size > 0, second.mode], [false, true, first.mode]);
    fs.chmodSync(join(cwd, "out"), 0o444);
    assert.match((await carryOut(cwd, lineFor("out"))).stderr, "it is read-only");
    assert.equal(fs.readdirSync(cwd), ["a.loft", "out"]);
  });

  onPosix(`${kind}: a write that fails leaves the earlier file`, async () => {
    const cwd = scratch({ "a.loft": PROGRAM });
    await carryOut(cwd, lineFor("out"));
    const before = read(cwd, "out");
    const { status, stderr } = withFileLimit(0, cwd, lineFor("out"));
    assert.match(stderr, "cannot write 'out' (EFBIG): file too large");
    assert.equal([status, read(cwd, "out") === before, fs.readdirSync(cwd)], [1, true, ["a.loft", "out"]]);
  });
}

test("one kind of output does not replace another, nor what the program itself wrote there", async () => {
  const cwd = scratch({ "a.loft": 'fn main() { f = file("late"); f.write("mine"); }' });
  await command(cwd, ...WRITERS.profile("out"));
  assert.match((await command(cwd, ...WRITERS.coverage("out"))).stderr, "is not an lcov file");
  fs.rmSync(join(cwd, "late"));
  assert.is((await command(cwd, ...WRITERS.profile("late"))).status, 1);
  assert.is(read(cwd, "late"), "mine");
});

onPosix("a symbolic link stays one, and a device is written to", async () => {
  const cwd = scratch({ "a.loft": PROGRAM });
  fs.symlinkSync("real", join(cwd, "link"));
  for (const path of ["link", "link", "/dev/null"])
    assert.is((await command(cwd, ...WRITERS.coverage(path))).status, 0);
  assert.ok(fs.lstatSync(join(cwd, "link")).isSymbolicLink());
  assert.match(read(cwd, "real"), "SF:a.loft");
});

test("the playground's export replaces an earlier one, but nothing of another site", () => {
  const cwd = scratch({ "mine/style.css": "mine", "site/notes.txt": "mine" });
  const exporting = (folder) => cli(["playground", "--export", folder], { cwd });
  assert.match(exporting("mine").stderr, "style.css' exists already");
  assert.equal([fs.readdirSync(join(cwd, "mine")), read(cwd, "mine/style.css")], [["style.css"], "mine"]);
  assert.equal([exporting("site").status, exporting("site").status, read(cwd, "site/notes.txt")], [0, 0, "mine"]);
});

onPosix("an init that fails removes what it made, and only that", () => {
  const cwd = scratch({ "blocked/tests": "a file" });
  assert.match(withFileLimit(0, cwd, ["init", "new/app"]).stderr, "file too large");
  assert.is(cli(["init", "blocked"], { cwd }).status, 1);
  assert.equal(fs.readdirSync(cwd, { recursive: true }), ["blocked", "blocked/tests"]);
});

onPosix("format refuses a read-only file, and goes on with the others", async () => {
  const cwd = scratch({ "a.loft": UNTIDY, "b.loft": UNTIDY });
  fs.chmodSync(join(cwd, "a.loft"), 0o444);
  const { status, stderr } = await command(cwd, "format", ".");
  assert.equal([status, stderr], [1, "error: cannot write 'a.loft': it is read-only\n"]);
  assert.equal([read(cwd, "a.loft"), read(cwd, "b.loft")], [UNTIDY, "fn f() {}\n"]);
});

onPosix("format keeps the owner, the mode and both kinds of link", async () => {
  const cwd = scratch({ owned: UNTIDY, "long.loft": UNTIDY, "short.loft": "fn     f()      {}" });
  if (process.getuid() === 0) fs.chownSync(join(cwd, "owned"), 1234, 5678);
  fs.chmodSync(join(cwd, "owned"), 0o640);
  fs.symlinkSync("owned", join(cwd, "link.loft"));
  for (const name of ["long", "short"]) fs.linkSync(join(cwd, `${name}.loft`), join(cwd, name));
  const attributes = () => ["uid", "gid", "mode"].map((key) => fs.statSync(join(cwd, "owned"))[key]);
  const before = attributes();
  assert.is((await command(cwd, "format", "link.loft", "long.loft", "short.loft")).status, 0);
  for (const name of ["owned", "long", "short"]) assert.is(read(cwd, name), "fn f() {}\n", name);
  assert.equal(attributes(), before);
});

onPosix("a file with hard links that has no room to grow is left as it was", () => {
  const source = Array.from({ length: 45 }, (_, n) => `fn f${n}(){}`).join("\n");
  const cwd = scratch({ "a.loft": source });
  fs.linkSync(join(cwd, "a.loft"), join(cwd, "twin"));
  assert.match(withFileLimit(1, cwd, ["format", "a.loft"]).stderr, "file too large");
  assert.is(read(cwd, "a.loft"), source);
});

test.run();
