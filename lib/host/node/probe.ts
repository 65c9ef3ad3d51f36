/**
 * What the main thread can ask of a thread that is busy with Loft code (see inspection.ts). A probe runs in
 * the middle of whatever the thread was doing, even a wait, so it must return soon and never wait itself.
 */
import type { Stoppable } from "../host.js";

export const PROBE_KEY = "loft-jit.probe";

/** What a program writes while it is being stopped. */
export interface FinalOutput {
  readonly report: string | undefined;
  /** UTF-8 bytes, as `Host.write` takes them. */
  output: string;
  errors: string;
}

export interface Probe {
  /** The bytes that this thread's part of the program holds. */
  memory(collects: boolean): number;
  held(): readonly unknown[];
  /** Whether the thread is in work that nobody needs. After a yes it must be terminated. */
  givesUp(): boolean;
  /** Only on the program's thread. `message` is why the program is stopped, if it should be told where it was. */
  stop?(message: string | null, held: readonly unknown[]): FinalOutput;
}

export function installProbe(probe: Probe): void {
  Reflect.set(globalThis, Symbol.for(PROBE_KEY), probe);
}

/** Keeps what a stopped program writes, for the main thread to put out. */
export class Stopper {
  /** Set during the probe. */
  final: FinalOutput | undefined;
  readonly #program: Stoppable = {};

  readonly onStop = (program: Stoppable): void => void Object.assign(this.#program, program);

  readonly held = (): readonly unknown[] => this.#program.held?.() ?? [];

  readonly stop = (message: string | null, held: readonly unknown[]): FinalOutput => {
    const final = { report: message === null ? undefined : this.#program.describe?.(message), output: "", errors: "" };
    this.final = final;
    try {
      this.#program.save?.(held);
    } finally {
      this.final = undefined;
    }
    return final;
  };
}
