/** The current span, and its W3C `traceparent` form. It needs no SDK, so any library may import it. */

import type { Runtime } from "../common/runtime.js";
import { MAX_OPEN_SPANS } from "./protocol.js";

export interface SpanContext {
  readonly traceId: string;
  readonly spanId: string;
  readonly isSampled: boolean;
  /** It belongs to another process. */
  readonly isRemote?: boolean;
}

interface Entered {
  readonly spanId: string;
  outer: SpanContext | undefined;
}

const TRACEPARENT = /^(?!ff)([\da-f]{2})-(?!0{32})([\da-f]{32})-(?!0{16})([\da-f]{16})-([\da-f]{2})(-.*)?$/;

function newEntered(): Entered[] {
  return [];
}

export function parseTraceparent(header: string): SpanContext | undefined {
  const [, version, traceId, spanId, flags, more] = TRACEPARENT.exec(header.trim()) ?? [];
  // Only a later version may have more fields.
  if (!version || (version === "00" && more)) return undefined;
  return { traceId, spanId, isSampled: Number.parseInt(flags, 16) % 2 === 1, isRemote: true };
}

export function formatTraceparent({ traceId, spanId, isSampled }: SpanContext): string {
  return `00-${traceId}-${spanId}-${isSampled ? "01" : "00"}`;
}

export function currentSpan(runtime: Runtime): SpanContext | undefined {
  return runtime.context.span as SpanContext | undefined;
}

export function enterSpan(runtime: Runtime, span: SpanContext): void {
  const entered = runtime.state(newEntered);
  if (entered.length >= 2 * MAX_OPEN_SPANS) entered.splice(0, MAX_OPEN_SPANS);
  entered.push({ spanId: span.spanId, outer: currentSpan(runtime) });
  runtime.context.span = span;
}

/** Spans may end in any order. */
export function leaveSpan(runtime: Runtime, spanId: string): void {
  const entered = runtime.state(newEntered);
  const index = entered.findLastIndex((each) => each.spanId === spanId);
  if (index < 0) return;
  const [{ outer }] = entered.splice(index, 1);
  if (index < entered.length) entered[index].outer = outer;
  else runtime.context.span = outer;
}

/** The header for an outgoing request; undefined outside any trace. */
export function currentTraceparent(runtime: Runtime): string | undefined {
  const span = currentSpan(runtime);
  return span && formatTraceparent(span);
}

/** Joins the trace of an incoming request, if it has a valid header. The result goes back to how things were. */
export function enterTraceparent(runtime: Runtime, header: string | undefined): () => void {
  const entered = runtime.state(newEntered);
  const [depth, outer] = [entered.length, currentSpan(runtime)];
  runtime.context.span = parseTraceparent(header ?? "") ?? outer;
  return () => {
    entered.splice(depth);
    runtime.context.span = outer;
  };
}
