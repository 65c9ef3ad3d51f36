/** How source files are named in log lines and in the configuration. */
import type { Runtime } from "../common/runtime.js";
import { isAbsolute, plainPath, scriptDirectory } from "../common/script-paths.js";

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
