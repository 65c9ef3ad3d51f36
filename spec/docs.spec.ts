/** Every ```loft block of the docs that has a `fn main` and is followed by an ```output block must print it, in every tier. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ROOT } from "./support/paths.js";
import { MODES, transcript } from "./support/transcript.js";

const EXAMPLE = /^```loft\n((?:(?!```).*\n)*)```\n+```output\n((?:(?!```).*\n)*)```$/gm;

const pages = readdirSync(join(ROOT, "docs"), { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".md"))
  .map((name) => join("docs", name));

for (const page of ["README.md", ...pages.sort()].filter((each) => each.includes(process.env.ONLY ?? ""))) {
  const text = readFileSync(join(ROOT, page), "utf8");
  for (const { 1: source, 2: output, index } of text.matchAll(EXAMPLE)) {
    if (!/\bfn main\b/.test(source)) continue;
    test(`${page}:${text.slice(0, index).split("\n").length}`, async () => {
      for (const [mode, settings] of Object.entries(MODES))
        assert.fixture(await transcript(source, settings), output, mode);
    });
  }
}

test.run();
