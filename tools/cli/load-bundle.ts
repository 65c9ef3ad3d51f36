import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Script } from "node:vm";
import { FIRST_PIECE, type SharedPiece } from "./read-ahead.js";
import type * as bundle from "./thread.js";

type CodeCache = typeof import("./code-cache.js");
type Require = (name: string) => object;
type Piece = (require: Require, load: (name: string) => Promise<object>, url: string) => object;

function readCache(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/** Each piece starts with the V8 that built its cache, and a digest of itself. */
const HEADING = /^\/\/ (\S+) (\w+)\n/;
const HEADING_BYTES = 128;

function scriptOf(path: string, ahead: SharedPiece | undefined, outer: Require): Script {
  const isRead = ahead !== undefined && Atomics.load(ahead.isRead, 0) === 1;
  const source = (isRead ? Buffer.from(ahead.source) : readFileSync(path)).toString("latin1");
  const [, builtBy, content] = HEADING.exec(source.slice(0, HEADING_BYTES)) ?? [];
  let cachedData: Buffer | undefined;
  if (builtBy === process.versions.v8) cachedData = isRead ? Buffer.from(ahead.cache) : readCache(`${path}.cache`);
  else
    cachedData = (outer(join(dirname(path), "..", "code-cache.cjs")) as CodeCache).userCacheOf(source, path, content);
  return new Script(source, { filename: path, cachedData });
}

/** Loads the engine's pieces on demand, each with V8's compiled form of it. `outer` loads packages and Node's own modules. */
export function loadBundle(
  directory: string,
  url: string,
  outer: Require,
  firstPiece?: SharedPiece,
): { readonly engine: typeof bundle; readonly require: Require } {
  const pieces: Record<string, Piece> = {};
  const loaded = new Map<string, object>();
  const require = (name: string): object => {
    if (!name.startsWith("./")) return outer(name);
    if (!pieces[name]) {
      const path = directory + name.slice(1);
      const script = scriptOf(path, name === FIRST_PIECE ? firstPiece : undefined, outer);
      Object.assign(pieces, script.runInThisContext());
    }
    if (!loaded.has(name)) loaded.set(name, pieces[name](require, load, url));
    return loaded.get(name) as object;
  };
  const load = async (name: string): Promise<object> =>
    name.startsWith("./") ? require(name) : { default: outer(name), ...outer(name) };
  return { engine: require(FIRST_PIECE) as typeof bundle, require };
}
