import { createContext, Script } from "node:vm";

export class Hang extends Error {}

const context = createContext({ work: undefined });
const script = new Script("work()");

/** Runs synchronous work, and throws `Hang` if it takes too long. V8 stops even a loop that calls nothing. */
export function watched<T>(milliseconds: number, work: () => T): T {
  context.work = work;
  try {
    return script.runInContext(context, { timeout: milliseconds, displayErrors: false });
  } catch (error) {
    throw (error as { code?: string }).code === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? new Hang("no end in time") : error;
  }
}
