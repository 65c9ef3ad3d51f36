/** What the generator knows at one point of a program: the types, names in reach, and how much work it may still add. */
import type { Random } from "../random.js";

/** A type is its Loft spelling. */
export type Type = string;

export const FUNCTION = "fn(integer) -> integer";
export const ITERATOR = "iterator<integer>";
export const PAIR = "(integer, text)";

/** Each program leaves some topics out and stresses others, which finds more than an even mix does. */
export const TOPICS = [
  "bits",
  "wide",
  "null",
  "float",
  "text",
  "unicode",
  "vector",
  "record",
  "variant",
  "keyed",
  "function",
  "generator",
  "par",
  "failure",
] as const;
export type Topic = (typeof TOPICS)[number] | "core";

export interface Variable {
  readonly name: string;
  readonly type: Type;
  /** Nothing may be written to it or through it. */
  readonly isFixed?: boolean;
  /** A loop counter: small, and larger as the code gets hotter. */
  readonly isCounter?: boolean;
}

export interface Callable {
  readonly name: string;
  /** A leading `&` marks a reference. */
  readonly parameters: readonly Type[];
  readonly result: Type | undefined;
  readonly isMethod: boolean;
  /** Neither prints nor writes to its arguments. */
  readonly isPure: boolean;
  /** About how many statements one call runs. */
  readonly cost: number;
}

export interface World {
  readonly random: Random;
  readonly weights: Readonly<Record<Topic, number>>;
  readonly records: Map<Type, readonly Variable[]>;
  readonly callables: Callable[];
  names: number;
  /** About how many passes of the main loop run before values start to break the profile. */
  readonly warmUp: number;
  /** Chooses between two spellings that must mean the same. */
  readonly spell: (usual: string, other: string) => string;
}

/** Gives undefined where it does not apply. */
export type Rule = readonly [weight: number, topic: Topic, make: (scope: Scope) => string | undefined];

export function elementOf(type: Type): Type | undefined {
  return /^vector<(.*)>$/.exec(type)?.[1];
}

/** The type of the value that a field or element of this type gives. */
export function widened(type: Type): Type {
  return /^([ui]\d+|integer .*)$/.test(type) ? "integer" : type;
}

export class Scope {
  variables: Variable[] = [];
  /** How much deeper expressions and blocks may nest. */
  depth = 3;
  blocks = 3;
  /** How often this point runs in one call of its function. */
  passes = 1;
  isInLoop = false;
  /** The variables of the enclosing `for` loops, by which `#break` and `#continue` name them. */
  labels: readonly string[] = [];
  isPure = false;
  isGenerator = false;
  /** A text that takes the place of the output, and is only appended to. */
  journal: string | undefined = undefined;
  /** Null where `return` is not allowed. */
  result: Type | undefined | null = null;
  /** Variables whose collections are being walked, and so must not be grown by name. */
  walked: readonly string[] = [];
  readonly world: World;
  readonly random: Random;
  readonly work: { spent: number; readonly limit: number };

  constructor(world: World, limit: number) {
    this.world = world;
    this.random = world.random;
    this.work = { spent: 0, limit };
  }

  with(changes: Partial<Scope>): Scope {
    return Object.assign(new Scope(this.world, 0), this, changes);
  }

  /** A block inside this one, which runs `passes` times and sees more variables. */
  inner(added: readonly Variable[] = [], passes?: number): Scope {
    return this.with({
      variables: [...this.variables, ...added],
      blocks: this.blocks - 1,
      passes: this.passes * (passes ?? 1),
      isInLoop: this.isInLoop || passes !== undefined,
    });
  }

  has(topic: Topic): boolean {
    return this.world.weights[topic] > 0;
  }

  affords(cost: number): boolean {
    return this.work.spent + cost * this.passes <= this.work.limit;
  }

  spend(cost: number): void {
    this.work.spent += cost * this.passes;
  }

  newName(prefix: string): string {
    return `${prefix}${this.world.names++}`;
  }

  declare(type: Type): string {
    const name = this.newName("v");
    this.variables.push({ name, type });
    return name;
  }

  variable(accepts: (variable: Variable) => boolean | undefined): Variable | undefined {
    return this.random.pick(this.variables.filter(accepts));
  }

  /** Tries rules at random until one applies. */
  choose(rules: readonly Rule[]): string | undefined {
    for (let attempt = 0; attempt < 6; attempt++) {
      const [, topic, make] = this.random.weighted(rules, ([weight, each]) => weight * this.world.weights[each]);
      const made = this.has(topic) ? make(this) : undefined;
      if (made !== undefined) return made;
    }
    return undefined;
  }
}
