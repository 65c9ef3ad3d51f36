import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { command } from "../../support/in-process.js";
import { scratch } from "../../support/paths.js";

const program = (source) => scratch({ "a.loft": source });
const records = (stderr) =>
  stderr
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));

const WARNED = 'fn main() {\n  idle = 1;\n  return;\n  println("never");\n}\n';
const HOT = `fn step(n: integer) -> integer { if n < 2 { n } else { step(n - 1) + step(n - 2) } }
fn main() {
  total = 0;
  add = fn(n: integer) -> integer { n * 4000000000 };
  for i in 0..3000 { total += add(i); }
  println("{total} {step(18)}");
}`;
const HOT_OUTPUT = "17994000000000000 2584\n";

test("diagnostics as JSON have their file, line, column, severity and code", async () => {
  const { stderr, status } = await command(
    program('fn main() {\n  println("é😀{nope}");\n}'),
    "--diagnostic-format=json",
    "a.loft",
  );
  const [{ version, file, line, column, endColumn, severity, code }, ...rest] = records(stderr);
  assert.equal([version, file, line, column, endColumn, severity, code], [1, "a.loft", 2, 15, 19, "error", "name"]);
  assert.equal([status, rest], [1, []]);
});

test("so have run-time failures, and a missing file is JSON too", async () => {
  const directory = program('fn boom() {\n  panic("now");\n}\nfn main() { boom(); }');
  const [failure] = records((await command(directory, "--diagnostic-format=json", "a.loft")).stderr);
  assert.equal(
    [failure.code, failure.line, failure.stack.map((frame) => frame.function)],
    ["runtime", 2, ["boom", "main"]],
  );
  assert.is(records((await command(directory, "--diagnostic-format=json", "b.loft")).stderr)[0].code, "usage");
});

test("warnings go off and on by group, and the last word wins", async () => {
  const directory = program(WARNED);
  const shown = async (...flags) => {
    const { stderr } = await command(directory, "check", "--diagnostic-format=json", ...flags, "a.loft");
    return stderr ? records(stderr).map(({ code }) => code) : [];
  };
  assert.equal(await shown(), ["unused", "unreachable"]);
  assert.equal(await shown("--warn-off", "unused"), ["unreachable"]);
  assert.equal(await shown("-Woff", "all", "-Won", "unused"), ["unused"]);
  assert.equal(await shown("--warn-on=unused", "--no-warnings"), []);
});

test("the error limit cuts the list, and says so", async () => {
  const directory = program(`fn main() {\n${Array.from({ length: 60 }, (_, n) => `  f${n}();\n`).join("")}}`);
  const run = async (...flags) => (await command(directory, ...flags, "a.loft")).stderr;
  const count = (stderr) => stderr.match(/^error: /gm).length;
  const two = await run("--error-count-limit=2");
  assert.match(two, "60 errors, of which the first 2 are shown");
  assert.equal([count(two), count(await run()), count(await run("--error-count-limit", "all"))], [2, 50, 60]);
});

test("every -O level gives the same result, from the passes that it names", async () => {
  const directory = program(HOT);
  for (const level of ["-O0", "-O1", "-O2"])
    assert.is((await command(directory, level, "--verify", "a.loft")).stdout, HOT_OUTPUT, level);
  const { parseCommand } = await import("../../../tools/options/command.js");
  const { Session } = await import("../../../tools/session/session.js");
  const { PASS_NAMES } = await import("../../../lib/engine/entries/tools.js");
  const disabled = (...flags) => new Session(parseCommand(flags), () => ({})).machineOptions.disabledPasses;
  assert.equal(disabled("-O0"), [...PASS_NAMES]);
  assert.ok(disabled("-O1").includes("inline") && !disabled("-O1").includes("fold"));
  assert.equal(disabled("--disable-pass=fold", "-O0", "-O2"), ["fold"]);
});

test("a saved profile has hot code compiled before the interpreter warms up", async () => {
  const directory = program(HOT);
  assert.equal(await command(directory, "--save-profile", "p", "--jit-threshold=200", "a.loft"), {
    status: 0,
    stdout: HOT_OUTPUT,
    stderr: "",
  });
  // With this threshold nothing gets hot by itself.
  const flags = ["--trace-jit", "--jit-threshold=100000", "a.loft"];
  assert.is((await command(directory, ...flags)).stderr, "");
  const { stdout, stderr } = await command(directory, "--use-profile", "p", ...flags);
  assert.is(stdout, HOT_OUTPUT);
  assert.match(stderr, "compiled step");
  assert.not.match(stderr, /guard failed|ignored/);
});

test("a profile is still used for the files that have not changed", async () => {
  const directory = program('use busy;\nfn main() { println("{work(1000)}"); }');
  const library = `fn step(n: integer) -> integer { if n < 2 { n } else { step(n - 1) + step(n - 2) } }
pub fn work(n: integer) -> integer { step(n / 50) }`;
  writeFileSync(join(directory, "busy.loft"), library);
  await command(directory, "--save-profile", "p", "--jit-threshold=100", "a.loft");
  writeFileSync(
    join(directory, "a.loft"),
    'use busy;\nfn before() { print("now "); }\nfn main() { before(); println("{work(500)}"); }',
  );
  const { stdout, stderr } = await command(
    directory,
    "--use-profile",
    "p",
    "--trace-jit",
    "--jit-threshold=100000",
    "a.loft",
  );
  assert.is(stdout, "now 55\n");
  assert.match(stderr, "the profile 'p' fits only 2 of the program's 4 functions");
  assert.match(stderr, "compiled step");
});

test("a profile from other input misleads no result", async () => {
  const directory = program(`fn cube(n: integer) -> integer { n * n * n }
fn main(args: vector<text>) { last = 0; for i in 0..1000 { last = cube(i * (args[0] as integer)); } println("{last}"); }`);
  await command(directory, "--save-profile", "p", "a.loft", "1");
  const { stdout, stderr } = await command(directory, "--use-profile", "p", "a.loft", "-2001");
  assert.equal([stdout, stderr], [`${(-999n * 2001n) ** 3n}\n`, ""]);
});

test("a stale, damaged or missing profile is ignored with a warning", async () => {
  const directory = program(HOT);
  await command(directory, "--save-profile", "p", "a.loft");
  const good = readFileSync(join(directory, "p"));
  const assertIgnored = async (reason, ...flags) => {
    const { status, stdout, stderr } = await command(directory, "--use-profile", "q", ...flags, "a.loft");
    assert.equal([status, stdout], [0, HOT_OUTPUT]);
    assert.match(stderr, new RegExp(`^warning: the profile 'q' is ignored: .*${reason}.*\n$`));
  };
  await assertIgnored("cannot be read");
  const flipped = good.map((byte, index) => (index === good.length >> 1 ? byte ^ 1 : byte));
  for (const bytes of [flipped, good.subarray(0, good.length >> 1), new Uint8Array(0)]) {
    writeFileSync(join(directory, "q"), bytes);
    await assertIgnored("damaged");
  }
  writeFileSync(join(directory, "q"), good);
  await assertIgnored("stale", "--int-overflow=wrapping");
  writeFileSync(join(directory, "a.loft"), HOT.replace("n < 2", "n <= 1"));
  await assertIgnored("stale");
});

const SIGNS = `pub fn sign(n: integer) -> text {
  if n < 0 {
    return "minus";
  }
  match n {
    0 => "zero",
    _ => "plus",
  }
}
pub fn unused() -> integer {
  1
}
pub fn risky() {
  panic("stop");
  println("after");
}
`;

for (const tier of ["auto", "interp", "jit"])
  test(`coverage adds up over files, and ends at a failure (${tier})`, async () => {
    const directory = scratch({
      "signs.loft": SIGNS,
      "tests/a.loft": "use signs;\nfn test_a() { for i in 1..=1000 { sign(i); } }",
      "tests/b.loft": `use signs;
struct N { n: integer }
fn size(each: const N) -> integer { len(sign(each.n)) }
fn test_b() { all = [N { n: 0 }, N { n: 0 }]; for each in all par(s = size(each), 2) { assert(s == 4, "zero"); } risky(); }`,
    });
    const { status, stdout } = await command(directory, "test", `--tier=${tier}`, "--coverage");
    assert.is(status, 1);
    assert.match(stdout, /signs\.loft +5\/8 +62\.5% {2}missed: 3, 11, 15\n/);
    const lines = "DA:2,1002 DA:3,0 DA:5,1002 DA:6,2 DA:7,1000 DA:11,0 DA:14,1 DA:15,0 LF:8 LH:5 end_of_record";
    assert.match(readFileSync(join(directory, "lcov.info"), "utf8"), `SF:signs.loft\n${lines.replaceAll(" ", "\n")}`);
  });

test("each phase has a time, and only a program that compiles spends any in the JIT", async () => {
  const timesOf = async (...flags) =>
    records((await command(program(HOT), "--time-phases", "--diagnostic-format=json", ...flags, "a.loft")).stderr)[0]
      .milliseconds;
  const idle = (times) => Object.keys(times).filter((phase) => times[phase] === 0);
  assert.equal(idle(await timesOf()), []);
  assert.equal(idle(await timesOf("--tier=interp")), ["jit"]);
  assert.equal(idle(await timesOf("check")), ["lower", "load", "jit", "run"]);
  assert.match((await command(program(HOT), "--time-phases", "a.loft")).stderr, /^\[time\] parse +[\d.]+ ms\n/);
});

test.run();
