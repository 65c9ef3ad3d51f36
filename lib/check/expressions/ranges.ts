/** Loops over `a..b`. */
import type * as ast from "../../syntax/ast.js";
import { coerce } from "../conversions/coerce.js";
import { checkValue } from "../expression.js";
import type { Context } from "../scope/context.js";
import * as tree from "../types/tree.js";
import { bind, constant, integer, isNull, local, type Node, not, primitive } from "../types/tree.js";
import { BOOLEAN, INTEGER } from "../types/types.js";
import { toInteger } from "./access.js";
import type { Iteration } from "./iteration.js";

/** `data` keeps a loop's own step from wrapping when the program's arithmetic does. */
export const plus = (value: Node, amount: number): Node => ({
  ...primitive("int.add", INTEGER, value.span, value, integer(amount, value.span)),
  data: "step",
});
export const below = (left: Node, right: Node, orEqual = false): Node =>
  primitive(orEqual ? "int.le" : "int.lt", BOOLEAN, left.span, left, right);

export function rangeIteration(context: Context, syntax: ast.ExprOf<"range">, reversed: boolean): Iteration {
  const checked = [syntax.from[0], syntax.to[0]].map((bound) => checkValue(context, bound));
  if (!context.rules.loopBoundsAreReadOnce)
    return iterationBetween(context, checked[0], checked[1], syntax.inclusive, reversed);
  const setup: Node[] = [];
  const [from, to] = checked.map((bound) => context.hold(bound, setup));
  const iteration = iterationBetween(context, from, to, syntax.inclusive, reversed);
  const countsUpTo = syntax.inclusive && !reversed && from.type.kind === "integer" && to.type.kind === "integer";
  const isLast = countsUpTo ? below(to, iteration.element, true) : undefined;
  const bounds = new Set(checked[1].kind === "local" ? [checked[1].variable] : []);
  return { ...iteration, setup: [...setup, ...iteration.setup], isLast, bounds };
}

function iterationBetween(context: Context, from: Node, to: Node, inclusive: boolean, reversed: boolean): Iteration {
  const { type, span } = from;
  if ((type.kind === "float" || type.kind === "single") && !reversed)
    return floatIteration(context, from, coerce(context, to, type, "the end of the range"), inclusive);
  const [low, high] = [from, to].map((bound) => toInteger(context, bound, "Invalid range bound"));
  const counting = countingIteration(context, low, high, inclusive, reversed);
  if (type.kind !== "character") return counting;
  return { ...counting, element: primitive("int.to.char", type, span, counting.element) };
}

function floatIteration(context: Context, from: Node, to: Node, inclusive: boolean): Iteration {
  const { type, span } = from;
  const cursor = context.hidden("cursor", type, span);
  const position = local(cursor, span);
  return {
    setup: [bind(cursor, from)],
    test: primitive(inclusive ? "float.le" : "float.lt", BOOLEAN, span, position, to),
    element: position,
    index: position,
    step: [bind(cursor, primitive("float.add", type, span, position, constant(1, type, span)))],
  };
}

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
