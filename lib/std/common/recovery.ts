import type { Runtime } from "./runtime.js";

/** Gives the report of the failure that ended `work`, after unwinding its calls; undefined if it ran to its end. */
export type Attempt = (work: () => void) => string | undefined;

function newRecovery(): { attempt?: Attempt } {
  return {};
}

/** The engine fills this in, since only it knows the calls that a failure leaves behind. */
export function recoveryOf(runtime: Runtime): { attempt?: Attempt } {
  return runtime.state(newRecovery);
}
