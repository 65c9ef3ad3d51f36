/** The part of the engine's API that is for Web Workers. */

export { browserHost } from "../../host/browser/host.js";
export { browserLaneEnd, browserLanes, type LaneMemory } from "../../host/browser/lanes.js";
export { runLane } from "../parallelism.js";
