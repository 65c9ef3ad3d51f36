/** The main thread's part in limiting memory. */
import { totalmem } from "node:os";
import { MEGABYTE, memoryLimitMessage } from "../limits.js";
import type { Inspection } from "./inspection.js";
import { delay } from "./sleep.js";

const WATCH_MILLISECONDS = 10;
/** Collecting for the watch takes at most one part of the time in this many. */
const COLLECTING_SHARE = 5;

/**
 * V8's own limit for a thread's heap, which by itself stops at about 4 GB on any machine. Under `--max-memory` it
 * is only a backstop, and well out of the way: one large allocation past it would abort the process.
 */
export function heapMegabytes(maxMemory: number | undefined): number {
  const available = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  return Math.max(Math.floor(available / 2 / MEGABYTE), maxMemory === undefined ? 256 : 2 * maxMemory + 2048);
}

/** For when V8 itself has ended a thread. Node's flag, if it is given, wins over the limit that we ask for. */
export function heapLimitMessage(maxMemory: number | undefined): string {
  const flags = `${process.execArgv.join(" ")} ${process.env.NODE_OPTIONS}`;
  const given = /--max.old.space.size[= ](\d+)/.exec(flags)?.[1];
  if (given) return `out of memory: the heap limit of ${given} MB was reached (Node's --max-old-space-size)`;
  if (maxMemory !== undefined) return memoryLimitMessage(maxMemory);
  return `out of memory: the heap limit of ${heapMegabytes(undefined)} MB was reached (--max-memory sets another)`;
}

/** Settles when all threads together hold more than the limit, after they have collected their garbage. */
export async function memoryRunsOut(inspection: Inspection, megabytes: number): Promise<void> {
  const limit = megabytes * MEGABYTE;
  const isOver = async (collects: boolean): Promise<boolean> =>
    (await inspection.ask("memory", collects)).reduce((total, bytes) => total + bytes, 0) > limit;
  let [restsUntil, sizeAtRest] = [0, 0];
  for (;;) {
    await delay(WATCH_MILLISECONDS);
    const [size, start] = [process.memoryUsage.rss(), performance.now()];
    if (size <= limit || (start < restsUntil && size < sizeAtRest + limit / 4)) continue;
    if ((await isOver(false)) && (await isOver(true))) return;
    const now = performance.now();
    [restsUntil, sizeAtRest] = [
      now + (now - start) * (COLLECTING_SHARE - 1),
      Math.max(size, process.memoryUsage.rss()),
    ];
  }
}
