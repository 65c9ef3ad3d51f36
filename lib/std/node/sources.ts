/** Reads the Loft sources of the built-in libraries from the installed package. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../host/node/package-root.js";
import { LIBRARIES } from "../libraries.js";

export function readBuiltIn(name: string): string | undefined {
  const folder = Object.keys(LIBRARIES).find((folder) => LIBRARIES[folder].modules.includes(name));
  if (folder === undefined) return undefined;
  try {
    return readFileSync(join(packageRoot(), "lib", "std", folder, `${name}.loft`), "utf8");
  } catch {
    return undefined;
  }
}

/** By name, for a host that has no files. */
export function readAllBuiltIns(): Record<string, string | undefined> {
  const names = Object.values(LIBRARIES).flatMap(({ modules }) => modules);
  return Object.fromEntries(names.map((name) => [name, readBuiltIn(name)]));
}
