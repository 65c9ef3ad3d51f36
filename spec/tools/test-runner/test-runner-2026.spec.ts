/** Where the test runner differs by edition, and the options that came with 2026. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { cli } from "../../support/cli.js";
import { command } from "../../support/command.js";
import { scratch } from "../../support/paths.js";

const testIn = (edition, source, ...flags) =>
  command(["test", "--edition", edition, ...flags, "a.loft"], { "a.loft": source });
const verdict = ({ stdout }) => /^test result: (\w+)/m.exec(stdout)?.[1];

/** The verdicts of 0.8.4 and of 2026. */
const verdictsOf = async (source) => [verdict(await testIn("0.8.4", source)), verdict(await testIn("2026", source))];

test("where a 2026 file has test_ functions, only those run", async () => {
  const source = 'fn setup() {}\nfn main() {}\nfn test_one() {}\nfn test_takes(_n: integer) { panic("run"); }';
  assert.match((await testIn("2026", source)).stdout, "(1 fn: test_one)");
  assert.match((await testIn("0.8.4", source)).stdout, "(3 fns: setup, main, test_one)");
});

test("without one that can be started, all run", async () => {
  const { stdout } = await testIn("2026", "fn setup() {}\nfn main() {}\nfn test_takes(_n: integer) {}");
  assert.match(stdout, "(2 fns: setup, main)");
});

test("a selector picks among the tests, and one that picks none is an error", async () => {
  const files = { "tests/draw.loft": "fn setup() {}\nfn test_a() {}\nfn test_b() {}\nfn test_c() {}" };
  const select = (target) => command(["--interpret", "test", target], files, { LOFT_JIT_EDITION: "2026" });
  assert.match((await select("draw")).stdout, "(3 fns: test_a, test_b, test_c)");
  assert.match((await select("draw::test_b")).stdout, "(1 fn: test_b)");
  assert.match((await select("draw::{test_c,test_a}")).stdout, "(2 fns: test_a, test_c)");
  const { status, stderr } = await select("draw::setup");
  assert.equal([status, stderr], [1, "error: no tests found in draw::setup\n"]);
});

test("a 2026 test works in its own directory, unless it says #cwd", async () => {
  const source = 'fn test_a() { println("{file("data").content()} {directory().ends_with("/tests")}"); }';
  const printed = async (edition, header = "") => {
    const files = { "tests/a.loft": header + source, "tests/data": "near", data: "far" };
    return (await command(["test", "--edition", edition], files)).stdout.split("\n")[0];
  };
  assert.is(await printed("2026"), "near true");
  assert.is(await printed("2026", "#cwd\n"), "far false");
  assert.is(await printed("0.8.4"), "far false");
});

test("exit fails its test and not the next; only main may end with exit(0)", async () => {
  const { stdout } = await testIn("2026", "fn test_a() { exit(0); }\nfn test_b() {}");
  assert.match(stdout, /a\.loft::test_a .*exit\(0\).*\(1 failed, 1 passed\)/s);
  assert.is(verdict(await testIn("2026", "fn main() { exit(0); }")), "ok");
  assert.is(verdict(await testIn("2026", "fn main() { exit(2); }")), "FAILED");
});

test("files without any test pass in 2026 only", async () => {
  for (const source of ["struct Row { n: integer }", "// @IGNORE\nfn test_a() {}"]) {
    const { status, stdout } = await testIn("2026", source);
    assert.equal([status, stdout], [0, "\ntest result: ok. 0 passed; 0 files\n"]);
    assert.is((await testIn("0.8.4", source)).status, 1);
  }
});

test("in 2026 each expectation needs a diagnostic of its own, and the one without is named", async () => {
  const expect = "// @EXPECT_ERROR: Unknown function";
  const errors = `fn a() {}\n${expect}\nfn b() {}\n${expect}\nfn c() { absent(); }`;
  assert.equal(await verdictsOf(errors), ["ok", "FAILED"]);
  assert.match((await testIn("2026", errors)).stdout, "expected error not found: Unknown function (a.loft:2)");
  assert.equal(await verdictsOf(errors.replace("fn b() {}", "fn b() { gone(); }")), ["ok", "ok"]);
  const warnings = "// @EXPECT_WARNING: never read\n// @EXPECT_WARNING: never read\nfn a() { x = 1; }";
  assert.equal(await verdictsOf(warnings), ["ok", "FAILED"]);
});

test("a vague expectation does not take the diagnostic that a precise one needs", async () => {
  const source = "// @EXPECT_WARNING: Variable y\n// @EXPECT_WARNING: Variable\nfn a() { y = 1;\n x = 1; }";
  assert.is(verdict(await testIn("2026", source)), "ok");
});

test("in 2026 an expectation before a struct, or in a body, covers the file", async () => {
  const functions = 'fn b() { panic("x"); }\nfn c() {}';
  const before = `struct A { n: integer }\n// @EXPECT_FAIL: x\nstruct B { n: integer }\n${functions}`;
  assert.equal(await verdictsOf(before), ["ok", "FAILED"]);
  const inside = 'fn a() {\n  // @EXPECT_FAIL: x\n  panic("x");\n}\nfn b() { panic("x"); }';
  assert.equal(await verdictsOf(inside), ["FAILED", "ok"]);
});

const WARNED = "fn test_a() { idle = 1; }";

test("a denied warning fails its file, even when hidden, unless it is expected or switched off", async () => {
  const denying = (source, ...flags) => testIn("2026", source, "--deny-warnings", ...flags);
  const { status, stdout } = await denying(WARNED);
  assert.is(status, 1);
  assert.match(stdout, "Variable idle is never read (a.loft:1:15)\n  FAIL  a.loft  (1 denied warning)");
  assert.is((await denying(WARNED, "--no-warnings")).status, 1);
  assert.is((await denying(WARNED, "--warn-off=unused")).status, 0);
  assert.is((await denying(`// @EXPECT_WARNING: idle\n${WARNED}`)).status, 0);
});

test("advice is shown, and never denied", async () => {
  const source = `struct Row { n: integer }
    fn test_a() { rows = [Row { n: 1 }]; first = rows[0]; rows.remove(0); first.n += 1; assert(first.n == 2); }`;
  const { status, stderr } = await testIn("2026", source, "--deny-warnings", "--diagnostic-format=json");
  assert.equal([status, JSON.parse(stderr).code], [0, "view-copied"]);
});

test("LOFT_DENY_WARNINGS does the same, for check too, and never for run", async () => {
  const statusOf = async (name, LOFT_DENY_WARNINGS) =>
    (await command([name, "a.loft"], { "a.loft": WARNED }, { LOFT_DENY_WARNINGS })).status;
  assert.equal([await statusOf("test", "1"), await statusOf("check", "1"), await statusOf("run", "1")], [1, 1, 0]);
  assert.equal([await statusOf("test", "0"), await statusOf("check", "")], [0, 0]);
});

test("after the file, upstream's options count in its spelling of a 2026 run, and are arguments otherwise", async () => {
  const files = {
    "a.loft": 'fn main(args: vector<text>) { println("{args}"); }',
    "b.loft": 'use m::*;\nfn main(args: vector<text>) { println("{N} {args}"); }',
    "far/m.loft": "pub N = 7;",
  };
  const printed = async (line) => (await command(line.split(" "), files)).stdout;
  assert.is(await printed("--edition=2026 b.loft x --lib far --ship -- --lib y"), '7 ["x","--lib","y"]\n');
  assert.is(await printed("--edition=2026 a.loft --lib"), '["--lib"]\n');
  assert.is(await printed("--edition=2026 run a.loft --lib far"), '["--lib","far"]\n');
  assert.is(await printed("a.loft --lib far"), '["--lib","far"]\n');
});

test("LOFT_TIMEOUT stops a test that never ends, and must be a number", () => {
  const cwd = scratch({ "a.loft": "fn test_a() { while true {} }" });
  const limited = (LOFT_TIMEOUT) => cli(["--ship", "test"], { cwd, env: { ...process.env, LOFT_TIMEOUT } });
  const { status, stderr } = limited("0.3");
  assert.is(status, 101);
  assert.match(stderr, "time limit");
  assert.match(limited("soon").stderr, "LOFT_TIMEOUT takes seconds");
});

test("options that cannot be met say why", () => {
  for (const [line, message] of [
    ["--native-wasm out.wasm a.loft", "loft-jit makes no WebAssembly"],
    ["run --deny-warnings a.loft", "--deny-warnings is an option of 'test' and 'check'"],
    ["test --skip=a", "need --deps"],
    ["test --deps=some", "--deps takes direct, transitive, not 'some'"],
  ])
    assert.match(cli(line.split(" "), { cwd: scratch({ "a.loft": "" }) }).stderr, message);
});

test.run();
