/**
 * Every ```loft block of the docs that has a `fn main` must print the ```output block that follows it, in every tier.
 * That is its output in the 2026 edition; a block that opens with ```output 0.8.4 holds its output in that one.
 */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Edition } from "../lib/engine/entries/tools.js";
import { ROOT } from "./support/paths.js";
import { MODES, transcript } from "./support/transcript.js";

const EXAMPLE = /^```loft\n((?:(?!```).*\n)*)```\n((?:\n*(?:In [^\n]*:\n+)?```output.*\n(?:(?!```).*\n)*```\n)+)/gm;
const OUTPUT = /^```output ?(.*)\n((?:(?!```).*\n)*)```$/gm;

const pages = readdirSync(join(ROOT, "docs"), { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".md"))
  .map((name) => join("docs", name));

for (const page of ["README.md", ...pages.sort()].filter((each) => each.includes(process.env.ONLY ?? ""))) {
  const text = readFileSync(join(ROOT, page), "utf8");
  for (const { 1: source, 2: outputs, index } of text.matchAll(EXAMPLE)) {
    if (!/\bfn main\b/.test(source)) continue;
    test(`${page}:${text.slice(0, index).split("\n").length}`, async () => {
      for (const { 1: stated, 2: output } of outputs.matchAll(OUTPUT)) {
        const edition = (stated || "2026") as Edition;
        for (const [mode, settings] of Object.entries(MODES))
          assert.fixture(await transcript(source, { ...settings, edition }), output, `${edition}, ${mode}`);
      }
    });
  }
}

test.run();
