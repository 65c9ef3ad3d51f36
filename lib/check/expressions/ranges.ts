/** Loops over `a..b`. */
import type * as ast from "../../syntax/ast.js";
import { coerce, toInteger } from "../conversions/coerce.js";
import { below, countingIteration } from "../loops/counting.js";
import type { Iteration } from "../loops/iteration.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import { bind, constant, local, type Node, primitive } from "../types/tree.js";
import { BOOLEAN } from "../types/types.js";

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
