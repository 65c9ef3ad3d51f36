import type { Constant, Func, Variable } from "../tree/tree.js";
import type { Memory } from "./memory.js";
import type { Cell, Value } from "./values.js";
import { Views } from "./views.js";

/** What all the calls of one scene share. */
export class Run {
  readonly memory: Memory;
  readonly constants = new Map<Constant, Value>();
  output = "";
  readonly #answers = new Map<object, unknown>();

  constructor(memory: Memory) {
    this.memory = memory;
  }

  /** The answer to a question about the tree, which does not change during a run. Each subject has one question. */
  once<T>(subject: object, answer: () => T): T {
    if (!this.#answers.has(subject)) this.#answers.set(subject, answer());
    return this.#answers.get(subject) as T;
  }
}

/** One call. Variables belong to the function, not to their block. */
export class Frame {
  readonly run: Run;
  readonly memory: Memory;
  readonly func: Func;
  readonly cells: Map<Variable, Cell>;

  constructor(run: Run, func: Func, captured?: ReadonlyMap<Variable, Cell>) {
    this.run = run;
    this.memory = run.memory;
    this.func = func;
    this.cells = new Map(captured);
  }

  get views(): Views {
    return this.run.once(this.func, () => new Views(this.func));
  }

  cell(variable: Variable): Cell {
    const cell = this.cells.get(variable);
    if (!cell) throw new Error(`${variable.name} has no value`);
    return cell;
  }
}
