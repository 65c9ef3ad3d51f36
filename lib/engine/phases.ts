export type Phase = "parse" | "check" | "lower" | "load" | "jit" | "run";

/** A stopwatch that charges each moment to one phase. */
export class Phases {
  readonly milliseconds: Record<Phase, number> = { parse: 0, check: 0, lower: 0, load: 0, jit: 0, run: 0 };
  readonly #clock: () => number;
  #current: Phase | undefined;
  #since = 0;

  constructor(clock: () => number) {
    this.#clock = clock;
  }

  /** Starts a phase, or stops the watch. Gives the phase that was running. */
  enter(phase: Phase | undefined): Phase | undefined {
    const [now, previous] = [this.#clock(), this.#current];
    if (previous) this.milliseconds[previous] += now - this.#since;
    [this.#current, this.#since] = [phase, now];
    return previous;
  }

  /** Takes the time of one compilation out of the phase that it interrupts. */
  readonly compiling = <T>(compile: () => T): T => {
    const interrupted = this.enter("jit");
    try {
      return compile();
    } finally {
      this.enter(interrupted);
    }
  };
}
