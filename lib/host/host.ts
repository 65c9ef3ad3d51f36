import type { Interrupter, LanePool } from "../par/pool.js";
import type { Ciphers } from "./ciphers.js";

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
  /** Only an empty one. A file system without this cannot. */
  removeDirectory?(path: string): string | undefined;
  // A file system without the following has no permissions, links, times or disk.
  isReadable?(path: string): boolean;
  isLink?(path: string): boolean;
  /** Milliseconds since 1970. */
  modifiedAt?(path: string): number | undefined;
  /** Waits until what was written is on the disk. */
  sync?(path: string): string | undefined;
}

export interface Rotation {
  /** 0 for no limit. */
  readonly maxBytes: number;
  readonly isDaily: boolean;
  /** With the live one. */
  readonly maxFiles: number;
}

/** A file that only grows, until it is moved aside for a new one. */
export interface AppendOnlyFile {
  /** Creates the file and its directory. Gives the reason if it cannot. */
  open(time: number): string | undefined;
  /** The text is with the operating system when this returns, or else it gives the reason. */
  append(text: string, time: number, rotation: Rotation): string | undefined;
  close(): void;
}

/** A program that the host may stop at any instruction, for a signal or a limit. It never runs on. */
export interface Stoppable {
  /** The report of a failure at the place where the program is now. */
  describe?(message: string): string | undefined;
  /** Effects of `par` workers that may still be waiting for their turn, as plain data. Asked on every thread. */
  held?(): readonly unknown[];
  /** Writes out what would be lost, given what all threads held. Must not `call` a service. */
  save?(held: readonly unknown[]): void;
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
  /** Absent where files do not outlast the run. */
  readonly temporaryDirectory?: string;
  readonly executable: string;
  /** The Loft source of a library that ships with the runtime. */
  builtInLibrary(name: string): string | undefined;
  /** Milliseconds since 1970. */
  now(): number;
  /** Milliseconds on a clock that never goes back. */
  elapsed(): number;
  /** SHA-256, or with a key its HMAC. */
  sha256(data: Uint8Array, key?: Uint8Array): Uint8Array;
  /** Absent where the platform has none that answers at once. */
  ciphers?(): Ciphers;
  /** Asks a service on the main thread, and waits for its answer. Absent where there are no services. */
  call?(service: string, request: unknown): unknown;
  /** Like `call`, without waiting. Requests arrive in order. */
  post?(service: string, request: unknown): void;
  /** Absent where there are no real files. */
  appendOnlyFile?(path: string): AppendOnlyFile;
  /** [0] changes a few times a second, and is far cheaper to read than a clock. */
  readonly pulse?: Int32Array;
  /** A later member replaces an earlier one of the same name. */
  onStop?(program: Stoppable): void;
  /** Whether `bytes` more would stay within the limit, after collecting garbage if need be. */
  hasRoomFor?(bytes: number, limitMegabytes: number): boolean;
  /** This thread helps with the `par` loops of another. */
  readonly isLane?: boolean;
  /** Absent where `par` has to run on one thread. */
  readonly lanes?: LanePool;
  /** Absent where a busy thread cannot be reached. */
  readonly interrupter?: Interrupter;
  /** V8 does not count shared memory when it decides to collect, so the host does. */
  noteSharedMemory?(bytes: number): void;
}
