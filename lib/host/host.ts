import type { LanePool } from "../par/pool.js";

export type FileKind = "file" | "directory";

/** Paths are relative to the host's working directory. A change that fails gives the reason; success gives undefined. */
export interface FileSystem {
  readonly separator: string;
  absolute(path: string): string;
  /** The one name that every route to a file has. */
  canonical(path: string): string;
  describe(path: string): { readonly kind: FileKind; readonly size: number } | undefined;
  /** Undefined when the file cannot be read. */
  read(path: string): Uint8Array | undefined;
  readAt(path: string, position: number, count: number): Uint8Array;
  /** Creates the file if need be; `truncates` empties it first. */
  writeAt(path: string, position: number, bytes: Uint8Array, truncates: boolean): string | undefined;
  resize(path: string, size: number): string | undefined;
  remove(path: string): string | undefined;
  rename(from: string, to: string): string | undefined;
  makeDirectory(path: string, withParents: boolean): string | undefined;
  list(path: string): string[];
}

/** All that the engine knows of the world outside it. */
export interface Host {
  /** The program's output, as a string of UTF-8 bytes. */
  write(bytes: string): void;
  /** Messages for the user, after any output written so far. */
  writeError(message: string): void;
  readonly files: FileSystem;
  readonly environment: Readonly<Record<string, string | undefined>>;
  readonly homeDirectory: string;
  readonly executable: string;
  /** The Loft source of a library that ships with the runtime. */
  builtInLibrary(name: string): string | undefined;
  /** Milliseconds since 1970. */
  now(): number;
  /** Milliseconds on a clock that never goes back. */
  elapsed(): number;
  /** SHA-256, or with a key its HMAC. */
  sha256(data: Uint8Array, key?: Uint8Array): Uint8Array;
  /** Asks a service on the host's own thread, and waits for its answer. Absent where there are no services. */
  call?(service: string, request: unknown): unknown;
  /** Like `call`, without waiting. Requests arrive in order. */
  post?(service: string, request: unknown): void;
  /** Absent where `par` has to run on one thread. */
  readonly lanes?: LanePool;
  /** V8 does not count shared memory when it decides to collect, so the host does. */
  noteSharedMemory?(bytes: number): void;
}
