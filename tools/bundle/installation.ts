/** Stands in for lib/host/node/installation.ts in a program's bundle, where everything is in one file. */
import { fileURLToPath } from "node:url";
import type * as services from "../../lib/engine/entries/services.js";

export function threadFile(): string {
  return fileURLToPath(import.meta.url);
}

export function loadServices(): typeof services {
  // The bundler turns this into a call that sets the module up at its first use.
  return require("../../lib/engine/entries/services.js");
}
