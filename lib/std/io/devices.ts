/** The streams that need no main thread: buffers, the program's own output, and streams made of others. */
import { bytesToText, textToBytes } from "../../runtime/text.js";
import type { Runtime } from "../common/runtime.js";
import { type Device, type Positions, type Stream, StreamError } from "../common/stream.js";

const MEMORY_READ_AHEAD = 1024;
const MAX_MEMORY_BYTES = 2 ** 31 - 1;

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
