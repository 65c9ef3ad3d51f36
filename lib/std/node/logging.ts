import type { Services } from "../../host/service.js";

export const LOGGING_SERVICES: Services = {
  telemetry: async () => (await import("../telemetry/node/service.js")).telemetryService(),
};
