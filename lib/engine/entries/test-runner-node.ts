/** What the test runner needs from Node: threads of its own, and a heap that stays small. */
export { threadFile } from "../../host/node/installation.js";
export { heapTrimmer } from "../../host/node/memory.js";
export { THREAD_LIMITS } from "../../host/node/thread-limits.js";
