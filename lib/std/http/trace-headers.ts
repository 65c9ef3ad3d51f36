import { handlerSlot } from "../common/handler-scope.js";
import type { Runtime } from "../common/runtime.js";
import { currentSpan, currentTraceparent } from "../telemetry/trace-context.js";
import type { Pair } from "./pair.js";

/** The headers that carry the current trace on to an outgoing request. */
export function traceHeaders(runtime: Runtime): Pair[] {
  const [traceparent, scope] = [currentTraceparent(runtime), handlerSlot(runtime).current];
  if (!traceparent) return [];
  const hasState = scope?.tracestate && scope.traceId === currentSpan(runtime)?.traceId;
  return [
    { name: "traceparent", value: traceparent },
    ...(hasState ? [{ name: "tracestate", value: scope.tracestate }] : []),
  ];
}
