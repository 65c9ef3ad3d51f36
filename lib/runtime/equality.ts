/** Whether two values of one type have the same content. Null equals null, and nothing else. */
import * as js from "./estree.js";
import { type Expression, id, literal, member, type Printer } from "./estree.js";
import { intEqual } from "./integer.js";
import type { Collection } from "./keyed.js";
import type { Layout } from "./layout.js";
import type { Closure } from "./routine.js";
import { holdsPointers, type Slot } from "./shape.js";
import type { Vector } from "./vector.js";

export type Equality = (a: unknown, b: unknown) => boolean;

/**
 * The pairs of records that pointers lead to. Each pair is compared once, after whatever pointed at it,
 * so a cycle ends and a long chain needs no stack.
 */
class Pointees {
  readonly #met = new Map<unknown, Set<unknown>>();
  readonly #waiting: (readonly [a: unknown, b: unknown, equals: Equality])[] = [];

  /** Holds the two to be equal until `settle` has looked. */
  postpone(a: unknown, b: unknown, equals: Equality): true {
    const partners = this.#met.get(a) ?? new Set();
    if (a === b || partners.has(b)) return true;
    this.#met.set(a, partners.add(b));
    this.#waiting.push([a, b, equals]);
    return true;
  }

  settle(): boolean {
    for (let pair = this.#waiting.pop(); pair; pair = this.#waiting.pop()) {
      const [a, b, equals] = pair;
      if (!equals(a, b)) return false;
    }
    return true;
  }

  forget(): void {
    this.#met.clear();
    this.#waiting.length = 0;
  }
}

const pointees = new Pointees();
const equalities = new WeakMap<Layout, Equality>();

export function equalityFor(layout: Layout, print: Printer): Equality {
  const equals = equalityOf(layout, print);
  if (!holdsPointers(layout.shape)) return equals;
  return (a, b) => {
    try {
      return equals(a, b) && pointees.settle();
    } finally {
      pointees.forget();
    }
  };
}

/** Leaves what pointers lead to in `pointees`. */
function equalityOf(layout: Layout, print: Printer): Equality {
  const known = equalities.get(layout);
  if (known) return known;
  // A type that holds itself meets this stand-in.
  equalities.set(layout, (a, b) => equals(a, b));
  const equals = makeEquality(layout, print) as Equality;
  equalities.set(layout, equals);
  return equals;
}

function makeEquality(layout: Layout, print: Printer): (a: never, b: never) => boolean {
  switch (layout.shape.kind) {
    case "integer":
      return intEqual;
    case "float":
    case "single":
      return (a: number, b: number) => a === b || (Number.isNaN(a) && Number.isNaN(b));
    case "record":
      return recordEquality(layout, print);
    case "vector":
      return vectorEquality(layout, equalityOf(layout.element, print));
    case "keyed":
      return keyedEquality(equalityOf(layout.element, print));
    case "function":
      // Naming a function makes a new object each time, so the object itself says nothing.
      return (a: Closure, b: Closure) => a.routine === b.routine && a.environment === b.environment;
    default:
      return (a, b) => a === b;
  }
}

function vectorEquality({ shape }: Layout, equals: Equality): (a: Vector, b: Vector) => boolean {
  const holdsNumbers = !shape.isPacked && shape.numbers > 0;
  return (a, b) => {
    if (a.length !== b.length || a.isNull !== b.isNull) return false;
    for (let position = 0; position < a.length; position++) {
      if (holdsNumbers && a.numbers[position] === b.numbers[position]) continue;
      if (!equals(a.at(position), b.at(position))) return false;
    }
    return true;
  };
}

function keyedEquality(equals: Equality): (a: Collection, b: Collection) => boolean {
  return (a, b) => {
    if (a.length !== b.length || a.isNull !== b.isNull) return false;
    const others = b.records();
    return a.records().every((record, position) => equals(record, others[position]));
  };
}

/** Generated, so that each type has V8 feedback of its own and a comparison allocates nothing. */
function recordEquality(layout: Layout, print: Printer): Equality {
  const { role, slots, variants } = layout.shape;
  const [a, b] = [id("a"), id("b")];
  const bindings = new Map<string, unknown>([["missing", layout.missing]]);
  const slotsEqual = (compared: readonly Slot[]): Expression =>
    allOf(
      compared.map((slot) => {
        const name = `equals${slot.index}`;
        const equals = equalityOf(layout.slots[slot.index], print);
        bindings.set(name, slot.isPointer ? (x: unknown, y: unknown) => pointees.postpone(x, y, equals) : equals);
        return js.call(id(name), member(a, slot.property), member(b, slot.property));
      }),
    );
  const isMissing = (record: Expression): Expression => js.binary(record, "===", id("missing"));
  // Only the variant at hand counts: the other slots hold leftovers. A null has tag 0.
  const variantsEqual = (): Expression =>
    variants.reduceRight(
      (otherwise, { fields }, index) =>
        js.choose(
          js.binary(member(a, slots[0].property), "===", literal(index + 1)),
          slotsEqual(fields.map(({ slot }) => slot)),
          otherwise,
        ),
      literal(true),
    );

  let test: Expression;
  if (role === "union") test = allOf([slotsEqual([slots[0]]), variantsEqual()]);
  else if (role === "tuple") test = slotsEqual(slots);
  else test = js.choose(isMissing(a), isMissing(b), allOf([js.not(isMissing(b)), slotsEqual(slots)]));
  const source = js.printBody(print, [...bindings.keys()], [js.give(js.lambda(["a", "b"], [js.give(test)]))]);
  return js.instantiate(source, [...bindings.values()]) as Equality;
}

function allOf(tests: readonly Expression[]): Expression {
  if (tests.length === 0) return literal(true);
  return tests.reduce((left, right) => ({ type: "LogicalExpression", operator: "&&", left, right }));
}
