import { incomingEdges } from "../ir/graph.js";
import type { Func, Program, Value } from "../ir/ir.js";
import { opOf } from "../ir/ops/table.js";
import { isReference } from "../ir/shape.js";

/** A set of roots is a bit mask. Past 28 parameters bits are shared, which only makes answers more cautious. */
export const CONSTANTS = 1 << 30;
export const CONST_LOCALS = 1 << 29;

export function parameterBit(index: number): number {
  return 1 << Math.min(index, 28);
}

/** The natives that change their first argument. */
const WRITING_NATIVES: ReadonlySet<unknown> = new Set([
  "vector.sort",
  "vector.reverse",
  "vector.rotate",
  "vector.dropFirst",
  "vector.raiseLast",
  "vector.reserve",
  "keyed.removeEnd",
  "keyed.keep",
  "keyed.addRecord",
  "file.writeValue",
  "file.readValue",
]);

const FILLS_SECOND_ARGUMENT = "n_load_png";

interface Summary {
  /** The roots whose storage the function may change. */
  writes: number;
  /** The roots that its result may lead into. */
  returns: number;
  /** It assigns to a variable in a frame, which for a closure is its own state. */
  isStateful: boolean;
  readonly roots: Map<Value, number>;
}

/** Which parameters each function may write through, directly or in what it calls. Computed on first use. */
export class WriteAnalysis {
  readonly #program: Program;
  readonly #summaries = new Map<Func, Summary>();
  readonly #valueTargets: Func[] = [];
  #changed = false;

  constructor(program: Program) {
    this.#program = program;
  }

  of(func: Func): Summary {
    if (this.#summaries.size === 0) this.#solve();
    return this.#summaries.get(func) as Summary;
  }

  /** The functions that an `invoke` may reach. */
  targetsOf({ args, type }: Value): Func[] {
    if (this.#summaries.size === 0) this.#solve();
    return this.#valueTargets.filter(
      ({ params, takesEnvironment, result }) =>
        params.length - Number(takesEnvironment) === args.length - 1 &&
        result.kind === type.kind &&
        args.slice(1).every((arg, index) => arg.type.kind === params[index].type.kind),
    );
  }

  #solve(): void {
    const { functions } = this.#program;
    for (const func of functions) {
      const roots = new Map(func.params.map((param, index) => [param, parameterBit(index)]));
      this.#summaries.set(func, { writes: 0, returns: 0, isStateful: false, roots });
      for (const { op, callee, args } of func.instructions()) {
        if (op === "closure.new" && callee && !this.#valueTargets.includes(callee)) this.#valueTargets.push(callee);
        if (op === "lock.const" && !roots.has(args[0])) roots.set(args[0], CONST_LOCALS);
      }
    }
    do {
      this.#changed = false;
      // Callees are lowered after their callers, so this order settles quickly.
      for (let index = functions.length - 1; index >= 0; index--) this.#visit(functions[index]);
    } while (this.#changed);
  }

  #visit(func: Func): void {
    const summary = this.of(func);
    const { roots } = summary;
    const before = [summary.writes, summary.returns];
    const rootsOf = (value: Value): number => (isReference(value.type) ? (roots.get(value) ?? 0) : 0);
    const add = (value: Value, more: number): void => {
      if (!isReference(value.type) || !value.block || (more & ~rootsOf(value)) === 0) return;
      roots.set(value, rootsOf(value) | more);
      this.#changed = true;
    };
    for (const block of func.blocks) {
      const edges = block.params.length > 0 ? incomingEdges(block) : [];
      for (const { args } of edges)
        for (const [index, param] of block.params.entries()) add(param, rootsOf(args[index]));
      for (const value of block.values) add(value, this.#step(value, summary, value.args.map(rootsOf), add));
      if (block.end.kind === "return")
        for (const value of block.end.values) summary.returns |= rootsOf(value) & ~CONST_LOCALS;
    }
    this.#changed ||= before[0] !== summary.writes || before[1] !== summary.returns;
  }

  /** Notes what `value` writes, and gives the roots of its result. */
  #step(value: Value, summary: Summary, args: number[], add: (value: Value, roots: number) => void): number {
    const { op, callee, type } = value;
    const union = args.reduce((all, roots) => all | roots, 0);
    const apply = (target: Func, actual: number[]): number => {
      const through = (mask: number): number =>
        actual.reduce((all, roots, index) => (mask & parameterBit(index) ? all | roots : all), mask & CONSTANTS);
      summary.writes |= through(this.of(target).writes);
      return through(this.of(target).returns);
    };
    if (op === "global") return CONSTANTS;
    if (op === "call") return apply(callee as Func, args);
    if (op === "par") {
      apply(callee as Func, [args[0], 0, 0, 0, ...args.slice(2)]);
      return 0;
    }
    // A closure owns its copies; a generator's frame holds views, and what it will write counts from its creation.
    if (op === "invoke")
      return this.targetsOf(value).reduce((all, target) => all | apply(target, args.slice(1)), args[0]);
    if (op === "closure.new") {
      if (type.role === "iterator") apply(callee as Func, args);
      return union;
    }
    if (op === "record.new" && type.role !== "frame" && type.role !== "tuple") return 0;
    if (op === "record.set" && value.args[0].type.role === "frame") {
      add(value.args[0], args[1]);
      summary.isStateful = true;
      return 0;
    }
    // A list of borrowed records leads to their owners, but filling it changes none of them.
    if ((op === "element.set" || op === "vector.extend") && value.args[0].type.isBorrowed) {
      add(value.args[0], args[2] ?? 0);
      return 0;
    }
    if (writesFirstOperand(value)) summary.writes |= args[0];
    if (op === "native" && value.data === FILLS_SECOND_ARGUMENT) summary.writes |= args[1] ?? 0;
    return opOf(value).aliases ? union : 0;
  }
}

export function writesFirstOperand(value: Value): boolean {
  return opOf(value).effect === "write" || (value.op === "native" && WRITING_NATIVES.has(value.data));
}
