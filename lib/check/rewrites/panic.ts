/** `panic` returns in production mode, so where a value is needed it stands for null. */
import { block, constant, type Node } from "../types/tree.js";
import { NULL } from "../types/types.js";

function endsInPanic(node: Node | undefined): boolean {
  if (node?.kind === "block") return endsInPanic(node.result ?? node.statements.at(-1));
  if (node?.kind === "if") return [node.yes, node.no].every((arm) => arm.type.kind === "never" || endsInPanic(arm));
  return node?.kind === "primitive" && node.op === "panic";
}

export function orNullAfterPanic(node: Node): Node {
  return node.type.kind === "void" && endsInPanic(node)
    ? block(node.span, [node], constant(null, NULL, node.span))
    : node;
}
