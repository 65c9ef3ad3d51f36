/** What a program can learn of the process that runs it. */
import { type Integer, saturated } from "../../runtime/integer.js";
import { decodeText, encodeText, NULL_TEXT } from "../../runtime/text.js";
import type { Native, Natives } from "../common/native.js";
import { baseDirectory, directoryOf, programDirectory } from "../common/paths.js";
import type { Runtime } from "../common/runtime.js";
import { vectorFrom } from "../common/vectors.js";

const DAY_MILLISECONDS = 86_400_000;

function variable(whenUnset: string): Native {
  return ({ runtime }) =>
    (name: string) => {
      const value = runtime.host.environment[decodeText(name)];
      return typeof value === "string" ? encodeText(value) : whenUnset;
    };
}

/** A native that names a place, or gives null where the host has no such place. */
function place(find: (runtime: Runtime) => string | undefined): Native {
  return ({ runtime }) =>
    () => {
      const path = find(runtime);
      if (path === undefined) return NULL_TEXT;
      return encodeText(runtime.settings.pathsStartAt ? path.replaceAll(runtime.host.files.separator, "/") : path);
    };
}

function cacheDirectory({ host }: Runtime): string | undefined {
  if (host.temporaryDirectory === undefined) return undefined;
  return `${host.environment.XDG_CACHE_HOME || `${host.homeDirectory}/.cache`}/loft`;
}

export const NATIVES: Natives = {
  "env.arguments":
    ({ runtime, result }) =>
    () =>
      vectorFrom(result, runtime.args.map(encodeText)),
  "env.variable": variable(""),
  "env.variableOrNull": variable(NULL_TEXT),
  "env.names":
    ({ runtime, result }) =>
    () =>
      vectorFrom(result, Object.keys(runtime.host.environment).map(encodeText)),
  "env.directory": place((runtime) =>
    runtime.settings.worksAtItsBase ? baseDirectory(runtime) : runtime.host.files.absolute("."),
  ),
  "env.home": place(({ host }) => host.homeDirectory),
  "env.executable": place(({ host }) => host.executable),
  "env.executableDirectory": place(({ host, settings }) => settings.programDirectory ?? directoryOf(host.executable)),
  "env.sourceDirectory": place(programDirectory),
  "env.temporaryDirectory": place(({ host }) => host.temporaryDirectory),
  "env.cacheDirectory": place(cacheDirectory),
  "env.date":
    ({ runtime }) =>
    (daysAgo: Integer) => {
      const date = new Date(runtime.host.now() - Math.max(saturated(daysAgo), 0) * DAY_MILLISECONDS);
      return date.getUTCFullYear() >= 0 ? date.toISOString().slice(0, 10) : NULL_TEXT;
    },
};
