import type { LoftRecord } from "../../runtime/shape.js";
import { bytesToText } from "../../runtime/text.js";
import type { Vector } from "../../runtime/vector.js";
import type { CallSite, Native, Natives } from "../common/native.js";
import type { Runtime } from "../common/runtime.js";
import { attributeReader } from "./attributes.js";
import { readText } from "./fields.js";
import { report, wanted } from "./link.js";
import { isSampled } from "./sampling.js";
import { spanReader, spanRecord } from "./span-record.js";
import {
  currentSpan,
  enterSpan,
  formatTraceparent,
  leaveSpan,
  parseTraceparent,
  type SpanContext,
} from "./trace-context.js";

const HEX_DIGITS = "0123456789abcdef";
let randomDigits = "";

function randomId(digits: number): string {
  if (randomDigits.length < digits) {
    const codes = crypto.getRandomValues(new Uint8Array(4096)).map((byte) => HEX_DIGITS.charCodeAt(byte & 15));
    randomDigits = bytesToText(codes);
  }
  const id = randomDigits.slice(0, digits);
  randomDigits = randomDigits.slice(digits);
  return id;
}

/** Milliseconds since 1970, finer than the wall clock and, on all threads, nearly the same. */
function newClock({ host }: Runtime): () => number {
  let offset = Number.NEGATIVE_INFINITY;
  return () => {
    const [wall, elapsed] = [host.now(), host.elapsed()];
    // The wall clock is rounded down, so the largest offset seen is the best; far below it, the clock was put back.
    if (wall - elapsed > offset || wall - elapsed < offset - 1000) offset = wall - elapsed;
    return elapsed + offset;
  };
}

function spanStarter(
  site: CallSite,
): (parent: SpanContext | undefined, name: string, kind: number, fields: Vector) => LoftRecord {
  const { runtime, result } = site;
  const [read, clock] = [attributeReader(site), runtime.state(newClock)];
  return (parent, name, kind, fields) => {
    const traceId = parent?.traceId ?? randomId(32);
    const span = { traceId, spanId: randomId(16), isSampled: isSampled(runtime, traceId, parent) };
    enterSpan(runtime, span);
    if (span.isSampled && wanted(runtime).traces)
      report(runtime, {
        kind: "start",
        traceId,
        spanId: span.spanId,
        parent,
        name: readText(name),
        spanKind: Math.max(0, kind - 1),
        attributes: read(fields),
        time: clock(),
      });
    return spanRecord(result, span);
  };
}

/** A method of `Span` that matters only while the span is recorded. */
function onRecorded<Values extends unknown[]>(
  make: (site: CallSite) => (spanId: string, ...values: Values) => void,
): Native {
  return (site) => {
    const [read, act] = [spanReader(site.parameters[0]), make(site)];
    return (record: LoftRecord, ...values: Values) => {
      const span = wanted(site.runtime).traces ? read(record) : undefined;
      if (span?.isSampled) act(span.spanId, ...values);
    };
  };
}

export const SPAN_NATIVES: Natives = {
  "telemetry.current":
    ({ runtime, result }) =>
    () =>
      spanRecord(result, currentSpan(runtime)),
  "telemetry.traceparent": ({ parameters }) => {
    const read = spanReader(parameters[0]);
    return (record: LoftRecord) => {
      const span = read(record);
      return span ? formatTraceparent(span) : "";
    };
  },

  "telemetry.report.start": (site) => {
    const begin = spanStarter(site);
    return (name: string, kind: number, fields: Vector) => begin(currentSpan(site.runtime), name, kind, fields);
  },
  "telemetry.report.startChild": (site) => {
    const [begin, read] = [spanStarter(site), spanReader(site.parameters[0])];
    return (parent: LoftRecord, name: string, kind: number, fields: Vector) => begin(read(parent), name, kind, fields);
  },
  "telemetry.report.startRemote": (site) => {
    const begin = spanStarter(site);
    return (header: string, name: string, kind: number, fields: Vector) =>
      begin(parseTraceparent(header), name, kind, fields);
  },
  "telemetry.report.attributes": onRecorded((site) => {
    const read = attributeReader(site);
    return (spanId, fields: Vector) => report(site.runtime, { kind: "attributes", spanId, attributes: read(fields) });
  }),
  "telemetry.report.event": onRecorded((site) => {
    const [read, clock] = [attributeReader(site), site.runtime.state(newClock)];
    return (spanId, name: string, fields: Vector) =>
      report(site.runtime, { kind: "event", spanId, name: readText(name), attributes: read(fields), time: clock() });
  }),
  "telemetry.report.status": onRecorded(
    ({ runtime }) =>
      (spanId, tag: number, message: string) =>
        report(runtime, { kind: "status", spanId, code: Math.max(0, tag - 1), message: readText(message) }),
  ),
  "telemetry.report.end": ({ runtime, parameters }) => {
    const [read, clock] = [spanReader(parameters[0]), runtime.state(newClock)];
    return (record: LoftRecord) => {
      const span = read(record);
      if (span) leaveSpan(runtime, span.spanId);
      if (span?.isSampled && wanted(runtime).traces)
        report(runtime, { kind: "end", spanId: span.spanId, time: clock() });
    };
  },
};
