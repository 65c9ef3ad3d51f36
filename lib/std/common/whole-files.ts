/** Reads and writes a file at once. */
import { Failure } from "../../runtime/failure.js";
import { decodeText } from "../../runtime/text.js";
import { pathFromBase } from "./paths.js";
import type { Runtime } from "./runtime.js";

const LARGEST_READ = 2 ** 31 - 1;

/** By the host's own path. Undefined if there is nothing to read, which a file that is too large must not look like. */
export function readHostFile({ host: { files } }: Runtime, path: string): Uint8Array | undefined {
  const bytes = files.read(path);
  if (!bytes && (files.describe(path)?.size ?? 0) > LARGEST_READ)
    throw new Failure(
      "out of memory: a file of more than 2 GB cannot be read at once",
      "Read it in pieces, with `open_file` from `use io;`.",
    );
  return bytes;
}

/** For the natives of upstream's packages. */
export function readFile(runtime: Runtime, path: string): Uint8Array | undefined {
  return readHostFile(runtime, pathFromBase(runtime, decodeText(path)));
}

/** Replaces the content, and says whether that worked. */
export function writeFile(runtime: Runtime, path: string, bytes: Uint8Array): boolean {
  return runtime.host.files.writeAt(pathFromBase(runtime, decodeText(path)), 0, bytes, true) === undefined;
}
