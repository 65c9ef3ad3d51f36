/** The paths in settings, which start beside the main file. They are absolute and have forward slashes, on any system. */
import type { Runtime } from "./runtime.js";

export function plainPath({ host: { files } }: Runtime, path: string): string {
  return files.absolute(path).replaceAll(files.separator, "/");
}

export function scriptDirectory(runtime: Runtime): string {
  return plainPath(runtime, runtime.script).replace(/\/[^/]*$/, "");
}

export function isAbsolute(path: string): boolean {
  return /^([A-Za-z]:)?[/\\]/.test(path);
}

/** Where a path from a setting leads: from the program's directory, unless it starts at the root or at `~`. */
export function besideScript(runtime: Runtime, path: string): string {
  if (/^~[/\\]/.test(path)) return plainPath(runtime, runtime.host.homeDirectory + path.slice(1));
  return plainPath(runtime, isAbsolute(path) ? path : `${scriptDirectory(runtime)}/${path}`);
}
