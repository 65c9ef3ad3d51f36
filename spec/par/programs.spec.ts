/** Each program gives its `.out` on real threads in every tier, and the same where there are no threads. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { TIERS } from "../../lib/engine/entries/tools.js";
import { ROOT } from "../support/paths.js";
import { MODES, transcript } from "../support/transcript.js";
import { runOnThreads, support, threadTest } from "./threads.js";

const directory = join(ROOT, "spec", "par", "programs");

for (const name of readdirSync(directory).filter((each) => each.endsWith(".loft"))) {
  const [source, expected] = [name, name.replace(/loft$/, "out")].map((each) =>
    readFileSync(join(directory, each), "utf8"),
  );
  for (const tier of TIERS)
    threadTest(`${name} [${tier}]`, () => assert.fixture(runOnThreads(source, [`--tier=${tier}`]).stdout, expected));
  test(`${name} without threads`, async () => {
    for (const settings of Object.values(MODES))
      assert.fixture(await transcript(source + support(0), settings), expected);
  });
}

test.run();
