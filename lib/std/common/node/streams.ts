/** The main thread's end of a stream: a file, a pipe, a socket or an HTTP body. */
import type { FileHandle } from "node:fs/promises";
import type { Readable, Writable } from "node:stream";
import { ignore, type Operations, type Resource, type Resources } from "./resources.js";
import { anyEvent, within } from "./waiting.js";

/** Below the size at which V8 maps pages for each string. */
const READ_BYTES = 64 * 1024;
/** How long a closed connection still listens, so that unread input does not reset what it sent. */
const LINGER_MILLISECONDS = 2000;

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

export class FileChannel extends Channel {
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

export const OPERATIONS: Operations = {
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
