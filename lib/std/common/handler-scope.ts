import type { Runtime } from "./runtime.js";

/** What belongs to the request that a server is handling. */
export interface HandlerScope {
  readonly traceId: string | undefined;
  readonly tracestate: string;
  /** Run when the handler ends, however it ends, so that the next request inherits nothing. */
  cleanups?: Map<unknown, () => void>;
}

function newSlot(): { current?: HandlerScope } {
  return {};
}

export function handlerSlot(runtime: Runtime): { current?: HandlerScope } {
  return runtime.state(newSlot);
}
