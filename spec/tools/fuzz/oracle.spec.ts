/** The grammar of types and its oracle: a seeded slice of the campaign, and that the judge can say no. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { generate } from "../../../tools/fuzz/grammar/program.js";
import { expectationOf } from "../../../tools/fuzz/oracle/run.js";
import { mismatchOf } from "../../../tools/fuzz/targets/oracle.js";
import { TARGETS } from "../../../tools/fuzz/targets/table.js";
import { sourceOf } from "../../../tools/fuzz/tree/print.js";
import { shrinkProgram } from "../../../tools/fuzz/tree/shrink.js";
import { expression, literal, read, statement } from "../../../tools/fuzz/tree/tree.js";
import { INTEGER, vectorOf } from "../../../tools/fuzz/tree/types.js";
import { threadTest } from "../../par/threads.js";
import { ROOT } from "../../support/paths.js";
import { campaign, fuzz, PLAN } from "./campaigns.js";

const programOf = (seed) => generate(seed, { edition: "0.8.4", isThreaded: false, without: [] });

test("generated programs agree with the oracle in both editions, interpreted and compiled", () => {
  const { status, stdout } = fuzz("oracle", "--count=200", "--findings=1");
  assert.match(stdout, /^200 tried, 0 failed/);
  for (const line of ["100 of edition 0.8.4", "100 of edition 2026"]) assert.match(stdout, line);
  assert.match(stdout, /[1-9]\d* changed by the pass moves/);
  assert.is(status, 0);
});

threadTest("generated programs agree with the oracle on real threads", async () => {
  // A busy machine can keep the other threads out of some programs, but not out of all.
  for (let seed = 1; seed <= 8; seed += 2) {
    const { reports, tally } = await campaign(await TARGETS.threads.load(PLAN), { ...PLAN, seed, count: 2 });
    assert.equal(reports, []);
    if (tally["had work done on other threads"] > 0) return;
  }
  assert.unreachable("no other thread did any of the work");
});

test("the oracle imports nothing but itself and the program tree", () => {
  const importsOf = (folder) =>
    readdirSync(join(ROOT, "tools/fuzz", folder))
      .filter((name) => folder === "oracle" || ["tree.ts", "types.ts", "walk.ts"].includes(name))
      .flatMap((name) => [...readFileSync(join(ROOT, "tools/fuzz", folder, name), "utf8").matchAll(/ from "(.*)"/g)])
      .map(([, path]) => path);
  assert.ok(importsOf("oracle").length > 0);
  for (const path of importsOf("oracle")) assert.match(path, /^(\.\/[\w-]+|\.\.\/tree\/(tree|types|walk))\.js$/);
  for (const path of importsOf("tree")) assert.match(path, /^\.\/(tree|types)\.js$/);
});

/** `a = [1]; b = a; b += [2];`, then what is given, then `a` is printed. */
function sharingProgram(edition, more = () => []) {
  const type = vectorOf(INTEGER);
  const [a, b] = ["a", "b"].map((name) => ({ name, type, role: "local" }));
  const list = (number) => expression("list", type, [literal(INTEGER, number)]);
  const body = [
    statement("introduce", [list(1n)], [], { variable: a, showsType: true }),
    statement("introduce", [read(a)], [], { variable: b, showsType: false }),
    statement("add", [read(b), list(2n)], []),
    ...more(a),
    statement("show", [read(a)], []),
  ];
  const parameters = [{ name: "turn", type: INTEGER, role: "parameter" }];
  const func = { name: "scene", parameters, result: undefined, form: "free", isGenerator: false, body };
  return { edition, types: [], scenes: [{ func, turns: 1, isLoose: false }], isThreaded: false };
}

test("the oracle knows where the editions differ", () => {
  assert.is(expectationOf(sharingProgram("0.8.4")).output, "[1,2]\n");
  assert.is(expectationOf(sharingProgram("2026")).output, "[1]\n");
});

test("the oracle gives no answer where the language has none", () => {
  const clearsUnderLoop = (a) => {
    const clearing = statement("change", [read(a)], [], { method: "clear" });
    return [statement("for", [read(a)], [[clearing]], { variable: { name: "n", type: INTEGER, role: "loop" } })];
  };
  assert.is(expectationOf(sharingProgram("0.8.4", clearsUnderLoop)), undefined);
});

test("each way in which a run can be wrong is a finding", () => {
  const plain = { output: "1\n2\n", goesOn: false };
  const failing = { ...plain, failure: "overflow" };
  const loose = { ...plain, goesOn: true };
  const cases = [
    [plain, "1\n2\n", undefined, undefined],
    [plain, "1\n3\n", undefined, "wrong output"],
    [plain, "1\n2\n3\n", undefined, "wrong output"],
    [plain, "1\n", undefined, "wrong output"],
    [plain, "1\n2\n", "integer overflow", "a failure that is not due"],
    [failing, "1\n2\n", "integer overflow", undefined],
    [failing, "1\n", "integer overflow", "wrong output"],
    [failing, "1\n2\n", undefined, "a failure that is missing"],
    [failing, "1\n2\n", "locked", "a failure that is not due"],
    [loose, "1\n2\nanything\n", "locked", undefined],
    [loose, "1\n", "locked", "a failure that is not due"],
    [loose, "1\n3\nanything\n", undefined, "wrong output"],
    [loose, "1\n2\nundefined\n", undefined, "prints undefined"],
  ];
  for (const [expected, output, failure, kind] of cases)
    assert.is(mismatchOf(expected, output, failure)?.kind, kind, JSON.stringify([expected, output, failure]));
});

test("a seed names one program", () => {
  assert.is(sourceOf(programOf(5)), sourceOf(programOf(5)));
  assert.is.not(sourceOf(programOf(5)), sourceOf(programOf(6)));
});

test("shrinking a tree keeps only what the failure needs", async () => {
  const prints = async (program) => (expectationOf(program)?.output ?? "") !== "";
  const program = programOf(2);
  assert.ok(sourceOf(program).split("println").length > 3);
  const small = await shrinkProgram(program, prints, 60_000);
  assert.is(sourceOf(small).split("println").length, 2);
  assert.is(small.scenes.length, 1);
});

test.run();
