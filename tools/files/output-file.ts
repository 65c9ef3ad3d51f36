/** A file that an option names. It may be new, empty or of the kind to be written: nothing else is replaced. */
import {
  accessSync,
  appendFileSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  readSync,
  statSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { getSystemErrorMap } from "node:util";
import { UsageError } from "../options/flag.js";
import type { FileKind } from "./kinds.js";
import { destinationOf, isReadOnly, replaceFile } from "./replace.js";

const HEAD_BYTES = 4096;
const SOURCE = /(\.loft|[/\\]loft\.toml)$/i;
/** These lead to whatever the shell opened, which is not ours to replace. */
const DESCRIPTOR = /^\/(dev\/(stdout|stderr|fd\/\d+)|proc\/[^/]+\/fd\/\d+)$/;

/** Runs `action`, and words an error of the system for the user. */
export function writing<T>(shown: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code, errno } = error as NodeJS.ErrnoException;
    if (errno === undefined) throw error;
    throw new UsageError(`cannot write '${shown}' (${code}): ${getSystemErrorMap().get(errno)?.[1] ?? "it failed"}`);
  }
}

export function isOfKind(path: string, { signature }: FileKind): boolean {
  const head = Buffer.alloc(HEAD_BYTES);
  const descriptor = openSync(path, "r");
  try {
    return signature?.test(head.toString("latin1", 0, readSync(descriptor, head))) ?? false;
  } finally {
    closeSync(descriptor);
  }
}

function nearestExisting(path: string): string {
  return existsSync(path) ? path : nearestExisting(dirname(path));
}

export class OutputFile {
  /** As the user wrote it. */
  readonly shown: string;
  readonly #path: string;
  readonly #kind: FileKind;

  /** Refuses at once what `write` would refuse, so make it before the work starts. */
  constructor(shown: string, kind: FileKind, directory = ".") {
    this.shown = shown;
    this.#path = resolve(directory, shown);
    this.#kind = kind;
    writing(shown, () => this.#isStream() || this.#check());
  }

  write(content: string | Uint8Array): void {
    const bytes = typeof content === "string" ? Buffer.from(content) : content;
    const { makesFolders, isExecutable } = this.#kind;
    writing(this.shown, () => {
      if (this.#isStream()) return appendFileSync(this.#path, bytes);
      // The program may have put something there in the meantime.
      this.#check();
      if (makesFolders) mkdirSync(dirname(this.#path), { recursive: true });
      replaceFile(this.#path, bytes, { isExecutable });
    });
  }

  #isStream(): boolean {
    const found = statSync(this.#path, { throwIfNoEntry: false });
    return found !== undefined && (found.isCharacterDevice() || found.isFIFO() || DESCRIPTOR.test(this.#path));
  }

  #check(): void {
    const path = destinationOf(this.#path);
    const found = statSync(path, { throwIfNoEntry: false });
    const { name, signature, makesFolders } = this.#kind;
    if (!found) return accessSync(makesFolders ? nearestExisting(path) : dirname(path), constants.W_OK);
    if (!found.isFile()) this.#refuse(found.isDirectory() ? "it is a directory" : "it is not a file");
    if (SOURCE.test(path) || SOURCE.test(this.#path)) this.#refuse("that would overwrite a source file");
    if (found.size > 0 && !isOfKind(path, this.#kind)) {
      const other = signature ? `, and is not ${name}` : "";
      throw new UsageError(`'${this.shown}' exists already${other}; remove it first, or choose another name`);
    }
    if (isReadOnly(path)) this.#refuse("it is read-only");
  }

  #refuse(reason: string): never {
    throw new UsageError(`cannot write '${this.shown}': ${reason}`);
  }
}
