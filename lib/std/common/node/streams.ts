import { closeSync, constants, openSync } from "node:fs";
import { type FileHandle, open, stat } from "node:fs/promises";
import { Socket } from "node:net";
import type { Readable, Writable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { isatty, ReadStream } from "node:tty";
import { decodeText } from "../../../runtime/text.js";
import { ignore, type Operations, type Resource, type Resources } from "./resources.js";
import { anyEvent, within } from "./waiting.js";

/** Below the size at which V8 maps pages for each string. */
const READ_BYTES = 64 * 1024;
/** How long a closed connection still listens, so that unread input does not reset what it sent. */
const LINGER_MILLISECONDS = 2000;
const RETRY_MILLISECONDS = 20;
const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_TRUNC, O_APPEND, O_NONBLOCK } = constants;
const FLAGS = {
  Read: O_RDONLY,
  Write: O_WRONLY | O_CREAT | O_TRUNC,
  Append: O_WRONLY | O_CREAT | O_APPEND,
  ReadWrite: O_RDWR | O_CREAT,
};

/** What a program needs to make a `Stream`. Only a regular file has a position. */
export interface Opened {
  readonly handle: number;
  readonly reads: boolean;
  readonly writes: boolean;
  readonly isBuffered?: boolean;
  readonly position?: number;
}

abstract class Channel implements Resource {
  static readonly noun: string = "stream";
  /** Empty at the end. */
  abstract read(timeout: number, position: number): Promise<string>;
  abstract write(bytes: Buffer, timeout: number, position: number): Promise<void>;
  abstract close(): unknown;
}

class FileChannel extends Channel {
  static override readonly noun = "file";
  readonly file: FileHandle;
  readonly #hasPositions: boolean;
  #scratch: Buffer | undefined;

  constructor(file: FileHandle, hasPositions: boolean) {
    super();
    this.file = file;
    this.#hasPositions = hasPositions;
  }

  override async read(_timeout: number, position: number): Promise<string> {
    this.#scratch ??= Buffer.allocUnsafe(READ_BYTES);
    const { bytesRead } = await this.file.read(this.#scratch, 0, READ_BYTES, this.#hasPositions ? position : null);
    return this.#scratch.toString("latin1", 0, bytesRead);
  }

  override async write(bytes: Buffer, _timeout: number, position: number): Promise<void> {
    for (let done = 0; done < bytes.length; ) {
      const at = this.#hasPositions ? position + done : null;
      done += (await this.file.write(bytes, done, bytes.length - done, at)).bytesWritten;
    }
  }

  override close(): Promise<void> {
    return this.file.close();
  }
}

/** Node's streams. Input is read only as fast as the program takes it, and a write waits until it has gone out. */
export class PipeChannel extends Channel {
  readonly #input: Readable | undefined;
  readonly #output: Writable | undefined;
  #failure: Error | undefined;

  constructor(input: Readable | undefined, output: Writable | undefined) {
    super();
    this.#input = input;
    this.#output = output;
    for (const end of new Set([input, output])) end?.on("error", (error: Error) => (this.#failure ??= error));
    // Without a listener that stays, the stream would start flowing between two reads.
    input?.on("readable", ignore);
  }

  register(resources: Resources): Opened {
    return { handle: resources.add(this), reads: this.#input !== undefined, writes: this.#output !== undefined };
  }

  override async read(timeout: number): Promise<string> {
    const input = this.#input as Readable;
    for (;;) {
      const chunk: Buffer | null = input.read();
      if (chunk) return chunk.toString("latin1");
      if (input.readableEnded) return "";
      if (this.#failure || input.destroyed)
        throw this.#failure ?? input.errored ?? new Error("the connection was closed");
      await anyEvent(input, ["readable", "end", "error", "close"], timeout);
    }
  }

  override async write(bytes: Buffer, timeout: number): Promise<void> {
    const output = this.#output as Writable;
    const closed = (): Error => this.#failure ?? new Error("the connection was closed");
    if (output.destroyed) throw closed();
    if (output.writableEnded) throw new Error("the stream was shut down for writing");
    let onClose = ignore;
    const sent = new Promise<void>((resolve, reject) => {
      output.once("close", (onClose = () => reject(closed())));
      output.write(bytes, (error) => (error ? reject(error) : resolve()));
    });
    await within(timeout, sent, () => output.destroy()).finally(() => output.off("close", onClose));
  }

  override close(): void {
    const [input, output] = [this.#input, this.#output];
    output?.end();
    if (!input || !output) return void input?.destroy();
    input.off("readable", ignore).resume();
    const linger = setTimeout(() => input.destroy(), LINGER_MILLISECONDS).unref();
    input.once("close", () => clearTimeout(linger));
  }
}

/** Waits for a reader if it is to be written. */
async function openNamedPipe(path: string, mode: keyof typeof FLAGS): Promise<PipeChannel> {
  const [readable, writable] = [mode === "Read" || mode === "ReadWrite", mode !== "Read"];
  for (;;) {
    try {
      const pipe = new Socket({ fd: openSync(path, FLAGS[mode] | O_NONBLOCK), readable, writable });
      return new PipeChannel(readable ? pipe : undefined, writable ? pipe : undefined);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ENXIO") throw error;
      await sleep(RETRY_MILLISECONDS);
    }
  }
}

/** Read as a file, a pipe or terminal would block a thread of Node's pool, and the process could then not exit. */
async function openIfBlocking(path: string, mode: keyof typeof FLAGS): Promise<PipeChannel | undefined> {
  const stats = await stat(path).catch(ignore);
  if (stats?.isFIFO()) return openNamedPipe(path, mode);
  if (mode !== "Read" || !stats?.isCharacterDevice()) return undefined;
  const descriptor = openSync(path, O_RDONLY);
  return isatty(descriptor) ? new PipeChannel(new ReadStream(descriptor), undefined) : void closeSync(descriptor);
}

async function openFile(resources: Resources, path: string, mode: keyof typeof FLAGS): Promise<Opened> {
  const pipe = await openIfBlocking(decodeText(path), mode);
  if (pipe) return pipe.register(resources);
  const file = await open(decodeText(path), FLAGS[mode]);
  const stats = await file.stat();
  if (stats.isDirectory()) {
    await file.close();
    throw new Error(`EISDIR: '${decodeText(path)}' is a directory`);
  }
  // Another writer may move the end of a file that is appended to.
  const hasPositions = stats.isFile() && mode !== "Append";
  return {
    handle: resources.add(new FileChannel(file, hasPositions)),
    reads: mode === "Read" || mode === "ReadWrite",
    writes: mode !== "Read",
    isBuffered: mode !== "Read",
    position: hasPositions ? 0 : undefined,
  };
}

export const OPERATIONS: Operations = {
  open: openFile,
  stdin: (resources) => new PipeChannel(process.stdin, undefined).register(resources),
  read: async (resources, handle: number, timeout: number, position: number) => ({
    bytes: await resources.get(handle, Channel).read(timeout, position),
  }),
  write: (resources, handle: number, bytes: string, timeout: number, position: number) =>
    resources.get(handle, Channel).write(Buffer.from(bytes, "latin1"), timeout, position),
  length: async (resources, handle: number) => ({
    length: (await resources.get(handle, FileChannel).file.stat()).size,
  }),
  resize: (resources, handle: number, length: number) => resources.get(handle, FileChannel).file.truncate(length),
};
