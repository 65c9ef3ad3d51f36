import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { Script } from "node:vm";
import type * as bundle from "./thread.js";

function readCache(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/** Loads the engine with V8's compiled form of it. Another Node version rejects that, and just parses the source. */
export function loadBundle(path: string): { readonly engine: typeof bundle; readonly script: Script } {
  const script = new Script(readFileSync(path, "latin1"), { filename: path, cachedData: readCache(`${path}.cache`) });
  const module = { exports: {} };
  (script.runInThisContext() as (...args: unknown[]) => void)(module, createRequire(path), path, dirname(path));
  return { engine: module.exports as typeof bundle, script };
}
