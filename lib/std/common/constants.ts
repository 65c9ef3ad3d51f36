import type { Layout } from "../../runtime/layout.js";
import type { Routine } from "../../runtime/routine.js";
import type { Runtime } from "./runtime.js";

/** A constant collection. It is made at its first use. */
export class Constant {
  value: unknown = undefined;
  /** Called before it is made. `par` sets one that throws, while elements run out of order. */
  beforeMaking: (() => void) | undefined = undefined;
  readonly layout: Layout;
  readonly #runtime: Runtime;
  readonly #maker: Routine;

  constructor(runtime: Runtime, maker: Routine, layout: Layout) {
    this.layout = layout;
    this.#runtime = runtime;
    this.#maker = maker;
  }

  make(): unknown {
    this.beforeMaking?.();
    const value = this.#maker.code();
    if (this.#runtime.checksLocks) this.#runtime.locks.set(value, this.layout, "a constant", true);
    this.value = value;
    return value;
  }
}

function newConstants(): Map<Routine, Constant> {
  return new Map();
}

export function constantOf(runtime: Runtime, maker: Routine, layout: Layout): Constant {
  const constants = runtime.state(newConstants);
  const constant = constants.get(maker) ?? new Constant(runtime, maker, layout);
  constants.set(maker, constant);
  return constant;
}
