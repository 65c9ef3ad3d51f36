/** Replays a program's spans in the SDK. Their ids, times and sampling were settled where they ran. */
import { type Attributes, ROOT_CONTEXT, type Span, TraceFlags, type Tracer, trace } from "@opentelemetry/api";
import { getNumberFromEnv, millisToHrTime } from "@opentelemetry/core";
import { OTLPTraceExporter } from "@opentelemetry/exporter-trace-otlp-http";
import { JsonTraceSerializer } from "@opentelemetry/otlp-transformer";
import type { Resource } from "@opentelemetry/resources";
import {
  AlwaysOnSampler,
  BasicTracerProvider,
  BatchSpanProcessor,
  type ReadableSpan,
  type SpanExporter,
} from "@opentelemetry/sdk-trace-base";
import { type FileExport, MAX_OPEN_SPANS, type SpanRequest } from "../protocol.js";
import { collectorUrl, Destination, fileExporter, warnOnce } from "./destination.js";

/** How long a burst of spans may wait for a collector that has kept up so far. */
const BURST_MILLISECONDS = 1000;

class Route {
  readonly destination: Destination;
  readonly processor: BatchSpanProcessor;
  exported = 0;

  constructor(exporter: SpanExporter, url?: URL) {
    this.destination = new Destination(url);
    this.destination.watch<ReadableSpan[]>(exporter, ({ length }) => (this.exported += length));
    this.processor = new BatchSpanProcessor(exporter);
  }
}

export class Traces {
  readonly #routes: Route[] = [];
  readonly #tracer: Tracer;
  readonly #open = new Map<string, Span>();
  readonly #burstSize = Math.ceil((getNumberFromEnv("OTEL_BSP_MAX_QUEUE_SIZE") ?? 2048) / 2);
  #ids = { traceId: "", spanId: "" };
  #ended = 0;
  /** Settles when the queues have room again. */
  drained: Promise<unknown> = Promise.resolve();

  constructor(resource: Resource, files: FileExport | undefined) {
    const url = collectorUrl("traces");
    if (url) this.#routes.push(new Route(new OTLPTraceExporter({ url: url.href }), url));
    if (files) this.#routes.push(new Route(fileExporter("traces", files, JsonTraceSerializer)));
    this.#tracer = new BasicTracerProvider({
      resource,
      sampler: new AlwaysOnSampler(),
      idGenerator: { generateTraceId: () => this.#ids.traceId, generateSpanId: () => this.#ids.spanId },
      spanProcessors: this.#routes.map(({ processor }) => processor),
    }).getTracer("loft-jit");
  }

  handle(request: SpanRequest): void {
    const span = this.#open.get(request.spanId);
    const attributes: Attributes = Object.fromEntries("attributes" in request ? request.attributes : []);
    if (request.kind === "start") this.#start(request, attributes);
    else if (request.kind === "attributes") span?.setAttributes(attributes);
    else if (request.kind === "event") span?.addEvent(request.name, attributes, millisToHrTime(request.time));
    else if (request.kind === "status") span?.setStatus({ code: request.code, message: request.message || undefined });
    else if (span) this.#end(request.spanId, request.time);
  }

  flush(patience: number, routes: readonly Route[] = this.#routes): Promise<unknown> {
    return Promise.all(
      routes.map(({ destination, processor }) => destination.waitFor(processor.forceFlush(), patience)),
    );
  }

  async close(patience: number): Promise<void> {
    for (const spanId of [...this.#open.keys()].reverse()) this.#abandon(spanId);
    await Promise.all(
      this.#routes.map(({ destination, processor }) => destination.waitFor(processor.shutdown(), patience)),
    );
    const lost = Math.max(0, ...this.#routes.map(({ exported }) => this.#ended - exported));
    if (lost > 0) warnOnce("lost", `${lost} of ${this.#ended} spans were not exported`);
  }

  #start(request: SpanRequest & { kind: "start" }, attributes: Attributes): void {
    const { traceId, spanId, parent, name, spanKind, time } = request;
    if (this.#open.size >= MAX_OPEN_SPANS) this.#abandon(this.#open.keys().next().value as string);
    const context = parent
      ? trace.setSpanContext(ROOT_CONTEXT, {
          traceId,
          spanId: parent.spanId,
          isRemote: parent.isRemote,
          traceFlags: TraceFlags.SAMPLED,
        })
      : ROOT_CONTEXT;
    this.#ids = { traceId, spanId };
    this.#open.set(
      spanId,
      this.#tracer.startSpan(name, { kind: spanKind, attributes, startTime: millisToHrTime(time) }, context),
    );
  }

  #abandon(spanId: string): void {
    this.#open.get(spanId)?.setAttribute("loft.unfinished", true);
    this.#end(spanId, Date.now() + 1);
  }

  #end(spanId: string, time: number): void {
    this.#open.get(spanId)?.end(millisToHrTime(time));
    this.#open.delete(spanId);
    if (++this.#ended % this.#burstSize !== 0) return;
    this.drained = this.flush(
      BURST_MILLISECONDS,
      this.#routes.filter(({ destination }) => destination.isHealthy),
    );
  }
}
