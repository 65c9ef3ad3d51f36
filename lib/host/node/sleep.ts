const pause = new Int32Array(new SharedArrayBuffer(4));

export function delay(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Blocks the thread. */
export function sleep(milliseconds: number): void {
  Atomics.wait(pause, 0, 0, milliseconds);
}

/** For a thread whose process the main thread is about to end. */
export function sleepForever(): never {
  for (;;) Atomics.wait(pause, 0, 0);
}
