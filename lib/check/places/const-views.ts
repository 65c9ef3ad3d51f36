/**
 * A link, or a variable without a written type, is read-only while it views a const value. If it is assigned more than once,
 * the flow says at which of its reads it may do so, and the function is checked again with that knowledge.
 */
import type { Span } from "../../syntax/source.js";
import type { Context } from "../scope/context.js";
import type { Variable } from "../types/definitions.js";
import { type Node, rootsOf } from "../types/tree.js";
import { followFlow } from "./flow.js";

/** Called for each value that is bound to such a variable, and for each place that a link is given. */
export function noteConstView({ constViews }: Context, variable: Variable, span: Span, viewsConst: boolean): void {
  variable.isReadOnly = viewsConst;
  if (viewsConst) constViews.set(variable, (constViews.get(variable) ?? new Set<Span>()).add(span));
}

function readOnlyReadsOf(body: Node, variable: Variable, constValues: ReadonlySet<Span>): Set<Span> {
  const reads = new Set<Span>();
  followFlow<boolean>(body, false, {
    join: (a, b) => a || b,
    after(node, mayViewConst) {
      if (mayViewConst && (node.kind === "local" || node.kind === "linked") && rootsOf(node)[0] === variable)
        reads.add(node.span);
      return node.kind === "bind" && node.variable === variable ? constValues.has(node.value.span) : mayViewConst;
    },
  });
  return reads;
}

export function settleConstViews({ attempt, constViews, variables }: Context, body: Node): void {
  for (const variable of variables) {
    const known = attempt.readOnlyReads.get(variable.span);
    const changes = variable.link ? variable.link.places.length > 1 : variable.isReassigned;
    if (variable.role !== "local" || !changes || !(known || constViews.has(variable))) continue;
    const reads = readOnlyReadsOf(body, variable, constViews.get(variable) ?? new Set());
    attempt.readOnlyReads.set(variable.span, reads);
    attempt.hasLearned ||= known?.size !== reads.size;
  }
}
