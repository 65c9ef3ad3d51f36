/** Paths here are absolute and have forward slashes, on any system. */
import type { Runtime } from "../common/native.js";

export function plainPath({ host: { files } }: Runtime, path: string): string {
  return files.absolute(path).replaceAll(files.separator, "/");
}

export function scriptDirectory(runtime: Runtime): string {
  return plainPath(runtime, runtime.script).replace(/\/[^/]*$/, "");
}

function isAbsolute(path: string): boolean {
  return /^([A-Za-z]:)?[/\\]/.test(path);
}

/** Where a path from a setting leads: from the program's directory, unless it starts at the root or at `~`. */
export function besideScript(runtime: Runtime, path: string): string {
  if (/^~[/\\]/.test(path)) return plainPath(runtime, runtime.host.homeDirectory + path.slice(1));
  return plainPath(runtime, isAbsolute(path) ? path : `${scriptDirectory(runtime)}/${path}`);
}

/** A source file as log lines name it: from the program's directory, or else by its own name. */
export function shownPath(runtime: Runtime, file: string): string {
  const [path, directory] = [plainPath(runtime, file), `${scriptDirectory(runtime)}/`];
  return path.slice(path.startsWith(directory) ? directory.length : path.lastIndexOf("/") + 1);
}

/**
 * The level that `[levels]` gives a source file. A file's key beats a folder's, and a deeper folder a higher one.
 * A relative key may start in the program's directory, in the one above it, or in the working directory.
 */
export function levelOfFile(
  runtime: Runtime,
  levels: readonly (readonly [string, number])[],
  file: string,
): number | undefined {
  const path = plainPath(runtime, file).toLowerCase();
  const beside = scriptDirectory(runtime);
  let [best, bestLength]: [number | undefined, number] = [undefined, 0];
  for (const [written, level] of levels) {
    const key = written.replaceAll("\\", "/");
    const places = isAbsolute(key) ? [key] : [`${beside}/${key}`, `${beside}/../${key}`, key];
    if (!key.includes("/")) places.push(`${file}/../${key}`);
    for (const place of places.map((each) => plainPath(runtime, each).toLowerCase())) {
      const matches = path === place || path.startsWith(place.replace(/\/?$/, "/"));
      if (matches && place.length >= bestLength) [best, bestLength] = [level, place.length];
    }
  }
  return best;
}
