/**
 * A closure works on its own copies, with one exception that upstream's tests fix: one that takes
 * arguments, returns nothing and is called through the variable it was assigned to hands the
 * variables that it changes back to the enclosing function.
 */

import type { Context } from "../scope/context.js";
import type { Variable } from "../types/definitions.js";
import { bind, block, conditional, type Node, nothing, primitive } from "../types/tree.js";
import { BOOLEAN, isShared, VOID } from "../types/types.js";
import { separateCopy } from "./binding.js";

export function withWriteBack(context: Context, variable: Variable, call: Node): Node {
  const def = variable.closure;
  if (!def?.body || def.result.kind !== "void" || def.parameters.length === 0) return call;
  const { span } = call;
  const closure = context.read(variable, span);
  const updates = def.body.captures.flatMap(({ inner, outer }, index) => {
    if (outer.isConst || !(inner.isReassigned || inner.isModified)) return [];
    outer.isReassigned = true;
    const value: Node = { kind: "captured", closure, def, index, type: inner.type, span };
    return [bind(outer, isShared(inner.type) ? separateCopy(value) : value)];
  });
  const isSameClosure = { ...primitive("closure.made", BOOLEAN, span, closure), data: def };
  return updates.length === 0
    ? call
    : block(span, [call, conditional(isSameClosure, block(span, updates), nothing(span), VOID)]);
}
