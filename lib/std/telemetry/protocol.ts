/** What a program asks of the `telemetry` service on the main thread. Times are milliseconds since 1970. */
import type { Host, Rotation } from "../../host/host.js";

/** Past this many, the oldest are taken to be forgotten. */
export const MAX_OPEN_SPANS = 10_000;
export const INSTRUMENT_KINDS = ["counter", "upDownCounter", "gauge", "histogram"] as const;

export type Attributes = readonly (readonly [key: string, value: string | number | boolean])[];
export type Signal = "traces" | "metrics";
export type Destinations = Readonly<Record<Signal, boolean>>;

export interface Instrument {
  readonly kind: (typeof INSTRUMENT_KINDS)[number];
  readonly name: string;
  readonly unit: string;
  readonly description: string;
  /** Of a histogram's buckets; empty for the SDK's own. */
  readonly bounds: readonly number[];
}

export interface FileExport {
  readonly directory: string;
  readonly rotation: Rotation;
}

export type SpanRequest = { readonly spanId: string } & (
  | {
      readonly kind: "start";
      readonly traceId: string;
      readonly parent?: { readonly spanId: string; readonly isRemote?: boolean };
      readonly name: string;
      readonly spanKind: number;
      readonly attributes: Attributes;
      readonly time: number;
    }
  | { readonly kind: "attributes"; readonly attributes: Attributes }
  | { readonly kind: "event"; readonly name: string; readonly attributes: Attributes; readonly time: number }
  | { readonly kind: "status"; readonly code: number; readonly message: string }
  | { readonly kind: "end"; readonly time: number }
);

export interface Measurement {
  readonly kind: "measure";
  readonly instrument: Instrument;
  readonly value: number;
  readonly attributes: Attributes;
}

export type TelemetryRequest =
  | { readonly kind: "begin"; readonly service: string; readonly files: FileExport | undefined }
  | { readonly kind: "flush" }
  | { readonly kind: "finish" }
  | SpanRequest
  | Measurement;

function variable(environment: Host["environment"], name: string): string {
  return environment[`OTEL_${name.toUpperCase()}`]?.trim() ?? "";
}

/** Where a signal goes over OTLP. Unlike the SDK, this has no default: nothing is sent unless it was asked for. */
export function collectorOf(environment: Host["environment"], signal: Signal): string | undefined {
  const exporters = variable(environment, `${signal}_EXPORTER`).toLowerCase();
  if (exporters && !exporters.split(/\s*,\s*/).includes("otlp")) return undefined;
  const base = variable(environment, "EXPORTER_OTLP_ENDPOINT") || (exporters && "http://localhost:4318");
  return (
    variable(environment, `EXPORTER_OTLP_${signal}_ENDPOINT`) ||
    (base && `${base.replace(/\/$/, "")}/v1/${signal}`) ||
    undefined
  );
}

export function destinationsOf(environment: Host["environment"], hasFiles: boolean): Destinations {
  const isOn = variable(environment, "SDK_DISABLED").toLowerCase() !== "true";
  const isWanted = (signal: Signal): boolean => isOn && (hasFiles || collectorOf(environment, signal) !== undefined);
  return { traces: isWanted("traces"), metrics: isWanted("metrics") };
}
