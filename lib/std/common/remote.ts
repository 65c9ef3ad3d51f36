/**
 * Reaches a library's operations on the main thread. An operation's name says where it is: `http/server.start` is
 * `start` among the `OPERATIONS` of lib/std/http/node/server.ts. Text crosses as it is stored, a string of bytes.
 */
import { Failure } from "../../runtime/failure.js";
import type { Runtime } from "./runtime.js";

export const OPERATIONS_SERVICE = "operations";
const UNAVAILABLE = { error: "not available here: this host has no streams or network" };

/** Plain data. An operation that fails gives `error`. */
export interface Answer {
  readonly error?: string;
  readonly [field: string]: unknown;
}

export function ask({ host }: Runtime, operation: string, ...args: unknown[]): Answer {
  if (!host.call) return UNAVAILABLE;
  return (host.call(OPERATIONS_SERVICE, [operation, ...args]) as Answer | undefined) ?? {};
}

/** Does not wait. */
export function tell({ host }: Runtime, operation: string, ...args: unknown[]): void {
  host.post?.(OPERATIONS_SERVICE, [operation, ...args]);
}

/** For a native whose result has no room for a reason: "false" would not tell that this host can never do it. */
export function askOrFail(runtime: Runtime, operation: string, ...args: unknown[]): Answer {
  if (!runtime.host.call) throw new Failure("not available here: this host has no sockets, timers or PNG writer");
  return ask(runtime, operation, ...args);
}
