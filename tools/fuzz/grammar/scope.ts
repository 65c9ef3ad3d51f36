/** Where in a function the generator is: what is in sight, and what it may do there. */
import type { Random } from "../random.js";
import type { Constant, Func, Variable } from "../tree/tree.js";
import { isPlain, type Type, widened } from "../tree/types.js";
import type { World } from "./world.js";

/** What one scene has defined so far. A function is listed once it is whole, so nothing calls itself. */
export interface Stage {
  readonly turns: number;
  readonly functions: Func[];
  readonly constants: Constant[];
  /** How many more functions, lambdas too, may have statements. */
  room: number;
}

export class Scope {
  readonly world: World;
  readonly random: Random;
  readonly stage: Stage;
  variables: Variable[] = [];
  /** Nothing is written through these: they are `const`, or may be views of what is. */
  readonly readOnly: Set<Variable>;
  /** Those of the functions around this lambda. */
  captured: ReadonlySet<Variable> = new Set();
  /** The loops around here walk something in these, so the compiler refuses to append to it. */
  walked: readonly Variable[] = [];
  isInLoop = false;
  /** What `return` and `yield` take here, where they are allowed. */
  returns: Type | undefined;
  yields: Type | undefined;
  /** How many more blocks may nest. */
  depth = 2;

  constructor(world: World, stage: Stage, readOnly = new Set<Variable>()) {
    this.world = world;
    this.random = world.random;
    this.stage = stage;
    this.readOnly = readOnly;
  }

  /** For a block: its variables end with it. */
  inner(changes: Partial<Scope> = {}): Scope {
    const scope = new Scope(this.world, this.stage, this.readOnly);
    return Object.assign(scope, this, { variables: [...this.variables], depth: this.depth - 1 }, changes);
  }

  declare(type: Type, role: Variable["role"], name = this.world.name(role[0] === "l" ? "v" : "p")): Variable {
    const variable = { name, type: widened(type), role };
    this.variables.push(variable);
    this.#remember(variable);
    return variable;
  }

  /** Mostly one that was picked or made just now, since a fault needs several steps on the same value. */
  pickVariable(candidates = this.variables): Variable | undefined {
    if (candidates.length === 0) return undefined;
    const { world } = this;
    const picked = this.random.weighted(candidates, (each) => (world.recent.includes(each) ? 5 : 1));
    this.#remember(picked);
    return picked;
  }

  #remember(variable: Variable): void {
    const others = this.world.recent.filter((each) => each !== variable);
    if (!isPlain(variable.type)) this.world.recent = [variable, ...others.slice(0, 1)];
  }

  /** Whether it may get a whole new value. */
  isAssignable(variable: Variable): boolean {
    const isOwn = !this.captured.has(variable) || isPlain(variable.type);
    const isFree = variable.role === "local" || (variable.role === "parameter" && variable.name !== "turn");
    return isOwn && isFree && !this.readOnly.has(variable);
  }

  /** A type of the pool, or of something in sight. */
  someType(): Type {
    const variable = this.random.chance(0.4) ? this.pickVariable() : undefined;
    return variable?.type ?? this.random.pick(this.world.pool);
  }
}
