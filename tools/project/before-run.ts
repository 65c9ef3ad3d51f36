/** The entry of the bundle that every run inside a project waits for. It is apart from the project commands so that it loads quickly. */
import type { Command } from "../options/command.js";
import { benchWords, complete } from "./complete.js";
import { reporting } from "./problem.js";

export function completeCommand(argv: readonly string[], parsed: Command, directory: string): Command | undefined {
  return reporting(() => complete(argv, parsed, directory), parsed.diagnosticFormat === "json");
}

export function completeBench(words: readonly string[], directory: string): string[] | undefined {
  return reporting(() => benchWords(words, directory));
}
