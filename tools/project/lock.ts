/**
 * `loft-jit.lock`: the commit that each git dependency stands at. The first release named it `loft.lock`,
 * which is also the name of upstream's lock; so a file of that name is ours only if its contents say so.
 */
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "smol-toml";
import type { GitSource } from "./manifest.js";
import { readToml } from "./toml.js";

export const LOCK = "loft-jit.lock";
export const OLD_LOCK = "loft.lock";
const LOCK_VERSION = 1;
const SIGNATURE = "# Written by loft-jit.";
const HINT = "Delete the file, and run `loft-jit update` to write it again.";

export interface Pin extends GitSource {
  readonly commit: string;
}

function textOf(path: string): string | undefined {
  return existsSync(path) ? readFileSync(path, "utf8").replace(/^\uFEFF|\r(?=\n)/g, "") : undefined;
}

/** Ours starts with its version or with a package, and upstream's does neither. */
function hasOurFormat(text: string): boolean {
  return /^(\s*#.*\n)*\s*(version\s*=|\[packages[.\]])/.test(text) && !/^\s*(schema_version|\[\[)/m.test(text);
}

export function readLock(root: string): Map<string, Pin> {
  if (existsSync(join(root, LOCK))) return readPins(join(root, LOCK));
  const old = textOf(join(root, OLD_LOCK)) ?? "";
  return old.startsWith(SIGNATURE) || hasOurFormat(old) ? readPins(join(root, OLD_LOCK)) : new Map();
}

function readPins(path: string): Map<string, Pin> {
  const toml = readToml(path);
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
function render(pins: ReadonlyMap<string, Pin>): string | undefined {
  if (pins.size === 0) return undefined;
  const rows = [...pins]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, { url, reference, commit }]) => [name, { git: url, reference, commit }]);
  const body = stringify({ version: LOCK_VERSION, packages: Object.fromEntries(rows) });
  return `${SIGNATURE} Commit it; \`loft-jit update\` moves it on.\n${body.trimEnd()}\n`;
}

/** `locked` is what `readLock` gave. The old file goes last, and only if it is just as we wrote it. */
export function writeLock(root: string, pins: ReadonlyMap<string, Pin>, locked: ReadonlyMap<string, Pin>): void {
  const [path, oldPath] = [join(root, LOCK), join(root, OLD_LOCK)];
  const [before, text] = [textOf(path), render(pins)];
  const isMigrating = before === undefined && locked.size > 0;
  try {
    if (text !== undefined && text !== before) replace(path, text);
    else if (text === undefined && before?.startsWith(SIGNATURE)) rmSync(path);
    if (isMigrating && textOf(oldPath) === render(locked)) rmSync(oldPath);
  } catch (error) {
    // A read-only checkout runs on from the old file, which says the same.
    if (!isMigrating || text !== render(locked)) throw error;
  }
}

function replace(path: string, text: string): void {
  const beside = `${path}.${process.pid}`;
  try {
    writeFileSync(beside, text);
    renameSync(beside, path);
  } finally {
    rmSync(beside, { force: true });
  }
}
