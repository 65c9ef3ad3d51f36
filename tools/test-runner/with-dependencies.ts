/**
 * `test --deps`, on the main thread. Each package is tested by a process of its own, as if the user had gone to its
 * folder: so it has its own manifest, test dependencies and working directory.
 */
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { constants } from "node:os";
import { join, resolve } from "node:path";
import { type Edition, isEdition, NEWEST_EDITION } from "../../lib/engine/entries/project-tool.js";
import { type Command, extractFlags } from "../options/command.js";
import { TEST_FLAGS } from "../options/test-flags.js";
import { dependenciesOf, type ListedDependency } from "../project/dependencies.js";
import { Problem, shown } from "../project/problem.js";
import { openProject } from "../project/workspace.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function say(line: string): void {
  process.stdout.write(`${line}\n`);
}

/** Gives the exit code. A signal is passed on, and ends this process too. */
async function loftJit(args: readonly string[], cwd: string, env: NodeJS.ProcessEnv): Promise<number> {
  const child = spawn(process.execPath, [process.argv[1], ...args], { cwd, env, stdio: "inherit" });
  let received: NodeJS.Signals | undefined;
  const passOn = (signal: NodeJS.Signals): void => void child.kill((received = signal));
  for (const signal of SIGNALS) process.on(signal, passOn);
  const [code] = (await once(child, "exit")) as [number | null];
  for (const signal of SIGNALS) process.off(signal, passOn);
  if (received) process.exit(128 + constants.signals[received]);
  return code ?? 1;
}

function libraryFlags(directories: readonly string[]): string[] {
  return directories.map((directory) => `--lib=${resolve(directory)}`);
}

/** The options that say how to test, without those that say what. */
function flagsFor({ edition }: ListedDependency, command: Command): string[] {
  const { settings, libraryDirectories, isStrictWithDependencies, deniesWarnings, allowedWarnings } = command;
  const values = {
    "--edition": edition,
    "--tier": settings.tier,
    "--timeout": settings.timeout,
    "--max-memory": settings.maxMemory,
    "--diagnostic-format": command.diagnosticFormat,
    "--warn-off": allowedWarnings?.join(),
  };
  return [
    ...Object.entries(values).flatMap(([flag, value]) => (value ? `${flag}=${value}` : [])),
    ...libraryFlags(libraryDirectories),
    ...(isStrictWithDependencies ? [] : ["--no-warnings"]),
    ...(isStrictWithDependencies && deniesWarnings ? ["--deny-warnings"] : []),
  ];
}

/** Only the compiler can tell that a package's sources decide its edition, and it says so in a note. */
function editionOfSources({ member, libraryDirectories }: Command, directory: string): Edition | undefined {
  const flags = [...(member ? ["--package", member] : []), ...libraryFlags(libraryDirectories)];
  const args = [process.argv[1], "check", "--no-warnings", "--diagnostic-format=json", ...flags];
  const { stderr } = spawnSync(process.execPath, args, { cwd: directory, encoding: "utf8" });
  return stderr.includes('"code":"edition"') ? NEWEST_EDITION : undefined;
}

function listDependencies(command: Command, directory: string): ListedDependency[] {
  const project = openProject(directory, command.member);
  const listFor = (edition: Edition | undefined): ListedDependency[] =>
    dependenciesOf(project, command.libraryDirectories, edition).filter(
      ({ isDirect }) => isDirect || command.dependencies === "transitive",
    );
  const stated = command.edition ?? process.env.LOFT_JIT_EDITION;
  const listed = listFor(isEdition(stated) ? stated : undefined);
  // One that shows no edition of its own has the project's.
  return listed.every(({ edition }) => edition) ? listed : listFor(editionOfSources(command, directory));
}

/** Gives whether its tests passed; undefined if none were run. */
async function testDependency(dependency: ListedDependency, command: Command): Promise<boolean | undefined> {
  const { name, directory } = dependency;
  const skip = (reason: string): undefined => void say(`\ndependency ${name}: ${reason}`);
  if (command.skippedDependencies?.includes(name)) return skip("skipped");
  if (directory === undefined) return skip("not tested, since no package of that name is on disk");
  if (!existsSync(join(directory, "tests"))) return skip("has no tests");
  say(`\ndependency ${name} (${shown(directory)}):`);
  // The edition that the user chose is that of the project, and so are the warnings that are denied.
  const env = {
    ...process.env,
    LOFT_JIT_EDITION: "",
    ...(!command.isStrictWithDependencies && { LOFT_DENY_WARNINGS: "0" }),
  };
  return (await loftJit(["test", ...flagsFor(dependency, command)], directory, env)) === 0;
}

/** `directory` is that of the project's package. Gives the exit code. */
export async function testWithDependencies(
  argv: readonly string[],
  command: Command,
  directory: string,
): Promise<number> {
  let dependencies: ListedDependency[];
  try {
    dependencies = listDependencies(command, directory);
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    process.stderr.write(command.diagnosticFormat === "json" ? `${JSON.stringify(error)}\n` : error.render());
    return 1;
  }
  const ownCode = await loftJit(extractFlags(Object.keys(TEST_FLAGS), argv).rest, ".", process.env);
  const failed: string[] = [];
  let tested = 0;
  for (const dependency of dependencies) {
    const passed = await testDependency(dependency, command);
    if (passed !== undefined) tested++;
    if (passed === false) failed.push(dependency.name);
  }
  say(
    `\ndependencies: ${failed.length > 0 ? `FAILED in ${failed.join(", ")}` : "ok"}. ${tested} of ${dependencies.length} tested`,
  );
  return ownCode || (failed.length > 0 ? 1 : 0);
}
