/** Between Loft's `Span` struct, which is a plain value, and a span's context. */
import type { Layout } from "../../runtime/layout.js";
import type { LoftRecord } from "../../runtime/shape.js";
import type { SpanContext } from "./trace-context.js";

/** Undefined for the empty span that stands for none. */
export function spanReader({ shape }: Layout): (span: LoftRecord) => SpanContext | undefined {
  const properties = shape.slots.map(({ property }) => property);
  return (span) => {
    const [traceId, spanId, isSampled] = properties.map((property) => span[property]) as [string, string, boolean];
    return /^[\da-f]{32}$/.test(traceId) && /^[\da-f]{16}$/.test(spanId) ? { traceId, spanId, isSampled } : undefined;
  };
}

export function spanRecord({ Record }: Layout, span: SpanContext | undefined): LoftRecord {
  return new Record(span?.traceId ?? "", span?.spanId ?? "", span?.isSampled ?? false);
}
