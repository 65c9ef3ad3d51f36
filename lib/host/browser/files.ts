import type { FileSystem } from "../host.js";

const DIRECTORY = "directory";

/** Files that last as long as one run. Reasons for failure are the codes that an operating system would give. */
export class MemoryFiles implements FileSystem {
  readonly separator = "/";
  readonly #entries = new Map<string, Uint8Array | typeof DIRECTORY>([["/", DIRECTORY]]);

  absolute(path: string): string {
    const parts: string[] = [];
    for (const part of path.split("/"))
      if (part === "..") parts.pop();
      else if (part !== "" && part !== ".") parts.push(part);
    return `/${parts.join("/")}`;
  }

  canonical(path: string): string {
    return this.absolute(path);
  }

  describe(path: string): ReturnType<FileSystem["describe"]> {
    const entry = path === "" ? undefined : this.#entries.get(this.absolute(path));
    return entry && (entry === DIRECTORY ? { kind: DIRECTORY, size: 0 } : { kind: "file", size: entry.length });
  }

  read(path: string): Uint8Array | undefined {
    return this.#bytes(path)?.slice();
  }

  readAt(path: string, position: number, count: number): Uint8Array {
    return this.#bytes(path)?.slice(position, position + count) ?? new Uint8Array(0);
  }

  writeAt(path: string, position: number, bytes: Uint8Array, truncates: boolean): string | undefined {
    if (this.describe(path)?.kind === DIRECTORY) return "EISDIR";
    if (!this.#hasParent(path)) return "ENOENT";
    if (truncates || !this.#bytes(path)) this.#entries.set(this.absolute(path), new Uint8Array(0));
    this.resize(path, Math.max(this.#bytes(path)?.length ?? 0, position + bytes.length));
    this.#bytes(path)?.set(bytes, position);
    return undefined;
  }

  resize(path: string, size: number): string | undefined {
    const old = this.#bytes(path);
    if (!old) return "ENOENT";
    // Room to spare keeps a file that grows by small writes from being copied each time.
    const fits = size <= old.buffer.byteLength;
    const bytes = new Uint8Array(fits ? old.buffer : new ArrayBuffer(Math.max(size, old.length * 2)), 0, size);
    if (fits) bytes.fill(0, old.length);
    else bytes.set(old);
    this.#entries.set(this.absolute(path), bytes);
    return undefined;
  }

  remove(path: string): string | undefined {
    return this.#bytes(path) && this.#entries.delete(this.absolute(path)) ? undefined : "ENOENT";
  }

  rename(from: string, to: string): string | undefined {
    const [source, target] = [this.absolute(from), this.absolute(to)];
    if (!this.describe(from) || !this.#hasParent(to)) return "ENOENT";
    if (this.describe(to)?.kind === DIRECTORY || target.startsWith(`${source}/`)) return "EINVAL";
    for (const [path, entry] of [...this.#entries]) {
      if (path !== source && !path.startsWith(`${source}/`)) continue;
      this.#entries.delete(path);
      this.#entries.set(target + path.slice(source.length), entry);
    }
    return undefined;
  }

  makeDirectory(path: string, withParents: boolean): string | undefined {
    const kind = this.describe(path)?.kind;
    if (kind) return kind === DIRECTORY && withParents ? undefined : "EEXIST";
    if (withParents) this.makeDirectory(this.absolute(`${path}/..`), true);
    if (!this.#hasParent(path)) return "ENOENT";
    this.#entries.set(this.absolute(path), DIRECTORY);
    return undefined;
  }

  list(path: string): string[] {
    const directory = this.absolute(path);
    return [...this.#entries.keys()]
      .filter((each) => each !== "/" && this.absolute(`${each}/..`) === directory)
      .map((each) => each.slice(each.lastIndexOf("/") + 1))
      .sort();
  }

  removeDirectory(path: string): string | undefined {
    const kind = this.describe(path)?.kind;
    if (kind !== DIRECTORY) return kind ? "ENOTDIR" : "ENOENT";
    if (this.list(path).length > 0) return "ENOTEMPTY";
    if (this.absolute(path) === "/") return "EBUSY";
    this.#entries.delete(this.absolute(path));
    return undefined;
  }

  #bytes(path: string): Uint8Array | undefined {
    const entry = this.#entries.get(this.absolute(path));
    return entry === DIRECTORY ? undefined : entry;
  }

  #hasParent(path: string): boolean {
    return this.describe(`${path}/..`)?.kind === DIRECTORY;
  }
}
