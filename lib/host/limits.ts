/** What a run may use. */
export interface Limits {
  /** In megabytes: the heap, and the buffers of vectors. Only the supervisor watches the heap. */
  readonly maxMemory?: number;
  /** In seconds of real time. The supervisor keeps it. */
  readonly timeout?: number;
}

export const MEGABYTE = 2 ** 20;

export function memoryLimitMessage(megabytes: number): string {
  return `out of memory: the memory limit of ${megabytes} MB was reached (--max-memory)`;
}

export function timeLimitMessage(seconds: number): string {
  return `timed out: the time limit of ${seconds} s was reached (--timeout)`;
}
