import { type Program, renderStats, statsOf } from "../../lib/engine/entries/tools.js";
import { PROFILE } from "../files/kinds.js";
import type { Command } from "../options/command.js";
import type { EditionNotes } from "../session/edition-notes.js";
import { measure, startSampling } from "../session/measure.js";
import type { Session } from "../session/session.js";

/** Runs a program that has no errors, and gives its exit code. */
export async function run(program: Program, command: Command, session: Session, notes: EditionNotes): Promise<number> {
  const { profileToUse, profileToSave } = command;
  const { reporter } = session;
  const profileFile = profileToSave === undefined ? undefined : await session.outputFile(profileToSave, PROFILE);
  const warnOfProfile = (problem: string): void =>
    reporter.note("warning", "profile", `the profile '${profileToUse}' ${problem}`);
  const profile = profileToUse === undefined ? undefined : session.startHost.files.read(profileToUse);
  if (profileToUse !== undefined && !profile) warnOfProfile("is ignored: it cannot be read");
  const stopSampling = command.showsStats ? startSampling() : undefined;
  const { machine, failure, exitCode } = await program.execute({
    ...session.machineOptions,
    profile,
    onUnfitProfile: warnOfProfile,
  });
  if (failure) reporter.failure(failure);
  // Whoever runs a bundle cannot choose its edition.
  if (failure && !command.sources) notes.failed(program.compilation);
  const stats = stopSampling && statsOf(machine, stopSampling());
  if (stats) reporter.figures("stats", stats, renderStats(stats));
  if (command.repeatSeconds !== undefined && !failure) {
    const measurement = await measure(machine, command.repeatSeconds);
    reporter.figures("measurement", measurement, `[measure] ${JSON.stringify(measurement)}\n`);
  }
  profileFile?.write(await machine.saveProfile());
  return exitCode;
}
