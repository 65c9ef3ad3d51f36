import { hmac } from "@noble/hashes/hmac";
import { sha256 } from "@noble/hashes/sha2";
import type { Host } from "../host.js";
import { MemoryFiles } from "./files.js";

export type BrowserHostOptions = Pick<Host, "write" | "writeError" | "lanes"> & {
  /** The Loft source of the libraries that ship with the runtime, by name. */
  readonly builtIns: Readonly<Record<string, string>>;
};

/** The host of a Web Worker: no services, and files that live in memory. */
export function browserHost({ builtIns, ...given }: BrowserHostOptions): Host {
  return {
    ...given,
    files: new MemoryFiles(),
    environment: {},
    homeDirectory: "/",
    executable: "/loft-jit",
    builtInLibrary: (name) => (Object.hasOwn(builtIns, name) ? builtIns[name] : undefined),
    now: Date.now,
    // Each worker's clock starts at its own zero, and lanes compare theirs with the program's.
    elapsed: () => performance.timeOrigin + performance.now(),
    // The browser's own SHA-256 can only be awaited.
    sha256: (data, key) => (key ? hmac(sha256, key, data) : sha256(data)),
  };
}
