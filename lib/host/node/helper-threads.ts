/**
 * V8 optimises on four threads of its own, however few cores there are. On a small machine they take the core from under
 * the program while its code is young, so they are made to give way. Only Linux lets a process rank its threads.
 */
import { readdirSync } from "node:fs";
import { availableParallelism, getPriority, setPriority } from "node:os";

const V8_THREADS = 4;
/** A third of the usual share. With less, code would stay unoptimised for long on a machine that is busy. */
const LOWER_BY = 5;
const LOWEST = 19;

/** Ask before any worker starts: until then, every thread but this one is Node's or V8's. */
export function helperThreads(): number[] {
  if (process.platform !== "linux" || availableParallelism() > V8_THREADS) return [];
  try {
    return readdirSync("/proc/self/task")
      .map(Number)
      .filter((id) => id !== process.pid);
  } catch {
    return [];
  }
}

export function giveWay(threads: readonly number[]): void {
  try {
    for (const id of threads) setPriority(id, Math.min(getPriority(id) + LOWER_BY, LOWEST));
  } catch {
    // A sandbox may forbid it, which only costs some speed.
  }
}
