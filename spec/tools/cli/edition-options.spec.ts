/** How each tool is told an edition, and what it says when it is not. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile } from "../../../lib/engine/entries/embedder.js";
import { cli } from "../../support/cli.js";
import { command } from "../../support/command.js";
import { scratch } from "../../support/paths.js";

/** 6 in 0.8.4, which counts bytes, and 4 in 2026. */
const LENGTH = 'len("déjà")';
const PRINTS = { "a.loft": `fn main() { println("{${LENGTH}}"); }` };
const ASSERTS = { "a.loft": `fn main() { assert(${LENGTH} == 4); }` };

test("--edition outranks LOFT_JIT_EDITION, and a wrong one of either is refused", async () => {
  const run = (flags, LOFT_JIT_EDITION) => command(["run", ...flags, "a.loft"], PRINTS, { LOFT_JIT_EDITION });
  assert.is((await run([], "")).stdout, "6\n");
  assert.is((await run([], "2026")).stdout, "4\n");
  assert.is((await run(["--edition=0.8.4"], "2026")).stdout, "6\n");
  assert.is((await run([], "2025")).stderr, "error: LOFT_JIT_EDITION takes 0.8.4, 2026, not '2025'\n");
  assert.match(cli(["--edition", "new", "a.loft"]).stderr, "--edition takes 0.8.4, 2026, not 'new'");
});

const notesIn = ({ stderr }) => stderr.match(/^note: .*/gm) ?? [];

test("a failure in an edition that nobody stated gets one hint; a success or a stated edition gets none", async () => {
  const files = { ...ASSERTS, "b.loft": ASSERTS["a.loft"], "fine.loft": "fn main() {}" };
  for (const name of ["run", "test"]) {
    const notes = async (...words) => notesIn(await command([name, ...words], files));
    const [hint, ...more] = await notes("a.loft", "b.loft");
    assert.match(hint, /a\.loft was read as Loft 0\.8\.4.*--edition 2026/);
    assert.equal([more, await notes("fine.loft"), await notes("--edition=0.8.4", "a.loft")], [[], [], []]);
  }
});

test("an edition that the source decided is told once for all files, in JSON too", async () => {
  const source = "#cwd\nfn test_a() {}";
  const files = { "a.loft": source, "b.loft": source };
  for (const name of ["test", "check"])
    assert.match(
      (await command([name, "a.loft", "b.loft"], files)).stderr,
      /^note: read as Loft 2026.*a\.loft:1:.*\n$/,
    );
  const { severity, code } = JSON.parse((await command(["test", "--diagnostic-format=json"], files)).stderr);
  assert.equal([severity, code], ["note", "edition"]);
  assert.match(compile(source, { environment: {} }).editionNotice, "main.loft:1:");
});

test("format reads either edition without being told, and only the one that it is told", () => {
  const format = (input, ...flags) => cli(["format", ...flags, "-"], { input });
  assert.equal(format("#cwd\nfn f(){}"), { status: 0, stdout: "#cwd\nfn f() {}\n", stderr: "" });
  assert.is(format("#cwd\nfn f(){}", "--edition=0.8.4").status, 1);
  assert.match(format("#cwd\nfn f( {").stderr, /^error: .*\n.*<stdin>:2:/);
});

test("a bundle keeps the edition that it was built in", () => {
  const cwd = scratch(PRINTS);
  cli(["build", "--edition", "2026", "a.loft"], { cwd });
  const env = { ...process.env, LOFT_JIT_EDITION: "0.8.4" };
  assert.is(execFileSync(process.execPath, ["a.cjs"], { cwd, env, encoding: "utf8" }), "4\n");
});

test("the relative paths of a 2026 bundle start beside it", () => {
  const cwd = scratch({ "src/a.loft": 'fn main() { print("{file("data").content()}"); }', "out/data": "beside" });
  cli(["build", "--edition", "2026", "-o", "out/a.cjs", "src/a.loft"], { cwd });
  assert.is(execFileSync(process.execPath, ["out/a.cjs"], { cwd, encoding: "utf8" }), "beside");
});

test("exit gives its code to the command line and the API, and is no failure", async () => {
  const source = 'fn main() { print("a"); exit(3); print("b"); }';
  const { status, stdout } = await command(["--edition=2026", "--no-warnings", "a.loft"], { "a.loft": source });
  assert.equal([status, stdout], [3, "a"]);
  assert.equal(await compile(source, { edition: "2026" }).run(), { output: "a", errorOutput: "", exitCode: 3 });
});

test("bench hands the edition to its runs", () => {
  const bench = (...flags) =>
    cli(["bench", "--runs=1", "--warm=0", "--against=", ...flags, "a.loft"], { cwd: scratch(ASSERTS) }).status;
  assert.equal([bench("--edition", "2026"), bench()], [0, 1]);
});

test("a profile of one edition is ignored in the other, even for the same code", async () => {
  const cwd = scratch({ "a.loft": "fn main() {}" });
  cli(["--edition=2026", "--save-profile", "p", "a.loft"], { cwd });
  assert.is(cli(["--edition=2026", "--use-profile", "p", "a.loft"], { cwd }).stderr, "");
  assert.match(cli(["--use-profile", "p", "a.loft"], { cwd }).stderr, "is ignored");
});

test("the API takes an edition, and tells the one that it used", async () => {
  const program = compile(PRINTS["a.loft"], { edition: "2026" });
  assert.equal([program.edition, (await program.run()).output], ["2026", "4\n"]);
  assert.is(compile(PRINTS["a.loft"], { environment: {} }).edition, "0.8.4");
  assert.throws(
    () => compile("", { edition: 2026 as never }),
    /edition must be the string "0.8.4" or "2026", not 2026/,
  );
});

test("init makes a 2026 project that has no old spelling", () => {
  const cwd = join(scratch(), "app");
  cli(["init", cwd]);
  assert.match(readFileSync(join(cwd, "loft.toml"), "utf8"), /^edition = "2026"$/m);
  for (const name of ["check", "test"]) {
    const { status, stderr } = cli([name, "--warn-on=all"], { cwd });
    assert.equal([status, stderr], [0, ""]);
  }
});

test("--version names both editions", () => {
  assert.match(cli(["--version"]).stdout, /^loft-jit [\d.]+ \(loft 0\.8\.4 and 2026\)\n$/);
});

test.run();
