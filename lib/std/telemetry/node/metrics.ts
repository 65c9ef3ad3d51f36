/** Hands a program's measurements to the SDK, which aggregates and exports them. */
import type { Attributes, Meter } from "@opentelemetry/api";
import { getNumberFromEnv } from "@opentelemetry/core";
import { OTLPMetricExporter } from "@opentelemetry/exporter-metrics-otlp-http";
import { JsonMetricsSerializer } from "@opentelemetry/otlp-transformer";
import type { Resource } from "@opentelemetry/resources";
import { MeterProvider, PeriodicExportingMetricReader, type PushMetricExporter } from "@opentelemetry/sdk-metrics";
import type { FileExport, Instrument, Measurement } from "../protocol.js";
import { collectorUrl, Destination, fileExporter, warnOnce } from "./destination.js";

const MAX_INSTRUMENTS = 10_000;

type Recorder = (value: number, attributes: Attributes) => void;

function milliseconds(variable: string, fallback: number): number {
  const value = getNumberFromEnv(variable) ?? 0;
  return value > 0 && value < 2 ** 31 ? value : fallback;
}

function route(exporter: PushMetricExporter, url?: URL): readonly [Destination, PeriodicExportingMetricReader] {
  const exportIntervalMillis = milliseconds("OTEL_METRIC_EXPORT_INTERVAL", 60_000);
  const exportTimeoutMillis = Math.min(exportIntervalMillis, milliseconds("OTEL_METRIC_EXPORT_TIMEOUT", 30_000));
  const destination = new Destination(url);
  destination.watch(exporter);
  return [destination, new PeriodicExportingMetricReader({ exporter, exportIntervalMillis, exportTimeoutMillis })];
}

function recorderOf(meter: Meter, { kind, name, unit, description, bounds }: Instrument): Recorder {
  const options = { unit, description, advice: bounds.length > 0 ? { explicitBucketBoundaries: [...bounds] } : {} };
  if (kind === "counter" || kind === "upDownCounter") {
    const sum = kind === "counter" ? meter.createCounter(name, options) : meter.createUpDownCounter(name, options);
    return sum.add.bind(sum);
  }
  const instrument = kind === "gauge" ? meter.createGauge(name, options) : meter.createHistogram(name, options);
  return instrument.record.bind(instrument);
}

export class Metrics {
  readonly #routes: ReturnType<typeof route>[] = [];
  readonly #meter: Meter;
  readonly #recorders = new Map<string, Recorder>();

  constructor(resource: Resource, files: FileExport | undefined) {
    const url = collectorUrl("metrics");
    if (url) this.#routes.push(route(new OTLPMetricExporter({ url: url.href }), url));
    if (files) this.#routes.push(route(fileExporter("metrics", files, JsonMetricsSerializer)));
    this.#meter = new MeterProvider({ resource, readers: this.#routes.map(([, reader]) => reader) }).getMeter(
      "loft-jit",
    );
  }

  handle({ instrument, value, attributes }: Measurement): void {
    const { kind, name } = instrument;
    const key = `${kind} ${name}`;
    if (!this.#recorders.has(key) && this.#recorders.size < MAX_INSTRUMENTS)
      this.#recorders.set(key, recorderOf(this.#meter, instrument));
    const record = this.#recorders.get(key);
    if (!record) warnOnce("instruments", `'${name}' is left out: a program may have ${MAX_INSTRUMENTS} metrics`);
    else if (value < 0 && (kind === "counter" || kind === "histogram"))
      warnOnce("negative", `a negative value for the ${kind} '${name}' is left out`);
    else record(value, Object.fromEntries(attributes));
  }

  flush(patience: number): Promise<unknown> {
    return Promise.all(this.#routes.map(([destination, reader]) => destination.waitFor(reader.forceFlush(), patience)));
  }

  close(patience: number): Promise<unknown> {
    return Promise.all(this.#routes.map(([destination, reader]) => destination.waitFor(reader.shutdown(), patience)));
  }
}
