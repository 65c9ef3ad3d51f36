/** Every `NAME.loft` under language/ that has a `NAME.out` beside it must give that transcript in every tier. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ROOT } from "./support/paths.js";
import { MODES, transcript } from "./support/transcript.js";

const directory = join(ROOT, "spec", "language");
const names = readdirSync(directory, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".loft"));

for (const name of names.sort().filter((each) => each.includes(process.env.ONLY ?? ""))) {
  const path = join(directory, name);
  const expected = path.replace(/\.loft$/, ".out");
  // Only the libraries that other programs use stand without a transcript.
  if (!existsSync(expected) && /(^|[/\\])lib[/\\]/.test(name)) continue;
  for (const [mode, settings] of Object.entries(MODES)) {
    test(`${name} [${mode}]`, async () => {
      assert.fixture(await transcript(readFileSync(path, "utf8"), settings, path), readFileSync(expected, "utf8"));
    });
  }
}

test.run();
