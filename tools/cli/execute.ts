import { Coverage, Phases, Program, StartError } from "../../lib/index.js";
import type { Command } from "./command.js";
import { UsageError } from "./flag.js";
import { generateLogConfig } from "./log-config.js";
import { Reporter } from "./reporter.js";
import { run } from "./run.js";
import { type HostMaker, Session } from "./session.js";

export const EXIT = { success: 0, userError: 1, bug: 70 } as const;

/** Carries out a command, and gives the exit code. */
export async function execute(command: Command, makeHost: HostMaker): Promise<number> {
  try {
    const isMeasured = command.timesPhases || command.coverageFile !== undefined;
    return await (isMeasured ? measure(command, makeHost) : dispatch(command, makeHost));
  } catch (error) {
    const host = makeHost();
    if (error instanceof UsageError || error instanceof StartError) {
      new Reporter(host, command).note("error", "usage", error.message);
      return EXIT.userError;
    }
    const detail =
      error instanceof Error
        ? host.environment.LOFT_JIT_DEBUG
          ? error.stack
          : error.message.split("\n")[0]
        : String(error);
    host.writeError(
      `internal error: ${detail}\nThis is a bug in loft-jit. Set LOFT_JIT_DEBUG=1 to see where it happened.\n`,
    );
    return EXIT.bug;
  }
}

async function measure(command: Command, makeHost: HostMaker): Promise<number> {
  const phases = command.timesPhases ? new Phases(makeHost().elapsed) : undefined;
  const coverage = command.coverageFile === undefined ? undefined : new Coverage();
  const measuring: HostMaker = (directory) => Object.assign(makeHost(directory), { phases, coverage });
  const code = await dispatch(command, measuring);
  const session = new Session(command, measuring);
  phases?.enter(undefined);
  if (phases) session.reporter.phases(phases.milliseconds);
  if (coverage) (await import("./coverage.js")).reportCoverage(coverage, command, session);
  return code;
}

async function dispatch(command: Command, makeHost: HostMaker): Promise<number> {
  if (command.name === "test") return (await import("../test-runner/run-tests.js")).runTests(command, makeHost);
  const session = new Session(command, makeHost);
  if (command.name === "log-config") return generateLogConfig(command, session);
  if (command.name === "format" || command.name === "format-check")
    return (await import("./format.js")).formatFiles(command, session) ? EXIT.success : EXIT.userError;
  let code: number = EXIT.success;
  for (const path of command.paths) code = Math.max(code, await executeOnFile(path, command, session));
  return code;
}

async function executeOnFile(path: string, command: Command, session: Session): Promise<number> {
  const { name } = command;
  const compilation = session.compile(path);
  const program = new Program(compilation, () => session.host);
  const startProblem = program.ok && (name === "run" || name === "build") ? program.startProblem : undefined;
  // Whoever runs a bundle can do nothing about its warnings.
  if (!command.sources) session.report(startProblem ? [startProblem] : compilation.diagnostics);
  if (!program.ok || startProblem) return EXIT.userError;
  if (name === "run") return run(program, command, session);
  if (name === "dump") session.print(await program.dump(command.dumpForm ?? "ir", session.machineOptions));
  else if (name === "build")
    session.print(`built ${(await import("../bundle/write.js")).writeBundle(compilation, command)}\n`);
  else session.print(`ok ${session.host.files.absolute(compilation.file.path)}\n`);
  return EXIT.success;
}
