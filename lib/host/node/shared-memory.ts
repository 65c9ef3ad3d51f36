import type { loadBuiltIn } from "./host.js";

const LEAST_INTERVAL = 48 * 2 ** 20;

/** Returns a function that counts shared bytes on this thread, and collects garbage each time enough have passed. */
export function sharedMemoryCollector(load: typeof loadBuiltIn): (bytes: number) => void {
  let pending = 0;
  let interval = LEAST_INTERVAL;
  let collect: (() => void) | undefined;
  return (bytes) => {
    pending += bytes;
    if (pending < interval) return;
    pending = 0;
    const v8 = load<typeof import("node:v8")>("node:v8");
    if (!collect) {
      v8.setFlagsFromString("--expose-gc");
      collect = load<typeof import("node:vm")>("node:vm").runInNewContext("gc") as () => void;
    }
    collect();
    // A collection costs in proportion to the heap, so a large heap waits longer for the next.
    interval = Math.max(LEAST_INTERVAL, v8.getHeapStatistics().used_heap_size * 2);
  };
}
