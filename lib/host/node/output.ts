import { writeSync } from "node:fs";

const [LOCK, LENGTH, IS_BROKEN, HEADER_BYTES] = [0, 1, 2, 16];
const CAPACITY = 64 * 1024;
const pause = new Int32Array(new SharedArrayBuffer(4));

/** Writes everything, waiting while a pipe is full. Gives the error code if the stream cannot take it. */
export function writeFully(descriptor: number, bytes: Uint8Array): string | undefined {
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== "EAGAIN" && code !== "EINTR") return code ?? "EIO";
      Atomics.wait(pause, 0, 0, 1);
    }
  }
  return undefined;
}

/**
 * Standard output, buffered in memory that the program's thread and the main thread share. So the
 * main thread can show it promptly while the program computes, and save it if the program dies.
 */
export class SharedOutput {
  readonly memory: SharedArrayBuffer;
  readonly #state: Int32Array;
  readonly #bytes: Buffer;
  readonly #onBroken: (code: string) => void;

  constructor(onBroken: (code: string) => void, memory = new SharedArrayBuffer(HEADER_BYTES + CAPACITY)) {
    this.memory = memory;
    this.#state = new Int32Array(memory, 0, HEADER_BYTES / 4);
    this.#bytes = Buffer.from(memory, HEADER_BYTES);
    this.#onBroken = onBroken;
  }

  write(text: string): void {
    const state = this.#state;
    while (Atomics.compareExchange(state, LOCK, 0, 1) !== 0) Atomics.wait(state, LOCK, 1, 1);
    let problem = state[LENGTH] + text.length > CAPACITY ? this.#drain() : undefined;
    const start = state[LENGTH];
    if (text.length > CAPACITY) problem ??= this.#send(Buffer.from(text, "latin1"));
    else {
      if (text.length > 24) this.#bytes.write(text, start, "latin1");
      else for (let at = 0; at < text.length; at++) this.#bytes[start + at] = text.charCodeAt(at);
      state[LENGTH] = start + text.length;
    }
    Atomics.store(state, LOCK, 0);
    if (problem) this.#onBroken(problem);
  }

  /** Waits at most `patience` milliseconds for the other thread, which may be stuck on a full pipe. */
  flush(patience = Number.POSITIVE_INFINITY): void {
    const state = this.#state;
    for (let waited = 0; Atomics.compareExchange(state, LOCK, 0, 1) !== 0; waited++) {
      if (waited >= patience) return;
      Atomics.wait(state, LOCK, 1, 1);
    }
    const problem = this.#drain();
    Atomics.store(state, LOCK, 0);
    if (problem) this.#onBroken(problem);
  }

  /** For when the other thread is gone, perhaps with the lock. */
  flushAbandoned(): void {
    Atomics.store(this.#state, LOCK, 0);
    this.flush();
  }

  #drain(): string | undefined {
    const length = this.#state[LENGTH];
    this.#state[LENGTH] = 0;
    return this.#send(this.#bytes.subarray(0, length));
  }

  #send(bytes: Uint8Array): string | undefined {
    if (this.#state[IS_BROKEN]) return undefined;
    const problem = writeFully(1, bytes);
    if (problem) this.#state[IS_BROKEN] = 1;
    return problem;
  }
}
