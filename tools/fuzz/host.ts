import { nodeHost } from "../../lib/engine/entries/node-tools.js";
import type { FileSystem, Host } from "../../lib/engine/entries/tools.js";

const READ_ONLY = (): string => "the file system is read-only";
const real = nodeHost({ write: () => undefined, writeError: () => undefined });
const libraries = new Map<string, string | undefined>();

/** A host that reaches nothing outside the process, so that no input can do harm. It holds files by their last name. */
export class SealedHost implements Host {
  output = "";
  messages = "";
  readonly environment = {};
  readonly homeDirectory = "/";
  readonly executable = "loft-jit";
  readonly files: FileSystem;
  readonly now = real.now;
  readonly elapsed = real.elapsed;
  readonly sha256 = real.sha256;

  constructor(contents: ReadonlyMap<string, Uint8Array> = new Map()) {
    const read = (path: string): Uint8Array | undefined => contents.get(path.slice(path.lastIndexOf("/") + 1));
    const absolute = (path: string): string => (path.startsWith("/") ? path : `/${path}`);
    this.files = {
      separator: "/",
      absolute,
      canonical: absolute,
      describe: (path) => read(path) && { kind: "file", size: read(path)?.length ?? 0 },
      read,
      readAt: (path, position, count) => read(path)?.subarray(position, position + count) ?? new Uint8Array(),
      writeAt: READ_ONLY,
      resize: READ_ONLY,
      remove: READ_ONLY,
      rename: READ_ONLY,
      makeDirectory: READ_ONLY,
      list: () => [],
    };
  }

  write(bytes: string): void {
    this.output += bytes;
  }

  writeError(message: string): void {
    this.messages += message;
  }

  builtInLibrary(name: string): string | undefined {
    if (!libraries.has(name)) libraries.set(name, real.builtInLibrary(name));
    return libraries.get(name);
  }
}
