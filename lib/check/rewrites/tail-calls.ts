/** A function whose last act is to call itself starts over instead, so that such a recursion has no limit. */

import type { Context } from "../scope/context.js";
import { nodesIn } from "../types/children.js";
import type { Variable } from "../types/definitions.js";
import { bind, block, jump, type LoopLabel, type Node, type NodeOf, nothing } from "../types/tree.js";
import { NEVER } from "../types/types.js";

/** The calls whose result, if any, is the function's own. */
function tailCallsIn(node: Node | undefined, isVoid: boolean): NodeOf<"call">[] {
  switch (node?.kind) {
    case "call":
      return [node];
    case "copy":
      return tailCallsIn(node.value, isVoid);
    case "block":
      return tailCallsIn(node.result ?? (isVoid ? node.statements.at(-1) : undefined), isVoid);
    case "if":
      return [...tailCallsIn(node.yes, isVoid), ...tailCallsIn(node.no, isVoid)];
    default:
      return [];
  }
}

function resultsOf(body: Node): Node[] {
  const results = [body];
  for (const node of nodesIn(body)) {
    if (node.kind === "return" && node.value) results.push(node.value);
    // `f(); return;` is how `return f()` is spelled out where there is no result.
    const last = node.kind === "block" ? node.statements.at(-1) : undefined;
    if (node.kind === "block" && last?.kind === "return" && !last.value) results.push(...node.statements.slice(-2, -1));
  }
  return results;
}

export function withTailCallsAsJumps(context: Context, parameters: readonly Variable[], body: Node): Node {
  const { def } = context;
  // A closure that shares a variable would see it change, where each call should have its own.
  const sharesCells = context.variables.some(({ inCell, isAliased }) => inCell && isAliased);
  if (!context.callsItself || !context.rules.tailCallsReuseTheFrame || def.isGenerator || sharesCells) return body;
  const isVoid = def.result.kind === "void";
  const passesOn = (argument: Node, index: number): boolean =>
    (argument.kind === "local" || argument.kind === "cell") && argument.variable === parameters[index];
  const calls = resultsOf(body)
    .flatMap((result) => tailCallsIn(result, isVoid))
    .filter(
      ({ callee, args }) =>
        callee === def && args.every((argument, index) => !parameters[index].byReference || passesOn(argument, index)),
    );
  if (calls.length === 0) return body;
  const label: LoopLabel = { isLeft: false };
  for (const call of new Set(calls)) {
    const statements: Node[] = [];
    const changed = call.args.flatMap((argument, index) =>
      parameters[index].byReference ? [] : [bind(parameters[index], context.hold(argument, statements))],
    );
    Object.assign(call, block(call.span, [...statements, ...changed, jump(label, true, call.span)]));
  }
  const { span } = body;
  const leave: Node = { kind: "return", value: isVoid ? undefined : body, type: NEVER, span };
  return {
    kind: "loop",
    label,
    body: isVoid ? block(span, [body, leave]) : leave,
    step: nothing(span),
    type: NEVER,
    span,
  };
}
