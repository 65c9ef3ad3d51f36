/** What a tool on Node needs besides tools.ts: its host, and the threads of the command line. */
import type { LaneTask } from "../../host/node/supervisor.js";
import { laneEnd, laneHost } from "../../host/node/threads.js";

export { type NodeHostOptions, nodeHost } from "../../host/node/host.js";
export { packageRoot } from "../../host/node/package-root.js";
export { joinSupervisor, type ProgramThread } from "../../host/node/threads.js";

/** The one piscina task of a lane. */
export async function laneTask(task: LaneTask): Promise<never> {
  const { runLane } = await import("../parallelism.js");
  return runLane(laneEnd(task), laneHost);
}
