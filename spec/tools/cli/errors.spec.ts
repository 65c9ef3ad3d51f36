import { test } from "uvu";
import * as assert from "uvu/assert";
import { cli, runProgram } from "../../support/cli.js";
import { scratch } from "../../support/paths.js";

const main = (body) => `fn main() {\n  println("start");\n  ${body}\n}\n`;

function assertOneMessage({ status, stderr }, code, message, place) {
  assert.is(status, code, stderr);
  assert.is(stderr.match(/^error: /gm).length, 1, stderr);
  assert.match(stderr, message);
  if (place) assert.match(stderr, `--> ${place}`);
  assert.not.match(stderr, /\.[cm]?js\b|^\s+at /m);
}

const CASES = [
  ["a syntax error", "x = (1 + ;", 1, "unexpected ';'", ""],
  ["a type error", 'x = 1 - "one"; println("{x}");', 1, "No matching operator", ""],
  ["a failed assert", 'assert(1 > 2, "order");', 101, "assertion failed: order", "start\n"],
  ["an overflow", 'x = 9223372036854775807; println("{x + 1}");', 101, "integer overflow", "start\n"],
];
for (const [name, body, code, message, output] of CASES)
  test(`${name} gives one message at its line, and exit code ${code}`, () => {
    const result = runProgram(main(body));
    assertOneMessage(result, code, message, "main.loft:3:");
    assert.is(result.stdout, output);
  });

test("a missing file, or none", () => {
  const cwd = scratch();
  assertOneMessage(cli(["run", "gone.loft"], { cwd }), 1, "cannot read 'gone.loft': no such file");
  assertOneMessage(cli(["run"], { cwd }), 1, "run needs a Loft file");
});

test("a bad option is named", () => {
  for (const [flag, message] of [
    ["--fast", "unknown option '--fast'"],
    ["--int-overflow=wrap", "takes throwing, wrapping, saturating, not 'wrap'"],
    ["--warn-off=unsued", "not 'unsued'"],
    ["--disable-pass=magic", "not 'magic'"],
    ["--coverage", "--coverage is an option of 'test'"],
  ])
    assertOneMessage(runProgram(main(""), [flag]), 1, message);
});

test("success is 0, and words after the file are the program's", () => {
  const cwd = scratch({ "a.loft": 'fn main(args: vector<text>) { println("{args}"); }' });
  assert.equal(cli(["a.loft", "--help", "x"], { cwd }), { status: 0, stdout: '["--help","x"]\n', stderr: "" });
});

test("check reports on every file, and fails if one is bad", () => {
  const cwd = scratch({ "bad.loft": "fn main() { f(); }", "good.loft": main("") });
  const result = cli(["check", "bad.loft", "good.loft"], { cwd });
  assertOneMessage(result, 1, "Unknown function", "bad.loft:1:");
  assert.match(result.stdout, /^ok .*good\.loft\n$/);
});

test("a failed test is 1", () => {
  const { status, stdout } = cli(["test"], { cwd: scratch({ "t.loft": 'fn test_it() { assert(false, "no"); }' }) });
  assert.is(status, 1);
  assert.match(stdout, "test result: FAILED. 1 failed");
});

test("a fault of ours is 70, without a JavaScript stack", async () => {
  const { execute } = await import("../../../tools/cli/execute.js");
  const { parseCommand } = await import("../../../tools/options/command.js");
  const { nodeHost } = await import("../../../lib/engine/entries/node-tools.js");
  let stderr = "";
  const host = nodeHost({ write() {}, writeError: (text) => (stderr += text), directory: scratch({ "a.loft": "" }) });
  const damaged = { ...host, environment: {}, builtInLibrary: () => undefined };
  assert.is(await execute(parseCommand(["a.loft"]), () => damaged), 70);
  assert.match(stderr, /^internal error: .*\nThis is a bug in loft-jit\..*\n$/);
});

test.run();
