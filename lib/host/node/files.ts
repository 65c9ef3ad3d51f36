import * as fs from "node:fs";
import * as paths from "node:path";
import type { FileSystem } from "../host.js";

function attempt(change: () => unknown): string | undefined {
  try {
    change();
    return undefined;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code ?? String(error);
  }
}

function orElse<T>(read: () => T, fallback: T): T {
  try {
    return read();
  } catch {
    return fallback;
  }
}

interface OpenFile {
  readonly path: string;
  readonly writes: boolean;
  readonly descriptor: number;
  /** Asked once, when it first matters. */
  hasPositions?: boolean;
}

/** A pipe or terminal, such as /dev/stdout, has none. */
function hasPositions(file: OpenFile): boolean {
  return (file.hasPositions ??= fs.fstatSync(file.descriptor).isFile());
}

export class NodeFiles implements FileSystem {
  readonly separator = paths.sep;
  readonly #directory: string;
  /** The file last read or written in pieces stays open, since the next piece usually follows. */
  #open: OpenFile | undefined;

  constructor(directory: string) {
    this.#directory = directory;
  }

  absolute(path: string): string {
    return paths.resolve(this.#directory, path);
  }

  canonical(path: string): string {
    return orElse(() => fs.realpathSync(this.absolute(path)), this.absolute(path));
  }

  describe(path: string): ReturnType<FileSystem["describe"]> {
    const stats =
      path === "" ? undefined : orElse(() => fs.statSync(this.absolute(path), { throwIfNoEntry: false }), undefined);
    return stats && { kind: stats.isDirectory() ? "directory" : "file", size: stats.size };
  }

  read(path: string): Uint8Array | undefined {
    return orElse(() => fs.readFileSync(this.absolute(path)), undefined);
  }

  readAt(path: string, position: number, count: number): Uint8Array {
    return orElse(() => {
      const descriptor = this.#descriptor(path, false);
      const bytes = new Uint8Array(
        count <= 65536 ? count : Math.max(0, Math.min(count, fs.fstatSync(descriptor).size - position)),
      );
      return bytes.subarray(0, fs.readSync(descriptor, bytes, 0, bytes.length, position));
    }, new Uint8Array(0));
  }

  writeAt(path: string, position: number, bytes: Uint8Array, truncates: boolean): string | undefined {
    return attempt(() => {
      if (truncates) this.close();
      const descriptor = this.#descriptor(path, true, truncates);
      const isSeekable = (truncates && position === 0) || hasPositions(this.#open as OpenFile);
      for (let done = 0; done < bytes.length; ) {
        done += fs.writeSync(
          descriptor,
          bytes,
          done,
          bytes.length - done,
          isSeekable && (position > 0 || !truncates) ? position + done : null,
        );
      }
    });
  }

  resize(path: string, size: number): string | undefined {
    return attempt(() => fs.truncateSync(this.absolute(path), size));
  }

  remove(path: string): string | undefined {
    this.close();
    return attempt(() => fs.unlinkSync(this.absolute(path)));
  }

  rename(from: string, to: string): string | undefined {
    this.close();
    return attempt(() => fs.renameSync(this.absolute(from), this.absolute(to)));
  }

  makeDirectory(path: string, withParents: boolean): string | undefined {
    return attempt(() => fs.mkdirSync(this.absolute(path), { recursive: withParents }));
  }

  list(path: string): string[] {
    return orElse(() => fs.readdirSync(this.absolute(path)).sort(), []);
  }

  removeDirectory(path: string): string | undefined {
    return attempt(() => fs.rmdirSync(this.absolute(path)));
  }

  isReadable(path: string): boolean {
    return !attempt(() => fs.accessSync(this.absolute(path), fs.constants.R_OK));
  }

  isLink(path: string): boolean {
    return orElse(() => fs.lstatSync(this.absolute(path)).isSymbolicLink(), false);
  }

  modifiedAt(path: string): number | undefined {
    return orElse(() => fs.statSync(this.absolute(path)).mtimeMs, undefined);
  }

  sync(path: string): string | undefined {
    return attempt(() => fs.fsyncSync(this.#descriptor(path, this.#open?.path === path && this.#open.writes)));
  }

  close(): void {
    if (this.#open) fs.closeSync(this.#open.descriptor);
    this.#open = undefined;
  }

  #descriptor(path: string, writes: boolean, truncates = false): number {
    if (this.#open?.path !== path || this.#open.writes !== writes) {
      this.close();
      const { O_RDONLY, O_WRONLY, O_CREAT, O_TRUNC } = fs.constants;
      const toWrite = O_WRONLY | O_CREAT | (truncates ? O_TRUNC : 0);
      const flags = writes ? toWrite : O_RDONLY;
      this.#open = { path, writes, descriptor: fs.openSync(this.absolute(path), flags) };
    }
    return this.#open.descriptor;
  }
}
