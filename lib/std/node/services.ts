import type { Services } from "../../host/service.js";

export const LIBRARY_SERVICES: Services = {
  library: async () => new (await import("./operations.js")).LibraryService(),
};
