/** Reaches the library's operations on the host's own thread. Text crosses as it is stored: a string of bytes. */
import type { Runtime } from "./native.js";

const SERVICE = "library";
const UNAVAILABLE = { error: "not available here: this host has no streams or network" };

/** Plain data. An operation that fails gives `error`. */
export interface Answer {
  readonly error?: string;
  readonly [field: string]: unknown;
}

export function ask({ host }: Runtime, operation: string, ...args: unknown[]): Answer {
  return host.call ? ((host.call(SERVICE, [operation, ...args]) as Answer | undefined) ?? {}) : UNAVAILABLE;
}

/** Does not wait. */
export function tell({ host }: Runtime, operation: string, ...args: unknown[]): void {
  host.post?.(SERVICE, [operation, ...args]);
}
