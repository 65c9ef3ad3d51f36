/** What every thread does with a job: it claims chunks until none are left, or the job has been stopped. */
import { type Control, nextChunkSize } from "./control.js";
import type { ParEngine, SentConstant } from "./loop.js";
import { Unsendable } from "./packing.js";

export interface ChunkWork {
  /** May be ended at any instruction, if the job is stopped at an earlier chunk. */
  run(from: number, to: number): void;
  /** Follows each `run` that is still needed. If that threw, the job has been stopped there. */
  settle(from: number, to: number, stop: { readonly thrown: unknown } | undefined): void;
}

/** A constant whose making can be noticed has to be made by the first element that uses it. */
function refuseToMake(): never {
  throw new Unsendable();
}

function guard(constants: readonly SentConstant[], beforeMaking: (() => void) | undefined): void {
  for (const constant of constants) constant.beforeMaking = beforeMaking;
}

/** False if the thread was ended in the middle of a chunk, so that no `finally` of that chunk has run. */
export function takeChunks(
  engine: ParEngine,
  control: Control,
  { thread, firstSize, constants }: { thread: number; firstSize: number; constants: readonly SentConstant[] },
  work: ChunkWork,
): boolean {
  let running = -1;
  const takeAll = (): void => {
    let size = firstSize;
    for (let chunk = control.claim(thread, size); chunk; chunk = control.claim(thread, size)) {
      const [from, to] = chunk;
      const start = engine.elapsed();
      let stop: { thrown: unknown } | undefined;
      // Set before the test, so that a stop is seen either by the test or by the interrupter.
      running = from;
      try {
        if (!control.isStoppedBefore(from)) work.run(from, to);
      } catch (thrown) {
        stop = { thrown };
      }
      running = -1;
      if (control.isStoppedBefore(from)) return;
      if (stop) {
        control.stop(from);
        engine.interrupter?.raiseAlarm();
      }
      work.settle(from, to, stop);
      size = nextChunkSize(to - from, engine.elapsed() - start);
    }
  };
  guard(constants, refuseToMake);
  try {
    if (engine.interrupter) return engine.interrupter.run(takeAll, () => control.isStoppedBefore(running));
    takeAll();
    return true;
  } finally {
    guard(constants, undefined);
  }
}
