/** The main thread is idle while the program's thread starts, so it reads the engine's first piece for it meanwhile. */
import { closeSync, openSync, readSync, statSync } from "node:fs";

export const FIRST_PIECE = "./engine.js";

export interface SharedPiece {
  readonly source: SharedArrayBuffer;
  readonly cache: SharedArrayBuffer;
  /** Becomes 1 when both are complete. A thread that comes earlier reads the files itself. */
  readonly isRead: Int32Array;
}

function fill(memory: SharedArrayBuffer, path: string): boolean {
  const descriptor = openSync(path, "r");
  try {
    return readSync(descriptor, new Uint8Array(memory)) === memory.byteLength;
  } finally {
    closeSync(descriptor);
  }
}

/** Undefined if a file is missing, which is for the program's thread to deal with. */
export function readAhead(directory: string): { readonly shared: SharedPiece; read(): void } | undefined {
  const path = directory + FIRST_PIECE.slice(1);
  const [source, cache] = [path, `${path}.cache`].map((file) => statSync(file, { throwIfNoEntry: false }));
  if (!source || !cache) return undefined;
  const shared: SharedPiece = {
    source: new SharedArrayBuffer(source.size),
    cache: new SharedArrayBuffer(cache.size),
    isRead: new Int32Array(new SharedArrayBuffer(4)),
  };
  const read = (): void => {
    try {
      if (fill(shared.source, path) && fill(shared.cache, `${path}.cache`)) Atomics.store(shared.isRead, 0, 1);
    } catch {
      // The program's thread then tries for itself, and reports what is wrong.
    }
  };
  return { shared, read };
}
