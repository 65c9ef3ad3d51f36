import { bytesToText, textToBytes } from "../../runtime/text.js";
import type { Runtime } from "../common/native.js";
import { type Answer, ask } from "../common/remote.js";
import { type Device, type Positions, Stream, StreamError } from "../common/stream.js";

const MEMORY_READ_AHEAD = 1024;
const MAX_MEMORY_BYTES = 2 ** 31 - 1;
const FILE_BUFFER = 64 * 1024;

/** The bytes past the length are always zero. */
export class MemoryDevice implements Device, Positions {
  readonly positions: Positions = this;
  readonly #runtime: Runtime;
  position = 0;
  #bytes = new Uint8Array(0);
  #length = 0;

  constructor(runtime: Runtime, content: string) {
    this.#runtime = runtime;
    this.write(content);
    this.position = 0;
  }

  get capacity(): number {
    return this.#bytes.length;
  }

  reserve(capacity: number): void {
    if (capacity <= this.capacity) return;
    if (capacity > MAX_MEMORY_BYTES) throw new StreamError(`a buffer cannot hold ${capacity} bytes`);
    const size = Math.min(Math.max(capacity, this.capacity * 2, 64), MAX_MEMORY_BYTES);
    this.#runtime.reserve(size, false);
    const larger = new Uint8Array(size);
    larger.set(this.#bytes);
    this.#bytes = larger;
  }

  contents(): string {
    return bytesToText(this.#bytes.subarray(0, this.#length));
  }

  length(): number {
    return this.#length;
  }

  resize(length: number): void {
    this.reserve(length);
    this.#bytes.fill(0, length, this.#length);
    this.#length = length;
  }

  read(): string {
    const bytes = this.#bytes.subarray(this.position, Math.min(this.position + MEMORY_READ_AHEAD, this.#length));
    this.position += bytes.length;
    return bytesToText(bytes);
  }

  write(bytes: string): void {
    const end = this.position + bytes.length;
    if (end > this.#length) this.resize(end);
    this.#bytes.set(textToBytes(bytes), this.position);
    this.position = end;
  }
}

/** A file, pipe, socket or HTTP body that the host holds open. */
export interface RemoteDevice extends Device {
  readonly handle: number;
}

function newOpenWriters(runtime: Runtime): Set<Stream> {
  const writers = new Set<Stream>();
  runtime.atEnd(() => {
    for (const writer of writers) {
      try {
        // A loss that the program has been told of is not reported again.
        if (writer.error === "") writer.flush();
      } catch (error) {
        if (!(error instanceof StreamError)) throw error;
        runtime.host.writeError(`error: cannot write to a file that was left open: ${error.message}\n`);
        runtime.exitCode ||= 1;
      }
    }
  });
  return writers;
}

/** The stream for the answer of an operation that opens one. */
export function remoteStream(runtime: Runtime, opened: Answer): Stream {
  if (opened.error !== undefined) return new Stream({}, opened.error);
  const handle = opened.handle as number;
  const perform = (operation: string, ...args: unknown[]): Answer => {
    const answer = ask(runtime, operation, handle, ...args);
    if (answer.error !== undefined) throw new StreamError(answer.error);
    return answer;
  };
  const place: Positions = {
    position: (opened.position as number | undefined) ?? 0,
    length: () => perform("stream.length").length as number,
    resize: (length) => void perform("stream.resize", length),
  };
  const read = (timeout: number): string => {
    const bytes = perform("stream.read", timeout, place.position).bytes as string;
    place.position += bytes.length;
    return bytes;
  };
  const write = (bytes: string, timeout: number): void => {
    perform("stream.write", bytes, timeout, place.position);
    place.position += bytes.length;
  };
  const writers = opened.isBuffered ? runtime.state(newOpenWriters) : undefined;
  const device: RemoteDevice = {
    handle,
    read: opened.reads ? read : undefined,
    write: opened.writes ? write : undefined,
    positions: opened.position === undefined ? undefined : place,
    bufferSize: writers ? FILE_BUFFER : 0,
    close() {
      writers?.delete(stream);
      perform("resource.close");
    },
  };
  const stream = new Stream(device);
  stream.timeout = (opened.timeout as number | undefined) ?? 0;
  writers?.add(stream);
  return stream;
}

/** Goes through `print`, so the two stay in order. */
export function outputDevice(runtime: Runtime): Device {
  return { write: (text) => runtime.perform({ kind: "print", text }), flush: () => runtime.host.writeError("") };
}

export function errorDevice({ host }: Runtime): Device {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  return { write: (bytes) => host.writeError(decoder.decode(textToBytes(bytes), { stream: true })) };
}

/** One stream that fails does not keep the others from their turn. */
function onAll(streams: readonly Stream[], act: (stream: Stream) => void): void {
  const errors = streams.flatMap((stream) => {
    try {
      act(stream);
      return [];
    } catch (error) {
      return [error];
    }
  });
  if (errors.length > 0) throw errors[0];
}

export function chainDevice(inputs: readonly Stream[]): Device {
  let current = 0;
  return {
    read() {
      for (; current < inputs.length; current++) {
        const bytes = inputs[current].readSome(Number.POSITIVE_INFINITY);
        if (bytes !== "") return bytes;
      }
      return "";
    },
    close: () => onAll(inputs, (input) => input.close()),
  };
}

export function multiDevice(outputs: readonly Stream[]): Device {
  return {
    write: (bytes) => onAll(outputs, (output) => output.write(bytes)),
    flush: () => onAll(outputs, (output) => output.flush()),
    close: () => onAll(outputs, (output) => output.close()),
  };
}
