/** The one account of storage: a summary of each function, made on demand from what its ops and natives declare. */
import { behaviourOf } from "../../ir/effects.js";
import type { Func, Program, Value } from "../../ir/ir.js";
import type { Shape } from "../../ir/shape.js";
import { useOf } from "../../storage/behaviour.js";
import { type Callees, Flow } from "./flow.js";
import type { Summary } from "./summary.js";

/** Whether a value of one shape can be given where the other is declared. */
function fits(a: Shape, b: Shape): boolean {
  const isNamed = a.role === "struct" || a.role === "union";
  return isNamed ? a === b : a.kind === b.kind;
}

export class StorageAnalysis implements Callees {
  readonly program: Program;
  readonly #flows = new Map<Func, Flow>();
  readonly #callers = new Map<Flow, Set<Flow>>();
  readonly #outdated = new Set<Flow>();
  readonly #targets = new Map<Value, readonly Func[]>();
  #functionValues: readonly Func[] | undefined;

  constructor(program: Program) {
    this.program = program;
  }

  of(func: Func): Summary {
    return this.flowIn(func).summary;
  }

  /** What is known of the values inside the function. */
  flowIn(func: Func): Flow {
    if (!this.#flows.has(func)) this.#solve(func);
    return this.#flows.get(func) as Flow;
  }

  targetsOf(value: Value): readonly Func[] {
    const { runs } = behaviourOf(value);
    if (runs === "anything") return this.#allFunctionValues();
    if (runs !== "value") return runs ? [value.callee as Func] : [];
    if (!this.#targets.has(value)) this.#targets.set(value, this.#fittingFunctionValues(value));
    return this.#targets.get(value) as readonly Func[];
  }

  /** The function, and all that may run because it does, by the calls that are followed. */
  reachedFrom(root: Func, isFollowed: (call: Value) => boolean = () => true): Set<Func> {
    const reached = new Set([root]);
    for (const func of reached)
      for (const value of func.instructions())
        for (const target of this.targetsOf(value)) if (isFollowed(value)) reached.add(target);
    return reached;
  }

  summaryFor(caller: Flow, callee: Func): Summary {
    const flow = this.#flows.get(callee) as Flow;
    this.#callers.get(flow)?.add(caller);
    return flow.summary;
  }

  #calleesOf({ blocks }: Func): Func[] {
    return blocks.flatMap(({ values }) => values.flatMap((value) => this.targetsOf(value)));
  }

  #solve(root: Func): void {
    const added = new Set([root]);
    for (const func of added)
      for (const callee of this.#calleesOf(func)) if (!this.#flows.has(callee)) added.add(callee);
    // Callees tend to be found after their callers, so this order settles quickly.
    for (const func of [...added].reverse()) {
      const flow = new Flow(func, this);
      this.#flows.set(func, flow);
      this.#callers.set(flow, new Set());
      this.#outdated.add(flow);
    }
    for (const flow of this.#outdated) {
      this.#outdated.delete(flow);
      if (flow.follow()) for (const caller of this.#callers.get(flow) ?? []) this.#outdated.add(caller);
    }
  }

  #allFunctionValues(): readonly Func[] {
    if (this.#functionValues) return this.#functionValues;
    const found = new Set<Func>();
    for (const func of this.program.functions)
      for (const value of func.instructions())
        if (value.callee && behaviourOf(value).runs === "later") found.add(value.callee);
    this.#functionValues = [...found];
    return this.#functionValues;
  }

  #fittingFunctionValues(call: Value): Func[] {
    const behaviour = behaviourOf(call);
    const passed = call.args.filter((_, index) => useOf(behaviour, index).role === "passed");
    const givesResult = behaviour.result.from.includes("returned");
    return this.#allFunctionValues().filter(
      ({ params, takesEnvironment, result }) =>
        params.length - Number(takesEnvironment) === passed.length &&
        (!givesResult || fits(result, call.type)) &&
        passed.every(({ type }, index) => fits(type, params[index].type)),
    );
  }
}
