/**
 * Every way in which the process ends, in an order that loses nothing: what the program still holds, its output,
 * the message, the services.
 */
import type { Worker } from "node:worker_threads";
import { writeErrorLine, writeWithoutBlocking } from "./descriptors.js";
import type { Inspection } from "./inspection.js";
import type { SharedOutput } from "./output.js";
import { delay } from "./sleep.js";

/** What a signal or the time limit still allows a slow reader of the output, and a thread that is in a system call. */
const GRACE_MILLISECONDS = 1500;
const CLOSING_MILLISECONDS = 3000;

export interface Cause {
  readonly code: number;
  /** For stderr, as it is. */
  readonly message?: string;
  /** A limit that was reached; it is reported at the place where the program is. */
  readonly failure?: string;
  /** The program has finished, or its thread is gone. */
  readonly isOver?: boolean;
}

export class Ending {
  closeServices: (() => Promise<void>) | undefined;
  readonly #program: Worker;
  readonly #output: SharedOutput;
  readonly #inspection: Inspection;
  #hasBegun = false;
  #signal: NodeJS.Signals = "SIGKILL";
  #startGrace: (() => void) | undefined;
  readonly #graceStarted = new Promise<void>((resolve) => (this.#startGrace = resolve));

  constructor(program: Worker, output: SharedOutput, inspection: Inspection) {
    this.#program = program;
    this.#output = output;
    this.#inspection = inspection;
  }

  get hasBegun(): boolean {
    return this.#hasBegun;
  }

  /** The first cause is the one that counts. */
  begin(cause: Cause): void {
    if (this.#hasBegun) return;
    this.#hasBegun = true;
    void this.#end(cause).finally(() => process.exit(cause.code));
  }

  /** Without this, the end waits as long as the reader of the output needs. */
  hurry(signal?: NodeJS.Signals): void {
    this.#signal = signal ?? this.#signal;
    this.#startGrace?.();
  }

  /** False if `work` outlasts the grace that follows `hurry`. */
  #inTime(work: Promise<unknown>): Promise<boolean> {
    return Promise.race([
      work.then(() => true),
      this.#graceStarted.then(() => delay(GRACE_MILLISECONDS)).then(() => false),
    ]);
  }

  async #end({ message, failure, isOver }: Cause): Promise<void> {
    const held = isOver ? [] : (await this.#inspection.ask("held")).flat();
    const [final] = isOver ? [] : await this.#inspection.ask("stop", failure ?? null, held);
    await this.#inspection.close();
    const isWritten = await this.#inTime(
      this.#output.close().then(() => final?.output && writeWithoutBlocking(1, Buffer.from(final.output, "latin1"))),
    );
    const stopped = isOver ? undefined : this.#program.terminate();
    const reason = failure ? (final?.report ?? `error: ${failure}`) : message;
    const last = (final?.errors ?? "") + (reason ?? "");
    if (last) writeErrorLine(last.trimEnd());
    if (this.closeServices) await Promise.race([this.closeServices(), delay(CLOSING_MILLISECONDS)]);
    const isStuck = (!isWritten && this.#signal !== "SIGKILL") || (stopped && !(await this.#inTime(stopped)));
    if (!isStuck) return;
    // `process.exit` would wait for the thread that is stuck in a system call.
    process.removeAllListeners(this.#signal);
    process.kill(process.pid, this.#signal);
  }
}
