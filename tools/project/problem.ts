import { relative } from "node:path";
import { Problem } from "../../lib/engine/entries/project-tool.js";

export { Problem };

/** A path as the user would type it. */
export function shown(path: string): string {
  return relative(".", path) || ".";
}

/** Progress goes to stderr, since stdout is the program's. */
export function announce(line: string): void {
  process.stderr.write(`${line}\n`);
}

/** Undefined after a problem was shown. */
export function reporting<T>(work: () => T, asJson = false): T | undefined {
  try {
    return work();
  } catch (error) {
    // An error of the file system already names the call and the path.
    const problem = (error as NodeJS.ErrnoException).syscall ? new Problem((error as Error).message) : error;
    if (!(problem instanceof Problem)) throw error;
    process.stderr.write(asJson ? `${JSON.stringify(problem)}\n` : problem.render());
    return undefined;
  }
}
