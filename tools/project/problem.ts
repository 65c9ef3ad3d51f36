import { relative } from "node:path";

export { Problem } from "../../lib/engine/entries/project-tool.js";

/** A path as the user would type it. */
export function shown(path: string): string {
  return relative(".", path) || ".";
}

/** Progress goes to stderr, since stdout is the program's. */
export function announce(line: string): void {
  process.stderr.write(`${line}\n`);
}
