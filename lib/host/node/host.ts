import { createRequire } from "node:module";
import { join } from "node:path";
import type { Host } from "../host.js";
import { nodeCiphers } from "./ciphers.js";
import { NodeFiles } from "./files.js";
import { packageRoot } from "./package-root.js";
import { RotatingFile } from "./rotating-file.js";
import { sharedMemoryCollector } from "./shared-memory.js";

export type NodeHostOptions = Pick<
  Host,
  "write" | "writeError" | "lanes" | "call" | "post" | "pulse" | "onStop" | "hasRoomFor" | "isLane" | "interrupter"
> & {
  readonly directory?: string;
};

/** Loads one of Node's larger modules only when a program needs it. */
export function requireNodeModule<T>(name: `node:${string}`): T {
  return createRequire(import.meta.url)(name) as T;
}

export type NodeHost = Host & { readonly files: NodeFiles };

/** Whoever knows the libraries gives `builtInLibrary`. */
export function createNodeHost(
  { directory, ...given }: NodeHostOptions,
  builtInLibrary: Host["builtInLibrary"],
): NodeHost {
  return {
    ...given,
    builtInLibrary,
    files: new NodeFiles(directory ?? process.cwd()),
    environment: process.env,
    get homeDirectory() {
      return requireNodeModule<typeof import("node:os")>("node:os").homedir();
    },
    get temporaryDirectory() {
      return requireNodeModule<typeof import("node:os")>("node:os").tmpdir();
    },
    executable: join(packageRoot(), "dist", "loft-jit.cjs"),
    appendOnlyFile: (path) => new RotatingFile(path),
    now: Date.now,
    elapsed() {
      const [seconds, nanoseconds] = process.hrtime();
      return seconds * 1e3 + nanoseconds / 1e6;
    },
    sha256(data, key) {
      const crypto = requireNodeModule<typeof import("node:crypto")>("node:crypto");
      return (key ? crypto.createHmac("sha256", key) : crypto.createHash("sha256")).update(data).digest();
    },
    ciphers: () => nodeCiphers(requireNodeModule("node:crypto")),
    noteSharedMemory: sharedMemoryCollector(),
  };
}
