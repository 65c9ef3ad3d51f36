/** What the test runner needs to start threads of its own. */
export { threadFile } from "../../host/node/installation.js";
export { THREAD_LIMITS } from "../../host/node/thread-limits.js";
