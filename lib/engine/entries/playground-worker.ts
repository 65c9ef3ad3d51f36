/** What the playground's Web Workers need besides tools.ts: the browser's host and lanes. */

export { browserHost } from "../../host/browser/host.js";
export { browserLaneEnd, browserLanes, type LaneMemory } from "../../host/browser/lanes.js";
export { runLane } from "../parallelism.js";
