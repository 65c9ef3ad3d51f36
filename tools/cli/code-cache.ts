/**
 * V8's compiled form of the engine's pieces. The build makes it for its own Node version; any other version makes its own
 * once, in the user's cache folder. Whatever goes wrong with that folder only costs the time to compile.
 */
import { createHash, randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

const FORMAT = 1;
const DIGEST_BYTES = 32;
const WRITABLE_BY_OTHERS = 0o022;

export function digestOf(data: string | Buffer): Buffer {
  return createHash("sha256").update(data).digest();
}

/** It would hold only the functions that have run, were V8 not told to compile them all. */
export function compiledWhole(source: string, filename: string): Buffer {
  setFlagsFromString("--no-lazy");
  let script: Script;
  try {
    script = new Script(source, { filename });
  } finally {
    // A cache names the flags that it was made under, and is rejected under others.
    setFlagsFromString("--lazy");
  }
  return script.createCachedData();
}

function userFileFor(content: string): string {
  const { XDG_CACHE_HOME: stated = "", LOCALAPPDATA: onWindows = "" } = process.env;
  const root = [stated, onWindows].find((path) => isAbsolute(path)) ?? join(homedir(), ".cache");
  return join(root, "loft-jit", `code-${FORMAT}`, `${process.versions.v8}-${process.arch}`, content);
}

/** V8 trusts what it is given, so the file must be whole, and nobody else's to write. */
function readUserFile(path: string): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(path, "r");
    const { uid, mode } = fs.fstatSync(descriptor);
    if (process.getuid && (uid !== process.getuid() || mode & WRITABLE_BY_OTHERS)) return undefined;
    const bytes = fs.readFileSync(descriptor);
    const data = bytes.subarray(DIGEST_BYTES);
    return digestOf(data).equals(bytes.subarray(0, DIGEST_BYTES)) ? data : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

function writeUserFile(path: string, make: () => Buffer): Buffer | undefined {
  const partial = `${path}.${randomUUID()}`;
  try {
    fs.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    // First, since compiling everything is wasted where it cannot be kept.
    fs.writeFileSync(partial, "", { flag: "wx", mode: 0o600 });
  } catch {
    return undefined;
  }
  const data = make();
  try {
    fs.writeFileSync(partial, Buffer.concat([digestOf(data), data]));
    fs.renameSync(partial, path);
  } catch {
    fs.rmSync(partial, { force: true });
  }
  return data;
}

/** `content` is a digest of the source. */
export function userCacheOf(source: string, filename: string, content: string): Buffer | undefined {
  try {
    const path = userFileFor(content);
    return readUserFile(path) ?? writeUserFile(path, () => compiledWhole(source, filename));
  } catch {
    return undefined;
  }
}
