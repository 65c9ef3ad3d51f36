/**
 * A variable without a written type is read-only while it views a const value. If it is assigned more than once,
 * the flow says at which of its reads it may do so, and the function is checked again with that knowledge.
 */
import type { Span } from "../../syntax/source.js";
import type { Context } from "../scope/context.js";
import type { Variable } from "../types/definitions.js";
import type { Node } from "../types/tree.js";
import { isShared } from "../types/types.js";
import { followFlow } from "./flow.js";
import { isReadOnly } from "./mutability.js";

/** Called for each value that is bound to such a variable. */
export function noteConstView({ constViews }: Context, variable: Variable, value: Node): void {
  variable.isReadOnly = isShared(variable.type) && isReadOnly(value);
  if (variable.isReadOnly) constViews.set(variable, (constViews.get(variable) ?? new Set<Span>()).add(value.span));
}

function readOnlyReadsOf(body: Node, variable: Variable, constValues: ReadonlySet<Span>): Set<Span> {
  const reads = new Set<Span>();
  followFlow<boolean>(body, false, {
    join: (a, b) => a || b,
    after(node, mayViewConst) {
      if (node.kind === "local" && node.variable === variable && mayViewConst) reads.add(node.span);
      return node.kind === "bind" && node.variable === variable ? constValues.has(node.value.span) : mayViewConst;
    },
  });
  return reads;
}

export function settleConstViews({ attempt, constViews, variables }: Context, body: Node): void {
  for (const variable of variables) {
    const known = attempt.readOnlyReads.get(variable.span);
    if (variable.role !== "local" || !variable.isReassigned || !(known || constViews.has(variable))) continue;
    const reads = readOnlyReadsOf(body, variable, constViews.get(variable) ?? new Set());
    attempt.readOnlyReads.set(variable.span, reads);
    attempt.hasLearned ||= known?.size !== reads.size;
  }
}
