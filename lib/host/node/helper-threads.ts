/**
 * V8 optimises on four threads of its own, however few cores there are. On a small machine they take the core from under
 * the program while its code is young, so they are made to give way. Only Linux lets a process rank its threads.
 */
import { readdirSync } from "node:fs";
import { createRequire } from "node:module";

const V8_THREADS = 4;
/** A third of the usual share. With less, code would stay unoptimised for long on a machine that is busy. */
const LOWER_BY = 5;
const LOWEST = 19;

/** Ask before any worker starts: until then, every thread but this one is Node's or V8's. */
export function helperThreads(): number[] {
  if (process.platform !== "linux") return [];
  try {
    return readdirSync("/proc/self/task")
      .map(Number)
      .filter((id) => id !== process.pid);
  } catch {
    return [];
  }
}

export function giveWay(threads: readonly number[]): void {
  // Loaded only now, while the program's thread is starting anyway.
  const os = createRequire(import.meta.url)("node:os") as typeof import("node:os");
  if (os.availableParallelism() > V8_THREADS) return;
  try {
    for (const id of threads) os.setPriority(id, Math.min(os.getPriority(id) + LOWER_BY, LOWEST));
  } catch {
    // A sandbox may forbid it, which only costs some speed.
  }
}
