/** Measures how the time of loops that look linear grows with their passes: `npx tsx bench/growth.ts [NAME...]`. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { EDITIONS, packageRoot } from "../lib/engine/entries/main-thread.js";
import { OUR_RUN, printedTimes } from "./contest.js";
import { medians } from "./medians.js";
import { table } from "./report.js";

const PROGRAM = join(packageRoot(), "bench", "growth.loft");
const USUAL_PASSES = 20_000;
const FACTORS = [1, 4, 10];
/** Four times the passes take 4 times as long if a loop is linear, and 16 times if it is quadratic. */
const MOST_GROWTH = 8;

const all = [...readFileSync(PROGRAM, "utf8").matchAll(/"(\w+)" => /g)].map(([, name]) => name);
const rows = [["", "edition", `${USUAL_PASSES} passes`, "4 times as many", "10 times as many", ""]];
for (const name of process.argv.length > 2 ? process.argv.slice(2) : all) {
  if (!all.includes(name)) throw new Error(`the loops are ${all.join(", ")}, not '${name}'`);
  for (const edition of EDITIONS) {
    const commands = FACTORS.map((factor) => [
      ...OUR_RUN,
      `--edition=${edition}`,
      PROGRAM,
      name,
      `${USUAL_PASSES * factor}`,
    ]);
    const [usual, ...more] = await medians(({ stdout }) => printedTimes(stdout)[0], 3, ...commands);
    const isMet = more[0] < MOST_GROWTH * usual;
    rows.push([
      name,
      edition,
      `${usual.toFixed(0)} ms`,
      ...more.map((time) => (time / usual).toFixed(1)),
      isMet ? "met" : "MISSED",
    ]);
    if (!isMet) process.exitCode = 1;
  }
}
process.stdout.write(table(rows));
