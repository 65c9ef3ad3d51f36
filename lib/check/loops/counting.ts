/** Loops that count from one integer to another. */

import type { Context } from "../scope/context.js";
import * as tree from "../types/tree.js";
import { bind, integer, isNull, local, type Node, not, primitive } from "../types/tree.js";
import { BOOLEAN, INTEGER } from "../types/types.js";
import type { Iteration } from "./iteration.js";

/** `data` keeps a loop's own step from wrapping when the program's arithmetic does. */
export const plus = (value: Node, amount: number): Node => ({
  ...primitive("int.add", INTEGER, value.span, value, integer(amount, value.span)),
  data: "step",
});

export const below = (left: Node, right: Node, orEqual = false): Node =>
  primitive(orEqual ? "int.le" : "int.lt", BOOLEAN, left.span, left, right);

/** The far bound is evaluated again before each pass. A null bound gives no passes. */
export function countingIteration(
  context: Context,
  from: Node,
  to: Node,
  inclusive: boolean,
  reversed: boolean,
): Iteration {
  const { span } = from;
  const cursor = context.hidden("cursor", INTEGER, span);
  const position = local(cursor, span);
  if (reversed) {
    const test = below(from, position, true);
    const setup = [bind(cursor, inclusive ? to : plus(to, -1))];
    return {
      setup,
      test: from.kind === "constant" && from.value !== null ? test : tree.and(not(isNull(from)), test),
      element: position,
      index: position,
      step: [bind(cursor, plus(position, -1))],
    };
  }
  const test = below(position, to, inclusive);
  const setup: Node[] = [bind(cursor, from)];
  if (from.kind !== "constant" || from.value === null) {
    const present = context.hold(not(isNull(position)), setup);
    return {
      setup,
      test: tree.and(present, test),
      element: position,
      index: position,
      step: [bind(cursor, plus(position, 1))],
    };
  }
  return { setup, test, element: position, index: position, step: [bind(cursor, plus(position, 1))] };
}

/** Counts through the positions of a vector, which may be evaluated any number of times. */
export function positionsOf(context: Context, vector: Node, span: Node["span"]): Iteration {
  return countingIteration(context, integer(0, span), primitive("vector.length", INTEGER, span, vector), false, false);
}
