import type { Services } from "./service.js";

export const LOGGING_SERVICES: Services = {
  telemetry: async () => (await import("./telemetry/service.js")).telemetryService(),
};
