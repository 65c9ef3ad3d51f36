/** The entry of the command line. It stays small: all real work happens on the program's thread. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { packageRoot, supervise } from "../../lib/supervisor.js";
import { parseCommand } from "./command.js";
import { UsageError } from "./flag.js";
import { HELP } from "./help.js";

function main(argv: readonly string[]): void {
  if (argv[0] === "bench") {
    const { runBench } = createRequire(import.meta.url)("./bench.cjs") as typeof import("../../bench/main.js");
    void runBench(argv.slice(1)).then((code) => (process.exitCode = code));
    return;
  }
  const command = parseCommand(argv);
  if (command.name === "help") process.stdout.write(HELP);
  else if (command.name === "version") {
    const { version } = JSON.parse(readFileSync(join(packageRoot(), "package.json"), "utf8")) as { version: string };
    process.stdout.write(`loft-jit ${version} (loft 0.8.4)\n`);
  } else supervise(command);
}

try {
  main(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  process.stderr.write(`error: ${error.message}\nSee 'loft-jit --help'.\n`);
  process.exitCode = 1;
}
