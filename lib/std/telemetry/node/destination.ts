/** The places that telemetry goes to: a collector, files, or both. */
import { connect } from "node:net";
import { join } from "node:path";
import { type ExportResult, ExportResultCode } from "@opentelemetry/core";
import type { ISerializer } from "@opentelemetry/otlp-transformer";
import { writeErrorLine } from "../../../host/node/descriptors.js";
import { RotatingFile } from "../../../host/node/rotating-file.js";
import { collectorOf, type FileExport, type Signal } from "../protocol.js";

export interface Exporter<Batch> {
  export(batch: Batch, done: (result: ExportResult) => void): void;
  forceFlush(): Promise<void>;
  shutdown(): Promise<void>;
}

const warned = new Set<string>();

export function warnOnce(topic: string, message: string): void {
  if (warned.has(topic)) return;
  warned.add(topic);
  writeErrorLine(`warning: telemetry: ${message}`);
}

/** The SDK would replace an address that it cannot read by its default. */
export function collectorUrl(signal: Signal): URL | undefined {
  const { env } = process;
  const address = collectorOf(env, signal);
  if (address === undefined) return undefined;
  const protocol = env[`OTEL_EXPORTER_OTLP_${signal.toUpperCase()}_PROTOCOL`] || env.OTEL_EXPORTER_OTLP_PROTOCOL;
  if (protocol?.trim() === "grpc") warnOnce("protocol", "OTLP over gRPC is not supported; nothing is sent");
  else if (/^https?:\/\//i.test(address) && URL.canParse(address)) return new URL(address);
  else warnOnce("address", "the OTLP endpoint is not an http or https address; nothing is sent");
  return undefined;
}

/** Each line is one OTLP request in JSON, as the Collector's file receiver reads them. */
export function fileExporter<Batch>(
  signal: Signal,
  { directory, rotation }: FileExport,
  serializer: ISerializer<Batch, unknown>,
): Exporter<Batch> {
  const path = join(directory, `${signal}.jsonl`);
  const file = new RotatingFile(path);
  return {
    export(batch, done) {
      const problem = file.append(
        `${new TextDecoder().decode(serializer.serializeRequest(batch))}\n`,
        Date.now(),
        rotation,
      );
      if (problem) warnOnce(path, `cannot write '${path}': ${problem}`);
      done({ code: problem ? ExportResultCode.FAILED : ExportResultCode.SUCCESS });
    },
    forceFlush: async () => undefined,
    shutdown: async () => file.close(),
  };
}

/** One signal on its way to one place. */
export class Destination {
  /** False from a failure or a long wait until the next success. Nobody waits for it meanwhile. */
  isHealthy = true;
  readonly #url: URL | undefined;

  /** Files have no `url`. */
  constructor(url?: URL) {
    this.#url = url;
  }

  /** Makes the exporter's results known here. `onSuccess` gets each batch that arrived. */
  watch<Batch>(exporter: Pick<Exporter<Batch>, "export">, onSuccess?: (batch: Batch) => void): void {
    const send = exporter.export.bind(exporter);
    exporter.export = (batch, done) =>
      send(batch, (result) => {
        if (result.code !== ExportResultCode.SUCCESS) this.#fail(result.error?.message || "the request failed");
        else {
          this.isHealthy = true;
          onSuccess?.(batch);
        }
        done(result);
      });
  }

  /** Waits for `work`, but no longer than `patience` milliseconds, and not at all for an address that refuses. */
  async waitFor(work: Promise<unknown>, patience: number): Promise<void> {
    const url = this.#url;
    const port = Number(url?.port || (url?.protocol === "https:" ? 443 : 80));
    const cleanUps: (() => void)[] = [];
    const problem = await new Promise<string | undefined>((resolve) => {
      const after = (milliseconds: number, act: () => void): void => {
        const timer = setTimeout(act, milliseconds);
        cleanUps.push(() => clearTimeout(timer));
      };
      void work.catch(() => undefined).then(() => resolve(undefined));
      if (!url) return;
      after(patience, () => resolve("it does not answer in time"));
      // The exporter keeps a refusal to itself for seconds, while it tries again.
      after(50, () => {
        const socket = connect(port, url.hostname.replace(/^\[|\]$/g, ""), () => socket.destroy());
        socket.on("error", (error: NodeJS.ErrnoException) => resolve(error.code ?? error.message));
        cleanUps.push(() => socket.destroy());
      });
    });
    for (const cleanUp of cleanUps) cleanUp();
    if (problem) this.#fail(problem);
  }

  #fail(problem: string): void {
    this.isHealthy = false;
    if (this.#url) warnOnce(this.#url.origin, `cannot export to ${this.#url.origin}: ${problem}`);
  }
}
