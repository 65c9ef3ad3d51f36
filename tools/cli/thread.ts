/** The entry of the bundle that every thread but the main one loads. */
import { joinSupervisor } from "../../lib/engine/entries/node-tools.js";
import type { Command } from "../options/command.js";
import { execute } from "./execute.js";

export { laneTask, nodeHost } from "../../lib/engine/entries/node-tools.js";
export { execute };

export async function runProgramThread(): Promise<never> {
  const thread = joinSupervisor<Command>();
  return thread.exit(await execute(thread.task, thread.host));
}
