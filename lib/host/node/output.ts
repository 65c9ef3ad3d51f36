import { writeFully, writeWithoutBlocking } from "./descriptors.js";
import { delay, sleepForever } from "./sleep.js";

const [LOCK, LENGTH, IS_BROKEN, IS_CLOSED, IS_SHOWING, HEADER_BYTES] = [0, 1, 2, 3, 4, 32];
/** The values of the lock. */
const [FREE, PROGRAM, MAIN] = [0, 1, 2];
const CAPACITY = 64 * 1024;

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

  /** For the program's thread, like `flush`. */
  write(text: string): void {
    const state = this.#state;
    this.#lock();
    let problem = state[LENGTH] + text.length > CAPACITY ? this.#drain() : undefined;
    const start = state[LENGTH];
    if (text.length > CAPACITY) problem ??= this.#send(Buffer.from(text, "latin1"));
    else {
      if (text.length > 24) this.#bytes.write(text, start, "latin1");
      else for (let at = 0; at < text.length; at++) this.#bytes[start + at] = text.charCodeAt(at);
      state[LENGTH] = start + text.length;
    }
    Atomics.store(state, LOCK, FREE);
    if (problem) this.#onBroken(problem);
  }

  flush(): void {
    this.#lock();
    const problem = this.#drain();
    Atomics.store(this.#state, LOCK, FREE);
    if (problem) this.#onBroken(problem);
  }

  /** For the main thread: writes what is waiting, unless someone is at it. Says whether it did. */
  async show(): Promise<boolean> {
    const state = this.#state;
    if (state[IS_SHOWING] || Atomics.compareExchange(state, LOCK, FREE, MAIN) !== FREE) return false;
    // With a copy here, the program can fill the buffer again meanwhile.
    const bytes = Buffer.from(this.#bytes.subarray(0, state[IS_BROKEN] ? 0 : state[LENGTH]));
    state[LENGTH] = 0;
    state[IS_SHOWING] = 1;
    Atomics.store(state, LOCK, FREE);
    Atomics.notify(state, LOCK);
    const problem = await writeWithoutBlocking(1, bytes);
    if (problem) state[IS_BROKEN] = 1;
    Atomics.store(state, IS_SHOWING, 0);
    Atomics.notify(state, IS_SHOWING);
    if (problem) this.#onBroken(problem);
    return true;
  }

  /** For the main thread: the program stops at its next write, and all that it wrote before goes out. */
  async close(): Promise<void> {
    Atomics.store(this.#state, IS_CLOSED, 1);
    while (!(await this.show())) await delay(1);
  }

  /** The program's thread is gone, perhaps with the lock. */
  abandon(): void {
    Atomics.compareExchange(this.#state, LOCK, PROGRAM, FREE);
  }

  #lock(): void {
    const state = this.#state;
    // Finding the lock in its own name, this thread has left it there when its stack ran out.
    while (Atomics.compareExchange(state, LOCK, FREE, PROGRAM) === MAIN) Atomics.wait(state, LOCK, MAIN);
    if (!state[IS_CLOSED]) return;
    Atomics.store(state, LOCK, FREE);
    sleepForever();
  }

  #drain(): string | undefined {
    const problem = this.#send(this.#bytes.subarray(0, this.#state[LENGTH]));
    this.#state[LENGTH] = 0;
    return problem;
  }

  #send(bytes: Uint8Array): string | undefined {
    while (Atomics.load(this.#state, IS_SHOWING)) Atomics.wait(this.#state, IS_SHOWING, 1);
    if (this.#state[IS_BROKEN]) return undefined;
    const problem = writeFully(1, bytes);
    if (problem) this.#state[IS_BROKEN] = 1;
    return problem;
  }
}
