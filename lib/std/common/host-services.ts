import { Failure } from "../../runtime/failure.js";
import type { Runtime } from "./native.js";
import { type Answer, ask } from "./remote.js";

/** For a native whose result has no room for a reason: "false" would not tell that this host can never do it. */
export function askOrFail(runtime: Runtime, operation: string, ...args: unknown[]): Answer {
  if (!runtime.host.call) throw new Failure("not available here: this host has no sockets, timers or PNG writer");
  return ask(runtime, operation, ...args);
}
