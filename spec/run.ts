/** Runs every `*.spec.ts` whose path holds one of the arguments, each in a process of its own. */
import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { bundleSpecs } from "./support/bundle.js";
import { ROOT } from "./support/paths.js";

const FILE_MILLISECONDS = 15 * 60 * 1000;
const filters = process.argv.slice(2);
const files = readdirSync(join(ROOT, "spec"), { recursive: true, encoding: "utf8" })
  .filter((path) => path.endsWith(".spec.ts") && (filters.length === 0 || filters.some((text) => path.includes(text))))
  .sort();
const bundles = mkdtempSync(join(ROOT, ".specs-"));
process.on("exit", () => rmSync(bundles, { recursive: true, force: true }));
const bundleOf = await bundleSpecs(files, bundles);
const totals = { passed: 0, failed: 0, skipped: 0 };

function runFile(path) {
  const options = { cwd: ROOT, timeout: FILE_MILLISECONDS, maxBuffer: 2 ** 28 };
  const start = performance.now();
  return new Promise<void>((resolve) => {
    execFile(process.execPath, [bundleOf(path)], options, (error, stdout, stderr) => {
      const output = stripVTControlCharacters(stdout + stderr);
      const count = (label) => Number(new RegExp(`^\\s*${label}:\\s+(\\d+)`, "m").exec(output)?.[1] ?? 0);
      const [passed, skipped] = [count("Passed"), count("Skipped")];
      // uvu is content with a file that runs nothing, and silent about one that dies early.
      const failed = Math.max(count("Total") - passed, error || passed + skipped === 0 ? 1 : 0);
      totals.passed += passed;
      totals.failed += failed;
      totals.skipped += skipped;
      console.log(
        failed > 0
          ? `FAIL ${path}\n${output}`
          : `ok   ${path} (${passed}${skipped ? `, ${skipped} skipped` : ""}; ${((performance.now() - start) / 1000).toFixed(0)} s)`,
      );
      if (failed === 0) for (const note of output.match(/^skipped: .*/gm) ?? []) console.log(`     ${note}`);
      resolve();
    });
  });
}

const waiting = [...files];
async function work() {
  for (let path = waiting.shift(); path; path = waiting.shift()) await runFile(path);
}
await Promise.all(Array.from({ length: Math.min(4, availableParallelism()) }, work));

console.log(
  `${totals.passed} passed, ${totals.failed} failed${totals.skipped > 0 ? `, ${totals.skipped} skipped` : ""}`,
);
process.exitCode = totals.failed > 0 || totals.passed === 0 ? 1 : 0;
