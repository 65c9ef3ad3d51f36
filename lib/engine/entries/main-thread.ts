/** For the command line's main thread. It is apart so that this thread loads none of the engine. */
export { PASS_NAMES } from "../../../jit/pass-names.js";
export { packageRoot } from "../../host/node/package-root.js";
export { supervise } from "../../host/node/supervisor.js";
export { EDITIONS } from "../../syntax/editions.js";
export { QUIET_WARNINGS } from "../embedding/warnings.js";
