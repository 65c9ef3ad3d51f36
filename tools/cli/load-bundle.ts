import { readFileSync } from "node:fs";
import { Script } from "node:vm";
import { FIRST_PIECE, type SharedPiece } from "./read-ahead.js";
import type * as bundle from "./thread.js";

type Require = (name: string) => object;
type Piece = (require: Require, load: (name: string) => Promise<object>, url: string) => object;

function readCache(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

function scriptOf(path: string, ahead: SharedPiece | undefined): Script {
  const isRead = ahead !== undefined && Atomics.load(ahead.isRead, 0) === 1;
  const source = isRead ? Buffer.from(ahead.source) : readFileSync(path);
  const cachedData = isRead ? Buffer.from(ahead.cache) : readCache(`${path}.cache`);
  return new Script(source.toString("latin1"), { filename: path, cachedData });
}

/**
 * Loads the engine's pieces on demand, each with V8's compiled form of it. Another Node version rejects
 * that, and just parses the source. `outer` loads packages and Node's own modules.
 */
export function loadBundle(
  directory: string,
  url: string,
  outer: Require,
  firstPiece?: SharedPiece,
): { readonly engine: typeof bundle; readonly scripts: ReadonlyMap<string, Script>; readonly require: Require } {
  const scripts = new Map<string, Script>();
  const pieces: Record<string, Piece> = {};
  const loaded = new Map<string, object>();
  const require = (name: string): object => {
    if (!name.startsWith("./")) return outer(name);
    if (!pieces[name]) {
      const path = directory + name.slice(1);
      const script = scriptOf(path, name === FIRST_PIECE ? firstPiece : undefined);
      scripts.set(path, script);
      Object.assign(pieces, script.runInThisContext());
    }
    if (!loaded.has(name)) loaded.set(name, pieces[name](require, load, url));
    return loaded.get(name) as object;
  };
  const load = async (name: string): Promise<object> =>
    name.startsWith("./") ? require(name) : { default: outer(name), ...outer(name) };
  return { engine: require(FIRST_PIECE) as typeof bundle, scripts, require };
}
