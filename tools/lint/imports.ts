/** Checks the imports of the source in the working directory against docs/architecture.md. */
import { cruise, type ICruiseResult } from "dependency-cruiser";
import { findCycles } from "./cycles.js";
import { readFolders } from "./folders.js";
import { CHECKED_FOLDERS, rulesFor } from "./rules.js";

const folders = readFolders();
const rules = rulesFor(folders);
const { output } = await cruise(CHECKED_FOLDERS, {
  validate: true,
  ruleSet: { forbidden: rules },
  // Imports of types count too.
  tsPreCompilationDeps: true,
  doNotFollow: { path: "node_modules" },
  skipAnalysisNotInRules: true,
});
const { modules, summary } = output as ICruiseResult;

const imports = modules.flatMap(({ source, dependencies }) =>
  dependencies.map(({ resolved }) => ({ from: source, to: resolved })),
);
const problems = [
  ...summary.violations.map(
    ({ from, to, rule }) => `${from} imports ${to}: ${rules.find(({ name }) => name === rule.name)?.comment}`,
  ),
  ...findCycles(imports, folders),
];
for (const problem of problems) console.error(`error: ${problem}`);
console.log(`Checked ${imports.length} imports in ${folders.length} folders.`);
process.exitCode = problems.length > 0 ? 1 : 0;
