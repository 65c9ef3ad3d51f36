/** The entry of the bundle that every thread but the main one loads. */

import { joinSupervisor } from "../../lib/engine/entries/node-tools.js";
import type { Command } from "../options/command.js";
import type { HelperTask } from "../test-runner/helpers.js";
import { execute } from "./execute.js";

export { laneTask } from "../../lib/engine/entries/node-tools.js";

export async function runProgramThread(): Promise<never> {
  const thread = joinSupervisor<Command>();
  return thread.exit(await execute(thread.task, thread.host));
}

export async function runTestHelper(task: HelperTask): Promise<void> {
  return (await import("../test-runner/helper-thread.js")).runAhead(task);
}
