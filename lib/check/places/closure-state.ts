/**
 * A closure works on its own copies, with one exception that upstream's tests fix: one that takes
 * arguments, returns nothing and is called through the variable it was assigned to hands the
 * variables that it changes back to the enclosing function.
 */

import type { Context } from "../scope/context.js";
import type { FunctionDef, Variable } from "../types/definitions.js";
import { bind, type Node, primitive, when } from "../types/tree.js";
import { BOOLEAN, isShared, VOID } from "../types/types.js";
import { separateCopy } from "./binding.js";
import { throughReference } from "./in-place.js";

export function withWriteBack(context: Context, variable: Variable, call: Node): Node {
  if (call.kind !== "invoke" || call.type.kind !== "void" || call.args.length === 0) return call;
  const { callee, span } = call;
  const statements: Node[] = [call];
  // A loop may come back to this call with a closure that is assigned further down.
  context.afterBody.push(() => {
    for (const def of variable.closures ?? []) {
      const updates = updatesFrom(context, callee, def, span);
      const isSameClosure = { ...primitive("closure.made", BOOLEAN, span, callee), data: def };
      if (updates.length > 0) statements.push(when(isSameClosure, ...updates));
    }
  });
  return { kind: "block", statements, type: VOID, span };
}

function updatesFrom(context: Context, closure: Node, def: FunctionDef, span: Node["span"]): Node[] {
  return (def.body?.captures ?? []).flatMap(({ inner, outer }, index) => {
    if (outer.isConst || !(inner.isReassigned || inner.isModified)) return [];
    outer.isReassigned = true;
    const value: Node = { kind: "captured", closure, def, index, type: inner.type, span };
    if (!isShared(inner.type)) return [bind(outer, value)];
    return [outer.byReference ? throughReference(context, outer, value, span) : bind(outer, separateCopy(value))];
  });
}
