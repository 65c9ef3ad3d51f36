/** The one account of storage: a summary of each function, made on demand from what its ops and natives declare. */
import { behaviourOf } from "../../ir/effects.js";
import type { Func, Program, Value } from "../../ir/ir.js";
import { type Callees, Flow } from "./flow.js";
import { FunctionValues } from "./function-values.js";
import type { Summary } from "./summary.js";

const NO_TARGETS: readonly Func[] = [];

/** What is known of the targets of some calls, and who has to hear when that grows. */
interface Interest {
  readonly summaries: Set<Summary>;
  readonly callers: Set<Flow>;
}

export class StorageAnalysis implements Callees {
  readonly program: Program;
  readonly #flows = new Map<Func, Flow>();
  readonly #outdated = new Set<Flow>();
  readonly #alone = new Map<Func, readonly Func[]>();
  /** By list of targets, so that many calls of many function values cost their sum, not their product. */
  readonly #interests = new Map<readonly Func[], Interest>();
  readonly #interestsIn = new Map<Flow, Interest[]>();
  #functionValues: FunctionValues | undefined;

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

  /** The functions that this instruction may run, now or later. Equal lists are most often one object. */
  targetsOf(value: Value): readonly Func[] {
    const { runs } = behaviourOf(value);
    if (!runs) return NO_TARGETS;
    if (runs === "value" || runs === "anything") {
      this.#functionValues ??= new FunctionValues(this.program);
      return runs === "value" ? this.#functionValues.fitting(value) : this.#functionValues.all;
    }
    const callee = value.callee as Func;
    if (!this.#alone.has(callee)) this.#alone.set(callee, [callee]);
    return this.#alone.get(callee) as readonly Func[];
  }

  /** The function, and all that may run because it does, as far as calls are followed. */
  reachedFrom(root: Func, isFollowed: (call: Value, targets: readonly Func[]) => boolean = () => true): Set<Func> {
    const reached = new Set([root]);
    const met = new Set([NO_TARGETS]);
    for (const { blocks } of reached)
      for (const { values } of blocks)
        for (const value of values) {
          const targets = this.targetsOf(value);
          if (met.has(targets) || !isFollowed(value, targets)) continue;
          met.add(targets);
          for (const target of targets) reached.add(target);
        }
    return reached;
  }

  summariesFor(caller: Flow, call: Value): ReadonlySet<Summary> {
    const targets = this.targetsOf(call);
    const interest = this.#interests.get(targets) ?? this.#addInterest(targets);
    interest.callers.add(caller);
    return interest.summaries;
  }

  #addInterest(targets: readonly Func[]): Interest {
    const interest: Interest = { summaries: new Set(), callers: new Set() };
    this.#interests.set(targets, interest);
    for (const target of targets) {
      const flow = this.#flows.get(target) as Flow;
      this.#interestsIn.get(flow)?.push(interest);
      if (flow.summary.concernsCallers) interest.summaries.add(flow.summary);
    }
    return interest;
  }

  #solve(root: Func): void {
    const isUnknown = (func: Func): boolean => !this.#flows.has(func);
    const added = [...this.reachedFrom(root, (_, targets) => targets.some(isUnknown))].filter(isUnknown);
    // Callees tend to be found after their callers, so this order settles quickly.
    for (const func of added.reverse()) {
      const flow = new Flow(func, this);
      this.#flows.set(func, flow);
      this.#interestsIn.set(flow, []);
      this.#outdated.add(flow);
    }
    for (const flow of this.#outdated) {
      this.#outdated.delete(flow);
      if (!flow.follow() || !flow.summary.concernsCallers) continue;
      for (const { summaries, callers } of this.#interestsIn.get(flow) ?? []) {
        summaries.add(flow.summary);
        for (const caller of callers) this.#outdated.add(caller);
      }
    }
  }
}
