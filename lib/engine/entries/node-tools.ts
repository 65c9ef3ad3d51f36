/** What a tool on Node needs besides tools.ts: its host, and the threads of the command line. */
import type { LaneTask } from "../../host/node/supervisor.js";
import { joinSupervisor as joinWith, laneEnd, laneHosts, type ProgramThread } from "../../host/node/threads.js";
import { nodeHost } from "../node/host.js";

export type { NodeHostOptions } from "../../host/node/host.js";
export { packageRoot } from "../../host/node/package-root.js";
export { readAllBuiltIns } from "../../std/node/sources.js";
export { nodeHost, type ProgramThread };

export function joinSupervisor<Task>(): ProgramThread<Task> {
  return joinWith(nodeHost);
}

/** The one piscina task of a lane. */
export async function laneTask(task: LaneTask): Promise<never> {
  const { runLane } = await import("../parallelism.js");
  return runLane(laneEnd(task), laneHosts(nodeHost, task));
}
