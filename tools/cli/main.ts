/** The entry of the command line. It stays small: all real work happens on the program's thread, or in another bundle. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { EDITIONS, packageRoot, supervise } from "../../lib/engine/entries/main-thread.js";
import { type Command, extractFlags, parseCommand, validate } from "../options/command.js";
import { UsageError } from "../options/flag.js";
import { timeLimit } from "../options/library-flags.js";
import { findPackage, PROJECT_COMMANDS } from "../project/find.js";
import { HELP } from "./help.js";
import { readAhead } from "./read-ahead.js";

interface Bundles {
  /** Built from bench/, which imports the tools and so cannot lend them its types. */
  bench: { runBench(words: string[]): Promise<number> };
  "before-run": typeof import("../project/before-run.js");
  project: typeof import("../project/main.js");
  dependencies: typeof import("../test-runner/with-dependencies.js");
  playground: typeof import("../playground/serve.js");
}

function load<Name extends keyof Bundles>(name: Name): Bundles[Name] {
  return createRequire(import.meta.url)(`./${name}.cjs`);
}

function bench(words: string[]): void {
  const isComplete = words.some((word) => word.endsWith(".loft") || word === "--help" || word === "-h");
  const directory = isComplete ? undefined : findPackage(".");
  const all = directory === undefined ? words : load("before-run").completeBench(words, directory);
  if (all)
    void load("bench")
      .runBench(all)
      .then((code) => (process.exitCode = code));
  else process.exitCode = 1;
}

/** It compiles in other processes, which get the edition through the environment. */
function install(words: readonly string[]): void {
  const { given, rest } = extractFlags(["--edition"], words);
  if (given.edition) process.env.LOFT_JIT_EDITION = given.edition;
  process.exitCode = load("project").runProjectCommand("install", rest);
}

function packageOf({ paths, project }: Command): string | undefined {
  return findPackage(paths[0]?.split("::")[0] ?? project ?? ".");
}

function testWithDependencies(argv: readonly string[], command: Command): void {
  validate(command);
  const directory = packageOf(command);
  if (directory === undefined) throw new UsageError("--deps needs a project: there is no loft.toml here or above");
  void load("dependencies")
    .testWithDependencies(argv, command, directory)
    .then((code) => (process.exitCode = code));
}

/** Adds what the project around the command's file, or around the user, says. Undefined after an error was shown. */
function complete(argv: readonly string[], command: Command): Command | undefined {
  const { name, paths, settings } = command;
  const needsNoProject = name === "log-config" || (name.startsWith("format") && paths.length > 0);
  const directory = needsNoProject ? undefined : packageOf(command);
  if (directory !== undefined) return load("before-run").completeCommand(argv, command, directory);
  if (command.member !== undefined)
    throw new UsageError("--package needs a workspace: there is no loft.toml here or above");
  if (name !== "run" || paths.length > 0 || !settings.args) return command;
  return { ...command, paths: settings.args.slice(0, 1), settings: { ...settings, args: settings.args.slice(1) } };
}

function main(argv: string[]): void {
  const [first, ...words] = argv;
  if (first === "bench") return bench(words);
  if (
    first === undefined ||
    ((first === "playground" || PROJECT_COMMANDS.includes(first)) && /^(--help|-h)$/.test(words[0]))
  ) {
    process[first ? "stdout" : "stderr"].write(HELP);
    process.exitCode = first ? 0 : 1;
  } else if (first === "playground") load("playground").runPlayground(words);
  else if (first === "install") install(words);
  else if (PROJECT_COMMANDS.includes(first)) process.exitCode = load("project").runProjectCommand(first, words);
  else start(argv);
}

/** A bundle keeps the limit of its own options only, so `build` takes none from the environment. */
function withTimeLimit(command: Command): Command {
  const seconds = process.env.LOFT_TIMEOUT;
  if (command.name === "build" || command.settings.timeout !== undefined || !seconds || seconds === "0") return command;
  return { ...command, settings: { ...command.settings, timeout: timeLimit("LOFT_TIMEOUT", seconds) } };
}

function start(argv: readonly string[]): void {
  const parsed = parseCommand(argv);
  if (parsed.name === "help") process.stdout.write(HELP);
  else if (parsed.name === "version") {
    const { version } = JSON.parse(readFileSync(join(packageRoot(), "package.json"), "utf8")) as { version: string };
    process.stdout.write(`loft-jit ${version} (loft ${EDITIONS.join(" and ")})\n`);
  } else if (parsed.name === "test" && parsed.dependencies) testWithDependencies(argv, parsed);
  else {
    const command = complete(argv, parsed);
    if (!command) process.exit(1);
    validate(command);
    const engine = readAhead(join(packageRoot(), "dist", "engine"));
    supervise(withTimeLimit(command), engine?.shared);
    engine?.read();
  }
}

try {
  main(process.argv.slice(2));
} catch (error) {
  // By name, since each bundle has a class of its own.
  if ((error as Error).name !== "UsageError") throw error;
  process.stderr.write(`error: ${(error as Error).message}\nSee 'loft-jit --help'.\n`);
  process.exitCode = 1;
}
