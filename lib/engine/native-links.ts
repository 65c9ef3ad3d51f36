/** Joins the instructions of a program to their natives. */
import { hasOp } from "../ir/immediates.js";
import type { Func, Value } from "../ir/ir.js";
import { opOf } from "../ir/ops/table.js";
import type { Code } from "../runtime/routine.js";
import { Constant } from "../std/common/constants.js";
import type { CallSite, Native, Natives } from "../std/common/native.js";
import type { Runtime } from "../std/common/runtime.js";
import { missingNative } from "../std/missing.js";
import { loadNatives } from "../std/registry.js";

export function symbolOf(value: Value): string {
  return hasOp(value, "native") ? value.data : value.op;
}

interface Uses {
  readonly callees: Set<Func>;
  readonly symbols: Set<string>;
}

/** The files of a batch ask about the same functions again and again. */
const knownUses = new WeakMap<Func, Uses>();

function usesOf(func: Func): Uses {
  let uses = knownUses.get(func);
  if (uses) return uses;
  uses = { callees: new Set(), symbols: new Set() };
  for (const { values } of func.blocks)
    for (let index = 0; index < values.length; index++) {
      const value = values[index];
      if (value.callee) uses.callees.add(value.callee);
      if (opOf(value).binds === "native") uses.symbols.add(symbolOf(value));
    }
  knownUses.set(func, uses);
  return uses;
}

/** Of the natives that a call of these functions can come to. */
export function symbolsReachedFrom(entries: readonly Func[]): Set<string> {
  const symbols = new Set<string>();
  const reached = new Set(entries);
  for (const func of reached) {
    const uses = usesOf(func);
    for (const callee of uses.callees) reached.add(callee);
    for (const symbol of uses.symbols) symbols.add(symbol);
  }
  return symbols;
}

export class NativeLinks {
  readonly #natives = new Map<string, Native>();
  readonly #outlivesRuntime: boolean;
  #runtime: Runtime | undefined;

  /** With `outlivesRuntime`, what is bound goes on working when another runtime takes over. */
  constructor(outlivesRuntime: boolean) {
    this.#outlivesRuntime = outlivesRuntime;
  }

  async serve(runtime: Runtime, symbols: ReadonlySet<string>, extra?: Natives): Promise<void> {
    this.#runtime = runtime;
    for (const [symbol, native] of await loadNatives(runtime, symbols, extra)) this.#natives.set(symbol, native);
  }

  /** An unknown native fails only when it is called. */
  bind(value: Value, site: Omit<CallSite, "runtime">): unknown {
    const symbol = symbolOf(value);
    const native = this.#natives.get(symbol) ?? missingNative(symbol);
    let runtime = this.#runtime as Runtime;
    if (!this.#outlivesRuntime) return native({ ...site, runtime });
    // Most natives never ask for the runtime, and so need no step between them and their callers.
    let asksForRuntime = false;
    const current = (): Runtime => {
      asksForRuntime = true;
      return this.#runtime as Runtime;
    };
    const watched = Object.defineProperty({ ...site }, "runtime", { get: current, enumerable: true }) as CallSite;
    let bound = native(watched);
    if (!asksForRuntime) return bound;
    const latest = (): unknown => {
      if (runtime !== this.#runtime) [runtime, bound] = [current(), native(watched)];
      return bound;
    };
    if (!(bound instanceof Constant)) return (...args: unknown[]) => (latest() as Code)(...args);
    return {
      get value() {
        return (latest() as Constant).value;
      },
      make: () => (latest() as Constant).make(),
    };
  }
}
