/** What the functions of one program share: its topics, its types and its supply of names. */

import type { Random } from "../random.js";
import type { Expression, Variable } from "../tree/tree.js";
import type { Edition, EnumType, Field, RecordType, Type } from "../tree/types.js";

/** Each program leaves out about half of these, so that the rest meet each other often. */
export const TOPICS = [
  "floats",
  "texts",
  "enums",
  "bytes",
  "unions",
  "vectors",
  "keyed",
  "linked",
  "tuples",
  "closures",
  "iterators",
  "recursive",
  "nulls",
  "locks",
  "constants",
  "calls",
  "references",
  "const",
  "defaults",
  "methods",
  "par",
  "surprises",
  "loops",
  "rearranging",
  "journeys",
  "loose",
] as const;
export type Topic = (typeof TOPICS)[number];

/** A way to go on, and how likely it is. One whose weight is false, or that makes nothing, is passed over. */
export type Rule<T> = readonly [weight: number | boolean, make: () => T | undefined];

export class World {
  readonly random: Random;
  readonly edition: Edition;
  readonly isThreaded: boolean;
  /** How deep expressions nest. Where they are shallow, a function has more statements. */
  readonly nesting: number;
  /** The chance that a variable is printed right after it has changed. */
  readonly watchfulness: number;
  readonly declared: (RecordType | EnumType)[] = [];
  /** The types that variables, parameters and results are drawn from. It is small, so that values fit many places. */
  readonly pool: Type[] = [];
  /** The variables that were picked last. */
  recent: readonly Variable[] = [];
  /** The last field or element that was picked, if the way to it can be written again. */
  recentPlace: Expression | undefined;
  readonly #keys = new Map<Field, number>();
  readonly #topics: ReadonlySet<Topic>;
  readonly #leanings = new Map<string, number>();
  readonly #strengths: readonly number[];
  #names = 0;

  constructor(random: Random, edition: Edition, isThreaded: boolean, without: readonly string[]) {
    this.random = random;
    this.edition = edition;
    this.isThreaded = isThreaded;
    this.nesting = random.pick([0, 1, 1, 2]);
    this.watchfulness = random.pick([0, 0, 0.3, 0.7]);
    this.#strengths = random.chance(0.5) ? [0.3, 1, 1, 1, 4] : [0.03, 0.03, 1, 1, 5];
    const share = random.pick([0.25, 0.5, 0.5, 0.75]);
    const isCommon = (topic: Topic): boolean => topic === "vectors" || topic === "calls" || topic === "loops";
    this.#topics = new Set(
      TOPICS.filter((topic) => random.chance(isCommon(topic) ? 0.85 : share) && !without.includes(topic)),
    );
  }

  get is2026(): boolean {
    return this.edition === "2026";
  }

  has(topic: Topic): boolean {
    return this.#topics.has(topic);
  }

  /** A weight for a rule that belongs to a topic. */
  on(topic: Topic, weight: number): number {
    return this.has(topic) ? weight : 0;
  }

  name(prefix: string): string {
    return `${prefix}${++this.#names}`;
  }

  /** Records that are made one after another get different keys, and few enough for a look-up to meet them. */
  nextKey(field: Field): number {
    const key = ((this.#keys.get(field) ?? -1) + 1) % 6;
    this.#keys.set(field, key);
    return key;
  }

  /** Each program favours some rules of each table over the others. */
  choose<T>(table: string, rules: readonly Rule<T>[]): T | undefined {
    const weights = rules.map(([weight], position) => {
      const key = `${table} ${position}`;
      if (!this.#leanings.has(key)) this.#leanings.set(key, this.random.pick(this.#strengths));
      return Number(weight) * (this.#leanings.get(key) as number);
    });
    for (;;) {
      const open = [...weights.keys()].filter((position) => weights[position] > 0);
      if (open.length === 0) return undefined;
      const position = this.random.weighted(open, (each) => weights[each]);
      const made = rules[position][1]();
      if (made !== undefined) return made;
      weights[position] = 0;
    }
  }
}
