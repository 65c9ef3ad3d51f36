/** Sends spans and measurements to the host's telemetry service, if there is anywhere for them to go. */

import type { Runtime } from "../common/runtime.js";
import { type Destinations, destinationsOf, type FileExport, type TelemetryRequest } from "./protocol.js";
import { samplerFromEnvironment } from "./sampling.js";

interface TelemetryEffect {
  readonly kind: "telemetry";
  readonly request: TelemetryRequest;
}

/** After this many requests the program waits for the service to have read them, which bounds that queue. */
const MAX_UNREAD = 256;

/** Which signals are wanted. Lanes inherit it, and build no request for the others. */
export function wanted(runtime: Runtime): Destinations {
  return (runtime.context.telemetry as Destinations | undefined) ?? { traces: false, metrics: false };
}

export function report(runtime: Runtime, request: TelemetryRequest): void {
  runtime.perform<TelemetryEffect>({ kind: "telemetry", request });
}

export class TelemetryLink {
  readonly #runtime: Runtime;
  #unread = 0;
  #isStarted = false;
  #service: string;
  #files: FileExport | undefined;

  constructor(runtime: Runtime) {
    const { host, script } = runtime;
    const { problem } = runtime.state(samplerFromEnvironment);
    if (problem) host.writeError(`warning: ${problem}; every trace is sampled\n`);
    this.#runtime = runtime;
    this.#service = script.replace(/^.*[/\\]|\.loft$/g, "");
    this.#choose();
    runtime.handle<TelemetryEffect>("telemetry", ({ request }) => this.#send(request));
    runtime.atEnd(() => {
      if (this.#isStarted) host.post?.("telemetry", { kind: "finish" } satisfies TelemetryRequest);
    });
  }

  /** The SDK's providers cannot be changed once they are made. */
  get isStarted(): boolean {
    return this.#isStarted;
  }

  setService(name: string): void {
    this.#service = name;
  }

  setFiles(files: FileExport): void {
    this.#files = files;
    this.#choose();
  }

  flush(): void {
    if (this.#isStarted) this.#runtime.host.call?.("telemetry", { kind: "flush" } satisfies TelemetryRequest);
  }

  #choose(): void {
    const { host, context } = this.#runtime;
    const destinations = destinationsOf(host.environment, this.#files !== undefined);
    if (host.post && (destinations.traces || destinations.metrics)) context.telemetry = destinations;
  }

  #send(request: TelemetryRequest): void {
    const { host } = this.#runtime;
    if (!this.#isStarted)
      host.post?.("telemetry", {
        kind: "begin",
        service: this.#service,
        files: this.#files,
      } satisfies TelemetryRequest);
    this.#isStarted = true;
    this.#unread = (this.#unread + 1) % MAX_UNREAD;
    if (this.#unread === 0) host.call?.("telemetry", request);
    else host.post?.("telemetry", request);
  }
}

export function newLink(runtime: Runtime): TelemetryLink {
  return new TelemetryLink(runtime);
}
