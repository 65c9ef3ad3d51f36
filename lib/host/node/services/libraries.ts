import type { Services } from "./service.js";

export const LIBRARY_SERVICES: Services = {
  library: async () => new (await import("./library/dispatch.js")).LibraryService(),
};
