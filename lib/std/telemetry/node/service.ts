/** The OpenTelemetry SDK, on the main thread. This module is loaded at a program's first exported span or measurement. */
import { defaultResource, detectResources, envDetector, resourceFromAttributes } from "@opentelemetry/resources";
import type { Service } from "../../../host/service.js";
import type { TelemetryRequest } from "../protocol.js";
import { warnOnce } from "./destination.js";
import { Metrics } from "./metrics.js";
import { Traces } from "./traces.js";

/** For a collector to take what is left. The supervisor gives all services a little longer. */
const FLUSH_MILLISECONDS = 2000;

interface Signals {
  readonly traces: Traces;
  readonly metrics: Metrics;
}

function begin({ service, files }: TelemetryRequest & { kind: "begin" }): Signals | undefined {
  try {
    const resource = defaultResource()
      .merge(resourceFromAttributes({ "service.name": service }))
      .merge(detectResources({ detectors: [envDetector] }));
    return { traces: new Traces(resource, files), metrics: new Metrics(resource, files) };
  } catch (error) {
    warnOnce("start", `nothing is exported: ${(error as Error).message}`);
    return undefined;
  }
}

export function createService(): Service {
  /** The test runner runs one program after another. */
  let signals: Signals | undefined;
  let closed: Promise<unknown> = Promise.resolve();
  const finish = (): void => {
    closed = Promise.all([
      closed,
      signals?.traces.close(FLUSH_MILLISECONDS),
      signals?.metrics.close(FLUSH_MILLISECONDS),
    ]);
    signals = undefined;
  };
  return {
    async handle(request: TelemetryRequest) {
      if (request.kind === "begin") signals = begin(request);
      else if (request.kind === "finish") finish();
      else if (request.kind === "flush")
        await Promise.all([signals?.traces.flush(FLUSH_MILLISECONDS), signals?.metrics.flush(FLUSH_MILLISECONDS)]);
      else if (request.kind === "measure") signals?.metrics.handle(request);
      else signals?.traces.handle(request);
      // Now and then the program waits for this answer, which keeps it from outrunning a working collector.
      await signals?.traces.drained;
    },
    async close() {
      finish();
      await closed;
    },
  };
}
