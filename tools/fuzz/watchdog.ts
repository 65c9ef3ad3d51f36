/**
 * Stops work that does not end. That costs a thread each time, so a search runs without it: there
 * the main thread notices a seed that takes too long, and names it.
 */
import { createContext, Script } from "node:vm";

export class Hang extends Error {}

/** How long one input may take before it counts as a hang. */
export const HANG_SECONDS = 30;

const context = createContext({ work: undefined });
const script = new Script("work()");
let limitMilliseconds: number | undefined;

/** While `task` runs, each piece of `watched` work has this long. */
export async function withTimeLimit<T>(seconds: number, task: () => Promise<T>): Promise<T> {
  const before = limitMilliseconds;
  limitMilliseconds = seconds * 1000;
  try {
    return await task();
  } finally {
    limitMilliseconds = before;
  }
}

/** Throws `Hang` when the time limit is reached. V8 stops even a loop that calls nothing. */
export function watched<T>(work: () => T): T {
  if (limitMilliseconds === undefined) return work();
  context.work = work;
  try {
    return script.runInContext(context, { timeout: limitMilliseconds, displayErrors: false });
  } catch (error) {
    throw (error as { code?: string }).code === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? new Hang("no end in time") : error;
  }
}
