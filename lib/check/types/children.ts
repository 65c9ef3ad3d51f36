import type { Node } from "./tree.js";

export function childrenOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case "primitive":
    case "call":
      return node.args;
    case "invoke":
      return [node.callee, ...node.args];
    case "record":
      return node.values.map(([, value]) => value);
    case "tuple":
      return node.items;
    case "closure":
      return node.captures;
    case "linked":
      return [node.link.read];
    case "captured":
      return [node.closure];
    case "par":
      return [node.input, node.threads, ...node.extras];
    case "block":
      return node.result ? [...node.statements, node.result] : node.statements;
    case "if":
      return [node.condition, node.yes, node.no];
    case "loop":
      return [node.body, node.step];
    default: {
      const { target, index, value } = node as { target?: Node; index?: unknown; value?: unknown };
      return [target, index, node.kind === "constant" ? undefined : value].filter(
        (part): part is Node => typeof part === "object",
      );
    }
  }
}

/** Whether some part has no type. */
export function isSpoiled(root: Node): boolean {
  const pending = [root];
  for (const node of pending) {
    if (node.kind === "invalid" || node.type.kind === "error") return true;
    for (const child of childrenOf(node)) pending.push(child);
  }
  return false;
}
