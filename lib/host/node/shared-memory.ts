import { collectGarbage } from "./memory.js";

const LEAST_INTERVAL = 48 * 2 ** 20;

/** Returns a function that counts shared bytes on this thread, and collects garbage each time enough have passed. */
export function sharedMemoryCollector(): (bytes: number) => void {
  let pending = 0;
  let interval = LEAST_INTERVAL;
  return (bytes) => {
    pending += bytes;
    if (pending < interval) return;
    pending = 0;
    collectGarbage();
    // A collection costs in proportion to the heap, so a large heap waits longer for the next.
    interval = Math.max(LEAST_INTERVAL, process.memoryUsage().heapUsed * 2);
  };
}
