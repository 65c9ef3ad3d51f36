import { test } from "uvu";
import * as assert from "uvu/assert";
import { cli } from "../../support/cli.js";
import { command } from "../../support/command.js";
import { scratch } from "../../support/paths.js";

const THREE = 'fn one() { println("1"); }\nfn two() { println("2"); }\nfn three() { println("3"); }\n';
const lastLine = (text) => text.trimEnd().split("\n").at(-1);
const testOf = (source, ...flags) => command(["test", ...flags, "a.loft"], { "a.loft": source });

test("walks directories in name order, and reports each file and directory", async () => {
  const { status, stdout } = await command(["test", "t"], {
    "t/b.loft": "fn fine() {}\n// @IGNORE\nfn skipped() { assert(false); }\n",
    "t/a.loft": 'fn good() {}\nfn bad() { assert(false, "nope"); }\nfn after() {}\n',
    "t/only-types.loft": "struct Row { n: integer }\n",
    "t/notes.txt": "not Loft",
    "t/.hidden/c.loft": "fn hidden() { assert(false); }\n",
    "t/sub/c.loft": "fn fine() {}\n// @EXPECT_ERROR: Unknown function\nfn wrong() { absent(); }\n",
    "t/sub/d.loft": "// @IGNORE\nfn broken( {\n",
    "t/sub/e.loft": "fn wrong() { nowhere(); }\n",
  });
  assert.fixture(
    stdout,
    `  FAIL  t/a.loft::bad  —  assertion failed: nope (t/a.loft:2:12)
  FAIL  t/a.loft  (1 failed, 2 passed)
  ok    t/b.loft  (1 fn, 1 ignored: fine)
  ok    t/sub/c.loft  (1 expected error: wrong)
  FAIL  t/sub/e.loft  —  Unknown function nowhere (t/sub/e.loft:1:14)
  FAIL  t/sub/e.loft  (parse errors)

  t: 1 failed, 3 passed
  t/sub: 1 failed, 1 passed

test result: FAILED. 2 failed; 4 passed; 6 total; 4 files
`,
  );
  assert.is(status, 1);
});

test("a test is a function without parameters that is no method or generator and gives no text", async () => {
  const { status, stdout } = await testOf(`struct Row { n: integer }
    fn main() {}
    fn number() -> integer { 1 }
    fn takes(_n: integer) { panic("run"); }
    fn method(self: Row) { panic("run"); }
    fn words() -> text { panic("run") }
    fn items() -> iterator<integer> { yield 1; }`);
  assert.is(stdout, "  ok    a.loft  (2 fns: main, number)\n\ntest result: ok. 2 passed; 1 file\n");
  assert.is(status, 0);
});

for (const [target, printed] of [
  ["tests/a.loft::two", "2\n"],
  ["tests/a.loft::{three, one}", "1\n3\n"],
  ["tests::two", "2\n"],
  ["a::three", "3\n"],
  [undefined, "1\n2\n3\n"],
]) {
  test(`selects with ${target ?? "no path"}`, async () => {
    const files = { "tests/a.loft": THREE, "outside.loft": 'fn other() { println("outside"); }' };
    const { stdout } = await command(target ? ["test", target] : ["test"], files);
    assert.is(stdout.slice(0, stdout.indexOf("  ok")), printed);
  });
}

for (const [what, line, message] of [
  ["a filter that matches nothing", ["test", "a.loft::four"], "no tests found"],
  ["a directory without Loft files", ["test", "empty"], "no tests found"],
  ["a missing path", ["test", "absent"], "no such file or directory"],
] as const) {
  test(`${what} is an error`, async () => {
    const { status, stderr } = await command([...line], { "a.loft": THREE, "empty/notes.txt": "" });
    assert.match(stderr, message);
    assert.is(status, 1);
  });
}

for (const [what, source, result] of [
  ["an expected failure", '// @EXPECT_FAIL: boom\nfn a() { panic("big boom"); }', "ok. 1 passed"],
  ["an expected overflow", "// @EXPECT_FAIL: overflow\nfn a() -> integer { (1 << 62) * 4 }", "ok. 1 passed"],
  ["another failure", '// @EXPECT_FAIL: boom\nfn a() { panic("Boom"); }', "FAILED. 1 failed; 0 passed"],
  [
    "a failure expected of the file",
    '// @EXPECT_FAIL: x\nfn a() { panic("x"); }\nfn b() {}',
    "FAILED. 1 failed; 1 passed",
  ],
  [
    "a failure expected of one function",
    'fn a() {}\n// @EXPECT_FAIL: x\nfn b() { panic("x"); }\nfn c() {}',
    "ok. 3 passed",
  ],
  ["an error expected of the file", "// @EXPECT_ERROR: Unknown\nfn a() { b(); }", "ok. 0 passed"],
  ["an expected error that is absent", "// @EXPECT_ERROR: Unknown\nfn a() {}", "FAILED. 1 failed; 0 passed"],
  [
    "an error beside the expected one",
    "// @EXPECT_ERROR: Unknown\nfn a() { b(); break; }",
    "FAILED. 1 failed; 0 passed",
  ],
  ["an expected warning", "// @EXPECT_WARNING: never read\nfn a() { x = 1; }", "ok. 1 passed"],
  ["an expected warning that is absent", "// @EXPECT_WARNING: never read\nfn a() {}", "FAILED. 1 failed; 0 passed"],
  [
    "words for a vector parameter",
    '// @ARGS: x y\nfn a(v: vector<text>) { assert(v.join("") == "xy"); }',
    "ok. 1 passed",
  ],
  ["annotations in a CRLF file", '\uFEFF// @EXPECT_FAIL: x\r\nfn a() { panic("x"); }\r\n', "ok. 1 passed"],
]) {
  test(what, async () => {
    const { status, stdout } = await testOf(source);
    assert.match(lastLine(stdout), `test result: ${result};`);
    assert.is(status, result.startsWith("ok") ? 0 : 1);
  });
}

test("@ARGS adds library directories", async () => {
  const { stdout } = await command(["test", "a.loft"], {
    "a.loft": "// @ARGS: --lib far\nuse answer;\nfn a() { assert(ANSWER == 42); }",
    "far/answer.loft": "pub ANSWER = 42;",
  });
  assert.is(lastLine(stdout), "test result: ok. 1 passed; 1 file");
});

test("production mode in a log.conf does not hide a failure", async () => {
  const { stdout } = await command(["test", "a.loft"], {
    "a.loft": "fn bad() { assert(false); }\nfn good() {}",
    "log.conf": "[log]\nproduction = true\n",
  });
  assert.is(lastLine(stdout), "test result: FAILED. 1 failed; 1 passed; 2 total; 1 file");
});

test("nor does --production, unless the file asks for it", async () => {
  assert.is((await testOf("fn bad() { assert(false); }", "--production")).status, 1);
  assert.is((await testOf("// @ARGS: --production\nfn bad() { assert(false); }")).status, 0);
});

test("shows the warnings that are not expected, unless told not to", async () => {
  const source = "// @EXPECT_WARNING: Variable x\nfn a() { x = 1; y = 1; }";
  assert.equal((await testOf(source)).stderr.match(/Variable \w+/g), ["Variable y"]);
  assert.is((await testOf(source, "--no-warnings")).stderr, "");
});

for (const line of [
  ["main.loft"],
  ["--interpret", "main.loft"],
  ["--bytecode", "main.loft"],
  ["--native", "main.loft"],
  ["--native-release", "--path", "anywhere", "main.loft"],
]) {
  test(`upstream's spelling: ${line.join(" ")}`, async () => {
    const source = 'fn main(args: vector<text>) { println("{args} {arguments()}"); }';
    const { stdout } = await command([...line, "a", "--b"], { "main.loft": source });
    assert.is(stdout, '["a","--b"] ["a","--b"]\n');
  });
}

test("upstream's spellings: --check and --project", async () => {
  const files = {
    "p/main.loft": "use m;\nfn main() { println(file(NAME).content()); }",
    "p/lib/m.loft": 'pub NAME = "n";',
    "p/n": "in p",
  };
  assert.match((await command(["--check", "p/main.loft"], files)).stdout, /^ok \/.*p\/main\.loft\n$/);
  assert.is((await command(["--project", "p", "p/main.loft"], files)).stdout, "in p\n");
});

test("upstream's --tests works from the real command line", () => {
  const { status, stdout } = cli(["--interpret", "--tests", "a.loft::two"], { cwd: scratch({ "a.loft": THREE }) });
  assert.is(stdout, "2\n  ok    a.loft  (1 fn: two)\n\ntest result: ok. 1 passed; 1 file\n");
  assert.is(status, 0);
});

test.run();
