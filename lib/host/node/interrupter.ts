/**
 * Ends work that is no longer needed, such as an endless element of a `par` that has failed, and lets its thread live on.
 * The work runs as an evaluation of the inspector, which is the one place where V8 lets a termination stop.
 * The main thread hears the alarm, asks each thread, and terminates those that give up; see inspection.ts.
 */
import type { Session } from "node:inspector";
import type { Interrupter } from "../../par/pool.js";
import { requireNodeModule } from "./host.js";
import { sleepForever } from "./sleep.js";

const WORK_KEY = "loft-jit.work";

export class ThreadInterrupter implements Interrupter {
  readonly #alarm: Int32Array;
  #session: Session | null | undefined;
  #isNeedless: (() => boolean) | undefined;
  #hasGivenUp = false;

  /** [0] of `alarm` counts the alarms of all threads. */
  constructor(alarm: Int32Array) {
    this.#alarm = alarm;
  }

  raiseAlarm(): void {
    Atomics.add(this.#alarm, 0, 1);
  }

  /** A probe. After a yes, the thread stays where it can be terminated until it is. */
  readonly givesUp = (): boolean => {
    if (this.#hasGivenUp || !this.#isNeedless?.()) return false;
    this.#hasGivenUp = true;
    return true;
  };

  run(work: () => void, isNeedless: () => boolean): boolean {
    const session = this.#connect();
    if (!session) {
      work();
      return true;
    }
    let failure: { readonly thrown: unknown } | undefined;
    Reflect.set(globalThis, Symbol.for(WORK_KEY), () => {
      this.#isNeedless = isNeedless;
      try {
        work();
      } catch (thrown) {
        failure = { thrown };
      }
      this.#isNeedless = undefined;
      if (this.#hasGivenUp) sleepForever();
    });
    let refusal: Error | null | undefined;
    session.post("Runtime.evaluate", { expression: `globalThis[Symbol.for("${WORK_KEY}")]()` }, (error) => {
      refusal = error;
    });
    Reflect.set(globalThis, Symbol.for(WORK_KEY), undefined);
    const wasEnded = this.#hasGivenUp;
    [this.#isNeedless, this.#hasGivenUp] = [undefined, false];
    if (wasEnded) return false;
    if (failure) throw failure.thrown;
    if (refusal) throw refusal;
    return true;
  }

  /** Null where Node was built without an inspector. */
  #connect(): Session | null {
    if (this.#session !== undefined) return this.#session;
    try {
      this.#session = new (requireNodeModule<typeof import("node:inspector")>("node:inspector").Session)();
      this.#session.connect();
    } catch {
      this.#session = null;
    }
    return this.#session;
  }
}
