/** The entry of a program's bundle. Every thread starts from this one file, and finds out here which it is. */
import { dirname } from "node:path";
import { isMainThread, parentPort, workerData } from "node:worker_threads";
import { supervise } from "../../lib/engine/entries/main-thread.js";
import type { BundledProgram } from "../cli/write-bundle.js";
import { emptyCommand } from "../options/command.js";
import { threadFile } from "./installation.js";

declare const BUNDLED_PROGRAM: BundledProgram;

if (isMainThread) {
  const { sources, command } = BUNDLED_PROGRAM;
  const settings = { ...command.settings, args: process.argv.slice(2), programDirectory: dirname(threadFile()) };
  const task = { ...emptyCommand("run"), ...command, settings, paths: [sources.main[0]], sources };
  supervise(task);
} else {
  void import("../cli/thread.js").then(({ runProgramThread, laneTask }) =>
    workerData?.task ? runProgramThread() : parentPort?.once("message", laneTask),
  );
}
