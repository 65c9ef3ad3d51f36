/** Which functions a call of a function value may reach: any that is made into a value, if its types fit. */
import { behaviourOf } from "../../ir/effects.js";
import type { Func, Program, Value } from "../../ir/ir.js";
import type { Shape } from "../../ir/shape.js";
import { useOf } from "../../storage/behaviour.js";

/** Alike for any two shapes of which one can be given where the other is declared. */
function keyOf({ id, kind, role }: Shape): string {
  return role === "struct" || role === "union" ? `${id}` : kind;
}

const signatureOf = (parameters: readonly Value[]): string => parameters.map(({ type }) => keyOf(type)).join();

export class FunctionValues {
  readonly all: readonly Func[];
  readonly #bySignature = new Map<string, readonly Func[]>();

  constructor({ functions }: Program) {
    const found = new Set<Func>();
    for (const { blocks } of functions)
      for (const { values } of blocks)
        for (const value of values) if (value.callee && behaviourOf(value).runs === "later") found.add(value.callee);
    this.all = [...found];
  }

  /** Calls of the same types get the very same list. */
  fitting(call: Value): readonly Func[] {
    const behaviour = behaviourOf(call);
    const passed = signatureOf(call.args.filter((_, index) => useOf(behaviour, index).role === "passed"));
    const wanted = behaviour.result.from.includes("returned") ? keyOf(call.type) : undefined;
    const fits = ({ params, takesEnvironment, result }: Func): boolean =>
      signatureOf(takesEnvironment ? params.slice(0, -1) : params) === passed && (!wanted || keyOf(result) === wanted);
    const key = `${passed} ${wanted}`;
    if (!this.#bySignature.has(key)) this.#bySignature.set(key, this.all.filter(fits));
    return this.#bySignature.get(key) as readonly Func[];
  }
}
