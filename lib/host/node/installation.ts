/** Where the runtime's own files are. A program's bundle replaces this module, since it is one file. */
import { createRequire } from "node:module";
import { join } from "node:path";
import type { CallChannel } from "./calls.js";
import { packageRoot } from "./package-root.js";
import type { RunningServices } from "./serve.js";

/** The channel's far end, joined to the services that it offers. */
export interface Services {
  serveCalls(channel: CallChannel): RunningServices;
}

/** The file that every thread but the main one starts from. */
export function threadFile(): string {
  return join(packageRoot(), "dist", "thread.cjs");
}

/** The services have a bundle of their own, which a program that uses none never reads. */
export function loadServices(): Services {
  return createRequire(import.meta.url)(join(packageRoot(), "dist", "services.cjs"));
}
