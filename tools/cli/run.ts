import { type Program, renderStats } from "../../lib/index.js";
import type { Command } from "./command.js";
import type { Session } from "./session.js";

/** Runs a program that has no errors, and gives its exit code. */
export async function run(program: Program, command: Command, session: Session): Promise<number> {
  const { profileToUse, profileToSave } = command;
  const { reporter, host } = session;
  const ignoreProfile = (reason: string): void =>
    reporter.note("warning", "profile", `the profile '${profileToUse}' is ignored: ${reason}`);
  const profile = profileToUse === undefined ? undefined : session.startHost.files.read(profileToUse);
  if (profileToUse !== undefined && !profile) ignoreProfile("it cannot be read");
  const { machine, failure, exitCode } = await program.execute({
    ...session.machineOptions,
    profile,
    onUnfitProfile: ignoreProfile,
  });
  if (failure) reporter.failure(failure);
  if (command.showsStats) host.writeError(renderStats(machine));
  if (profileToSave !== undefined) session.save(profileToSave, await machine.saveProfile());
  return exitCode;
}
