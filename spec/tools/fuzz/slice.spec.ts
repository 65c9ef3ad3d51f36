/** A short, seeded run of each of the fuzzer's targets. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { generateProgram } from "../../../tools/fuzz/generate/program.js";
import { shrinkSource } from "../../../tools/fuzz/shrink.js";
import { TARGETS } from "../../../tools/fuzz/targets/table.js";
import { Hang, watched, withTimeLimit } from "../../../tools/fuzz/watchdog.js";
import { threadTest } from "../../par/threads.js";
import { campaign, fuzz, PLAN } from "./campaigns.js";

test("generated programs agree in every tier", () => {
  const { status, stdout } = fuzz("--count=40", "--findings=1");
  assert.match(stdout, /^40 tried, 0 failed/);
  assert.is(status, 0);
});

for (const [target, count] of Object.entries({ source: 100, json: 1500, "log.conf": 500 })) {
  test(`${target} passes`, async () => {
    const plan = { ...PLAN, target, count };
    const { tried, reports, tally } = await campaign(await TARGETS[target].load(plan), plan);
    assert.equal(reports, []);
    assert.is(tried, count);
    // Inputs that all ended the same way would have tested little.
    for (const [outcome, times] of Object.entries(tally)) assert.ok(times > 0, outcome);
  });
}

threadTest("par passes, with work done on other threads", async () => {
  // A busy machine can keep the other threads out of one program, but not out of all.
  for (let seed = 1; seed <= 8; seed++) {
    const plan = { ...PLAN, target: "par", count: 1, seed };
    const { reports, tally } = await campaign(await TARGETS.par.load(plan), plan);
    assert.equal(reports, []);
    if (tally["elements or more done on other threads"] > 0) return;
  }
  assert.unreachable("no other thread did any of the work");
});

test("a campaign reports a crash with its seed, shrunk", async () => {
  const target = {
    tally: {},
    shrink: shrinkSource,
    input: (seed) => `a;\nif x {\nb = (1 + (${seed} * 2));\n}\nc;`,
    async check(input) {
      if (input.includes("7")) throw new Error("seven");
    },
  };
  const { tried, failed, reports } = await campaign(target, { ...PLAN, count: 50 });
  assert.equal([tried, failed], [7, 1]);
  assert.equal(
    reports.map(({ seed, kind, input }) => ({ seed, kind, input })),
    [{ seed: 7, kind: "crash: seven", input: "b = 7;" }],
  );
});

test("shrinking keeps only what the failure needs", async () => {
  const fails = async (text) => text.includes("println");
  const small = await shrinkSource(generateProgram(3), fails, 60_000);
  assert.match(small, /^ *println\(.{0,4}\);$/);
});

test("the watchdog stops an endless loop", async () => {
  const spin = () => {
    for (;;);
  };
  assert.instance(await withTimeLimit(0.05, async () => watched(spin)).catch((thrown) => thrown), Hang);
});

test("a seed names one program, and a wrong option is refused", () => {
  assert.is(generateProgram(5), generateProgram(5));
  assert.is.not(generateProgram(5), generateProgram(6));
  const { status, stderr } = fuzz("--count=many");
  assert.match(stderr, "--count needs a number");
  assert.is(status, 2);
});

test.run();
