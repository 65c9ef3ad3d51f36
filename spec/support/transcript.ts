import { nodeHost } from "../../lib/engine/entries/node-tools.js";
import {
  compile,
  decodeText,
  type Edition,
  entriesToRun,
  lineOf,
  Machine,
  runEntries,
  type Settings,
} from "../../lib/engine/entries/tools.js";
import { scratch } from "./paths.js";

type Options = Settings & { edition?: Edition; libraryDirectories?: string[]; trace?: (line: string) => void };

/** Each tier alone, and the default mix, which is also made to optimise early, and to change tiers at once and fail guards. */
export const MODES: Record<string, Settings> = {
  interp: { tier: "interp" },
  jit: { tier: "jit" },
  quick: { tier: "quick" },
  auto: { tier: "auto" },
  "early auto": { tier: "auto", quickThreshold: 20, threshold: 200 },
  "eager auto": { tier: "auto", quickThreshold: 1, threshold: 3, failsGuardsEvery: 7 },
};

/** Compiles and runs in this process. Gives the diagnostics, the output and any failure, as a `.out` file holds them. */
export async function transcript(
  source: string,
  { edition, libraryDirectories, ...settings }: Options = {},
  path = "main.loft",
) {
  let output = "";
  const host = nodeHost({ write: (bytes) => (output += bytes), writeError: () => undefined, directory: scratch() });
  const compilation = compile(path, source, { host, edition, libraryDirectories });
  const shown = compilation.diagnostics.filter(({ severity }) => !compilation.hasErrors || severity === "error");
  const messages = shown
    .map(({ severity, span, message }) => `${severity} at line ${lineOf(span)}: ${message}\n`)
    .join("");
  if (compilation.hasErrors) return messages;
  const failure = runEntries(
    await Machine.start(compilation, entriesToRun(compilation), { verifies: true, ...settings, host }),
  );
  const ending = failure
    ? `failure at line ${failure.frames[0] ? lineOf(failure.frames[0].span) : "?"}: ${failure.message}\n`
    : "";
  return messages + decodeText(output) + ending;
}
