/** The little of projects that every start of the command line pays for. */
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

export const MANIFEST = "loft.toml";
export const PROJECT_COMMANDS: readonly string[] = ["init", "update", "tree", "clean", "install", "uninstall"];

/** The nearest directory at or above `path` that has a manifest. */
export function findPackage(path: string): string | undefined {
  const directory = resolve(path);
  if (existsSync(join(directory, MANIFEST))) return directory;
  return dirname(directory) === directory ? undefined : findPackage(dirname(directory));
}
