/** `loft.lock`: the commit that each git dependency stands at. */
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "smol-toml";
import type { GitSource } from "./manifest.js";
import { TomlFile } from "./toml.js";

export const LOCK = "loft.lock";
const LOCK_VERSION = 1;
const HINT = "Delete the file, and run `loft-jit update` to write it again.";

export interface Pin extends GitSource {
  readonly commit: string;
}

export function readLock(root: string): Map<string, Pin> {
  if (!existsSync(join(root, LOCK))) return new Map();
  const toml = new TomlFile(join(root, LOCK));
  toml.requireVersion(["version"], LOCK_VERSION);
  return new Map(
    toml.keysOf(["packages"]).map((name) => {
      const keys = ["packages", name];
      const [url, reference, commit] = ["git", "reference", "commit"].map(
        (key) => toml.text([...keys, key]) ?? toml.fail(keys, `'${name}' has no ${key}`, HINT),
      );
      if (!/^([0-9a-f]{40}|[0-9a-f]{64})$/.test(commit))
        toml.fail([...keys, "commit"], `'${commit}' is not a commit`, HINT);
      return [name, { url, reference, commit }];
    }),
  );
}

/** A project without git dependencies has no lock file. */
export function writeLock(root: string, pins: ReadonlyMap<string, Pin>): void {
  const path = join(root, LOCK);
  const before = existsSync(path) ? readFileSync(path, "utf8") : undefined;
  if (pins.size === 0) {
    if (before !== undefined) rmSync(path);
    return;
  }
  const rows = [...pins]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, { url, reference, commit }]) => [name, { git: url, reference, commit }]);
  const body = stringify({ version: LOCK_VERSION, packages: Object.fromEntries(rows) });
  const text = `# Written by loft-jit. Commit it; \`loft-jit update\` moves it on.\n${body.trimEnd()}\n`;
  if (text === before?.replaceAll("\r\n", "\n")) return;
  writeFileSync(`${path}.${process.pid}`, text);
  renameSync(`${path}.${process.pid}`, path);
}
