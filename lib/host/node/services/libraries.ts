import type { Services } from "./service.js";

export const LIBRARY_SERVICES: Services = {};
