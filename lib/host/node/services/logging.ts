import type { Services } from "./service.js";

export const LOGGING_SERVICES: Services = {};
