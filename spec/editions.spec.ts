/**
 * Each `NAME.loft` under editions/ shows a rule that differs: it must give `NAME.0.8.4.out` in one edition and
 * `NAME.2026.out` in the other, in every tier. Under 2026/ stand the programs that only that edition can run.
 */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { EDITIONS, type Edition } from "../lib/engine/entries/tools.js";
import { ROOT } from "./support/paths.js";
import { MODES, transcript } from "./support/transcript.js";

const directory = join(ROOT, "spec", "editions");
const names = readdirSync(directory, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".loft"));

for (const name of names.sort().filter((each) => each.includes(process.env.ONLY ?? ""))) {
  const path = join(directory, name);
  const transcriptOf = (edition) => path.replace(/\.loft$/, `.${edition}.out`);
  // Only the libraries that other programs use stand without a transcript.
  if (!existsSync(transcriptOf("2026")) && /(^|[/\\])lib[/\\]/.test(name)) continue;
  const editions: readonly Edition[] = name.startsWith("2026") ? ["2026"] : EDITIONS;
  for (const edition of editions)
    for (const [mode, settings] of Object.entries(MODES)) {
      test(`${name} [${edition}, ${mode}]`, async () => {
        const actual = await transcript(readFileSync(path, "utf8"), { ...settings, edition }, path);
        assert.fixture(actual, readFileSync(transcriptOf(edition), "utf8"));
      });
    }
}

test.run();
