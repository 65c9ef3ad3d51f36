/** The lock file of upstream's tools, which we only ever read. */
import type { FileSystem } from "../../host/host.js";
import { sourceText } from "../../syntax/decode.js";
import { isFile, shortened } from "./paths.js";
import { TomlFile } from "./toml.js";

export const UPSTREAM_LOCK = "loft.lock";
const SCHEMA_VERSION = 1;

/** The lock that `loft pin` gives a single script. */
export function scriptLockOf(script: string): string {
  return `${script}.lock`;
}

/** Our first release wrote a file of the same name, but without this key. */
export function isUpstreamLock(files: FileSystem, path: string): boolean {
  const bytes = isFile(files, path) ? files.read(path) : undefined;
  return bytes !== undefined && /^[ \t]*schema_version[ \t]*=/m.test(sourceText(bytes));
}

/** The version of each package, by its name. */
export function readUpstreamLock(files: FileSystem, path: string): Map<string, string> {
  const toml = new TomlFile(files, shortened(files, path));
  toml.requireVersion(["schema_version"], SCHEMA_VERSION);
  const rows = toml.value(["package"]) ?? [];
  if (Array.isArray(rows) && rows.every((row) => typeof row.name === "string" && typeof row.version === "string"))
    return new Map(rows.map(({ name, version }) => [name, version]));
  return toml.fail(["package"], "each [[package]] needs a name and a version", "Run `loft install` to write it again.");
}
