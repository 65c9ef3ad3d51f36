/** One thread's share of `--max-memory`: its heap, and the plain and shared buffers that it made. */
import { createRequire } from "node:module";
import { MEGABYTE } from "../limits.js";

let collect: (() => void) | undefined;

export function collectGarbage(): void {
  if (!collect) {
    const load = createRequire(import.meta.url);
    (load("node:v8") as typeof import("node:v8")).setFlagsFromString("--expose-gc");
    collect = (load("node:vm") as typeof import("node:vm")).runInNewContext("gc") as () => void;
  }
  collect();
}

/** Less garbage than this is not worth a collection of its own. */
const LEAST_GARBAGE = 96 * MEGABYTE;

/**
 * For a long row of separate runs: gives a function to call between them. Left alone, V8 lets the heap grow to several
 * times what is alive before it collects.
 */
export function heapTrimmer(): () => void {
  const { getHeapStatistics } = createRequire(import.meta.url)("node:v8") as typeof import("node:v8");
  let alive = 0;
  return () => {
    const used = getHeapStatistics().used_heap_size;
    alive = Math.min(alive, used);
    if (used - alive < Math.max(LEAST_GARBAGE, alive)) return;
    collectGarbage();
    alive = getHeapStatistics().used_heap_size;
  };
}

export class MemoryGauge {
  /** What the runtime itself had taken before the program was read. */
  readonly #baseline = process.memoryUsage().heapUsed;
  readonly #collectElsewhere: (() => void) | undefined;
  /** The room at the last measurement, less the buffers made since. */
  #credit = 0;

  /** A shared buffer lives until every thread that has seen it has collected. */
  constructor(collectElsewhere?: () => void) {
    this.#collectElsewhere = collectElsewhere;
  }

  readonly used = (collects: boolean): number => {
    // Dead buffers are freed in the background, which the next collection waits for.
    if (collects) for (let round = 0; round < 2; round++) collectGarbage();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return Math.max(0, heapUsed - this.#baseline) + arrayBuffers;
  };

  readonly hasRoomFor = (bytes: number, limitMegabytes: number): boolean => {
    const limit = limitMegabytes * MEGABYTE;
    if (bytes > limit) return false;
    if (bytes > this.#credit) this.#credit = limit - this.used(false);
    if (bytes > this.#credit) this.#credit = limit - this.used(true);
    if (bytes > this.#credit && this.#collectElsewhere) {
      this.#collectElsewhere();
      this.#credit = limit - this.used(true);
    }
    if (bytes > this.#credit) return false;
    this.#credit -= bytes;
    return true;
  };
}
