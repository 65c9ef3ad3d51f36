import {
  dump,
  entriesToRun,
  isStartable,
  Machine,
  renderFailure,
  renderReport,
  renderStats,
  runEntries,
  StartError,
} from "../../lib/index.js";
import type { Command } from "./command.js";
import { UsageError } from "./flag.js";
import { generateLogConfig } from "./log-config.js";
import { type HostMaker, Session } from "./session.js";

export const EXIT = { success: 0, userError: 1, bug: 70, failure: 101 } as const;

/** Carries out a command, and gives the exit code. */
export async function execute(command: Command, makeHost: HostMaker): Promise<number> {
  try {
    if (command.name === "test") return await (await import("../test-runner/run-tests.js")).runTests(command, makeHost);
    if (command.name === "log-config") return generateLogConfig(command, new Session(command, makeHost));
    return await executeOnFile(command, new Session(command, makeHost));
  } catch (error) {
    const host = makeHost();
    if (error instanceof UsageError || error instanceof StartError) {
      host.writeError(`error: ${error.message}\n`);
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

async function executeOnFile(command: Command, session: Session): Promise<number> {
  const [path] = command.paths;
  const { host } = session;
  const compilation = session.compile(path);
  session.report(compilation.diagnostics);
  if (compilation.hasErrors) return EXIT.userError;
  if (command.name === "check" || command.name === "dump") {
    session.print(
      command.name === "check"
        ? `ok ${host.files.absolute(compilation.file.path)}\n`
        : await dump(compilation, command.dumpForm ?? "ir", host),
    );
    return EXIT.success;
  }
  const entries = entriesToRun(compilation);
  const unfit = entries.find((entry) => !isStartable(entry));
  if (unfit) {
    host.writeError(
      renderReport(
        { severity: "error", span: unfit.span, message: "main takes no parameters, or one vector<text>" },
        session.usesColour,
      ),
    );
    return EXIT.userError;
  }
  const machine = await Machine.start(compilation, entries, session.machineOptions);
  const failure = runEntries(machine);
  if (failure) host.writeError(renderFailure(failure, session.usesColour));
  if (command.showsStats) host.writeError(renderStats(machine));
  return failure ? EXIT.failure : machine.runtime.exitCode;
}
