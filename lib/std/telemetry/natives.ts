/** Spans, which `log` and `telemetry` share, and metrics. */
import { MEGABYTE } from "../../host/limits.js";
import { Failure } from "../../runtime/failure.js";
import type { Integer } from "../../runtime/integer.js";
import type { LoftRecord } from "../../runtime/shape.js";
import { bytesToText } from "../../runtime/text.js";
import type { Vector } from "../../runtime/vector.js";
import type { CallSite, Native, Natives, Runtime } from "../common/native.js";
import { rotationOf } from "../common/rotation.js";
import { besideScript } from "../common/script-paths.js";
import { type Field, fieldReader, makeField, readText } from "./fields.js";
import { newLink, report, type TelemetryLink, wanted } from "./link.js";
import { type Attributes, INSTRUMENT_KINDS } from "./protocol.js";
import { isSampled, type Sampler } from "./sampling.js";
import { spanReader, spanRecord } from "./span-record.js";
import {
  currentSpan,
  enterSpan,
  formatTraceparent,
  leaveSpan,
  parseTraceparent,
  type SpanContext,
} from "./trace-context.js";

const INSTRUMENT_NAME = /^[a-z][\w./-]{0,254}$/i;
const HEX_DIGITS = "0123456789abcdef";
let randomDigits = "";

export function start(runtime: Runtime): void {
  if (!runtime.host.isLane) runtime.state(newLink);
}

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

/** An integer that a double cannot hold goes as text; a null is left out. */
function attributesOf(fields: readonly Field[]): Attributes {
  return fields.flatMap(([key, kind, value]): Attributes => {
    if (kind === "null") return [];
    const isExact = kind === "number" && (/[.e]/.test(value) || Number.isSafeInteger(Number(value)));
    return [[key, isExact ? Number(value) : kind === "boolean" ? value === "true" : value]];
  });
}

/** Reads the `fields` parameter, which is always the last. */
function attributeReader({ parameters }: CallSite): (fields: Vector) => Attributes {
  const read = fieldReader(parameters[parameters.length - 1]);
  return (fields) => attributesOf(read(fields));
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

function beforeUse(runtime: Runtime, name: string): TelemetryLink {
  const link = runtime.state(newLink);
  if (link.isStarted) throw new Failure(`${name} must be called before the first span or measurement`);
  return link;
}

const measure =
  (kind: (typeof INSTRUMENT_KINDS)[number]): Native =>
  (site) => {
    const { runtime, parameters } = site;
    const read = attributeReader(site);
    const [name, unit, description, bounds] = parameters[0].shape.slots.map(({ property }) => property);
    return (instrument: LoftRecord, value: number, fields: Vector) => {
      if (!wanted(runtime).metrics || !Number.isFinite(value)) return;
      report(runtime, {
        kind: "measure",
        instrument: {
          kind,
          name: readText(instrument[name] as string),
          unit: readText(instrument[unit] as string),
          description: readText(instrument[description] as string),
          bounds: bounds ? ((instrument[bounds] as Vector).values() as number[]) : [],
        },
        value,
        attributes: read(fields),
      });
    };
  };

export const NATIVES: Natives = {
  "telemetry.field": makeField,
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
  ...Object.fromEntries(INSTRUMENT_KINDS.map((kind) => [`telemetry.report.${kind}`, measure(kind)])),
  "telemetry.instrument":
    ({ result }) =>
    (name: string, unit: string, description: string, bounds?: Vector) => {
      if (!INSTRUMENT_NAME.test(name))
        throw new Failure(
          `'${readText(name)}' is no name for a metric`,
          "It starts with a letter, and has up to 255 letters, digits and _ . / -",
        );
      const values = (bounds?.values() ?? []) as number[];
      if (values.some((bound, index) => !Number.isFinite(bound) || bound <= values[index - 1]))
        throw new Failure(`the bounds of histogram '${name}' must be numbers in rising order`);
      return result.build(
        1,
        (_, layout, position) =>
          [name, unit, description][position] ?? (values.length > 0 ? bounds?.copy() : layout.create(0)),
      );
    },

  "telemetry.set.sampler":
    ({ runtime }) =>
    (ratio: number, followsParent: boolean) => {
      if (!(ratio >= 0 && ratio <= 1)) throw new Failure("a sampling ratio must be from 0 to 1");
      runtime.context.sampler = { ratio, followsParent } satisfies Sampler;
    },
  "telemetry.set.service":
    ({ runtime }) =>
    (name: string) =>
      beforeUse(runtime, "set_service_name").setService(readText(name)),
  "telemetry.set.files":
    ({ runtime }) =>
    (directory: string, ...given: [number, boolean, Integer]) => {
      const { maxMegabytes, ...rest } = rotationOf(...given);
      const rotation = { ...rest, maxBytes: maxMegabytes * MEGABYTE };
      beforeUse(runtime, "export_to_files").setFiles({
        directory: besideScript(runtime, readText(directory)),
        rotation,
      });
    },
  "telemetry.set.flush":
    ({ runtime }) =>
    () =>
      runtime.state(newLink).flush(),
};
