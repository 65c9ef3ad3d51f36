const [NEXT, FINISHED, REPORTS, SIGNAL, STOPPED_AT, FIRST_LANE] = [0, 1, 2, 3, 4, 5];
const IDLE = 2 ** 31 - 1;
/** A chunk should last about this long: short enough to balance, long enough to make claiming free. */
const CHUNK_MILLISECONDS = 0.25;

/** The counters of one job, in shared memory. Each job has its own, so a late lane can do no harm. */
export class Control {
  readonly #counters: Int32Array;
  readonly #count: number;
  readonly #threads: number;

  static bytesFor(threads: number): number {
    return Math.ceil((FIRST_LANE + threads) / 16) * 64;
  }

  constructor(buffer: ArrayBufferLike, offset: number, count: number, threads: number) {
    this.#counters = new Int32Array(buffer, offset, FIRST_LANE + threads);
    this.#count = count;
    this.#threads = threads;
  }

  /** Called once, before any lane sees the job. */
  begin(next: number): void {
    this.#counters.fill(IDLE, STOPPED_AT);
    this.#counters[NEXT] = this.#counters[FINISHED] = next;
  }

  get isExhausted(): boolean {
    return Atomics.load(this.#counters, NEXT) >= this.#count;
  }

  /** Takes up to `size` elements, fewer towards the end so that all threads finish together. */
  claim(thread: number, size: number): [from: number, to: number] | undefined {
    const counters = this.#counters;
    const next = Atomics.load(counters, NEXT);
    if (next >= this.#count) return undefined;
    Atomics.store(counters, FIRST_LANE + thread, next);
    const taken = Math.max(1, Math.min(size, Math.floor((this.#count - next) / (4 * this.#threads))));
    const from = Atomics.add(counters, NEXT, taken);
    if (from < this.#count) {
      Atomics.store(counters, FIRST_LANE + thread, from);
      return [from, Math.min(from + taken, this.#count)];
    }
    this.finish(thread, 0, false);
    return undefined;
  }

  /** A report must have been sent before this is called. */
  finish(thread: number, elements: number, hasReported: boolean): void {
    const counters = this.#counters;
    if (hasReported) Atomics.add(counters, REPORTS, 1);
    Atomics.add(counters, FINISHED, elements);
    Atomics.store(counters, FIRST_LANE + thread, IDLE);
    Atomics.add(counters, SIGNAL, 1);
    if (hasReported || this.isExhausted) Atomics.notify(counters, SIGNAL);
  }

  /** No later chunk is needed. Chunks are claimed in order, so every earlier element already has a thread. */
  stop(from: number): void {
    const counters = this.#counters;
    Atomics.store(counters, NEXT, this.#count);
    for (let lowest = IDLE; from < lowest; ) {
      const found = Atomics.compareExchange(counters, STOPPED_AT, lowest, from);
      lowest = found === lowest ? from : found;
    }
  }

  isStoppedBefore(position: number): boolean {
    return Atomics.load(this.#counters, STOPPED_AT) < position;
  }

  get finished(): number {
    return Atomics.load(this.#counters, FINISHED);
  }

  get reports(): number {
    return Atomics.load(this.#counters, REPORTS);
  }

  get signal(): number {
    return Atomics.load(this.#counters, SIGNAL);
  }

  /** Whether every element before `limit` is done. */
  isDoneBefore(limit: number): boolean {
    if (limit >= this.#count) return this.finished >= this.#count;
    for (let thread = 0; thread < this.#threads; thread++)
      if (Atomics.load(this.#counters, FIRST_LANE + thread) < limit) return false;
    return true;
  }

  waitForChange(signal: number): void {
    Atomics.wait(this.#counters, SIGNAL, signal);
  }
}

export function nextChunkSize(elements: number, milliseconds: number): number {
  const wanted = (elements * CHUNK_MILLISECONDS) / Math.max(milliseconds, 0.001);
  return Math.max(1, Math.floor(Math.min(wanted, elements * 4)));
}
