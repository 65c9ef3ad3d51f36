import { type Compilation, Coverage, Phases, Program, StartError } from "../../lib/engine/entries/tools.js";
import { COVERAGE } from "../files/kinds.js";
import { type Command, withTrailingFlags } from "../options/command.js";
import { UsageError } from "../options/flag.js";
import { deniedWarnings } from "../session/denied-warnings.js";
import { EditionNotes } from "../session/edition-notes.js";
import { Reporter } from "../session/reporter.js";
import { type HostMaker, Session } from "../session/session.js";
import { generateLogConfig } from "./log-config.js";
import { run } from "./run.js";

export const EXIT = { success: 0, userError: 1, bug: 70 } as const;

/** Carries out a command, and gives the exit code. */
export async function execute(command: Command, makeHost: HostMaker): Promise<number> {
  try {
    const surveys = new Map();
    const sharing: HostMaker = (directory) => Object.assign(makeHost(directory), { surveys });
    const isMeasured = command.timesPhases || command.coverageFile !== undefined;
    return await (isMeasured ? measure(command, sharing) : dispatch(command, sharing));
  } catch (error) {
    const host = makeHost();
    if (error instanceof UsageError || error instanceof StartError) {
      new Reporter(host, command).note("error", "usage", error.message);
      return EXIT.userError;
    }
    const detail = describeBug(error, Boolean(host.environment.LOFT_JIT_DEBUG));
    host.writeError(
      `internal error: ${detail}\nThis is a bug in loft-jit. Set LOFT_JIT_DEBUG=1 to see where it happened.\n`,
    );
    return EXIT.bug;
  }
}

function describeBug(error: unknown, showsStack: boolean): string | undefined {
  if (!(error instanceof Error)) return String(error);
  return showsStack ? error.stack : error.message.split("\n")[0];
}

async function measure(command: Command, makeHost: HostMaker): Promise<number> {
  const { coverageFile, timesPhases } = command;
  const phases = timesPhases ? new Phases(makeHost().elapsed) : undefined;
  const coverage = coverageFile === undefined ? undefined : new Coverage();
  const measuring: HostMaker = (directory) => Object.assign(makeHost(directory), { phases, coverage });
  const session = new Session(command, measuring);
  const lcovFile = coverageFile === undefined ? undefined : await session.outputFile(coverageFile, COVERAGE);
  const code = await dispatch(command, measuring);
  phases?.enter(undefined);
  if (phases) session.reporter.phases(phases.milliseconds);
  if (coverage) lcovFile?.write((await import("./coverage.js")).reportCoverage(coverage, command, session));
  return code;
}

async function dispatch(command: Command, makeHost: HostMaker): Promise<number> {
  const { name, paths } = command;
  const session = new Session(command, makeHost);
  if (name === "log-config") return generateLogConfig(command, session);
  if (name === "format" || name === "format-check")
    return (await import("./format.js")).formatFiles(command, session) ? EXIT.success : EXIT.userError;
  const notes = new EditionNotes(session.reporter);
  let code: number = EXIT.success;
  if (name === "test") code = await (await import("../test-runner/run-tests.js")).runTests(command, makeHost, notes);
  else
    for (const path of paths) code = Math.max(code, await executeOnFile(compileFile(path, command, makeHost), notes));
  notes.finish();
  return code;
}

interface CompiledFile {
  readonly command: Command;
  readonly session: Session;
  readonly compilation: Compilation;
}

/** Whether words after the file can be options depends on its edition, which only compiling it tells. */
function compileFile(path: string, given: Command, makeHost: HostMaker): CompiledFile {
  const compileFor = (command: Command): CompiledFile => {
    const session = new Session(command, makeHost);
    return { command, session, compilation: session.compile(path) };
  };
  const other = withTrailingFlags(given);
  const compiled = other && compileFor(other);
  return compiled?.compilation.file.rules.optionsMayFollowTheFile ? compiled : compileFor(given);
}

async function executeOnFile({ command, session, compilation }: CompiledFile, notes: EditionNotes): Promise<number> {
  const { name } = command;
  const program = new Program(compilation, () => session.host);
  const startProblem = program.ok && (name === "run" || name === "build") ? program.startProblem : undefined;
  // Whoever runs a bundle can do nothing about its warnings.
  if (!command.sources) {
    notes.compiled(compilation);
    session.report(startProblem ? [startProblem] : compilation.diagnostics);
  }
  if (!program.ok || startProblem) return EXIT.userError;
  if (name === "run") return run(program, command, session, notes);
  if (name === "check") return concludeCheck(compilation, command, session);
  if (name === "dump") session.print(await program.dump(command.dumpForm ?? "ir", session.machineOptions));
  else session.print(`built ${await (await import("./write-bundle.js")).writeBundle(compilation, command, session)}\n`);
  return EXIT.success;
}

function concludeCheck({ diagnostics, file }: Compilation, command: Command, session: Session): number {
  const { length } = deniedWarnings(diagnostics, command, session.host);
  if (length === 0) session.print(`ok ${session.host.files.absolute(file.path)}\n`);
  else session.reporter.note("error", "usage", `warnings are denied, and ${file.path} has ${length}`);
  return length === 0 ? EXIT.success : EXIT.userError;
}
