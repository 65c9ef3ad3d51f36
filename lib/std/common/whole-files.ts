/** Reads and writes a file at once, for the natives of upstream's packages. */
import { decodeText } from "../../runtime/text.js";
import { pathFromBase } from "./paths.js";
import type { Runtime } from "./runtime.js";

export function readFile(runtime: Runtime, path: string): Uint8Array | undefined {
  return runtime.host.files.read(pathFromBase(runtime, decodeText(path)));
}

/** Replaces the content, and says whether that worked. */
export function writeFile(runtime: Runtime, path: string, bytes: Uint8Array): boolean {
  return runtime.host.files.writeAt(pathFromBase(runtime, decodeText(path)), 0, bytes, true) === undefined;
}
