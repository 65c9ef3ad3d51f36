import type { Node } from "./tree.js";

const NONE: readonly Node[] = [];

function isNode(part: unknown): part is Node {
  return typeof part === "object";
}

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
    case "constant":
    case "local":
      return NONE;
    default: {
      const { target, index, value } = node as { target?: Node; index?: unknown; value?: unknown };
      return [target, index, value].filter(isNode);
    }
  }
}

/** `root` and all that is inside it, each node before its children. */
export function nodesIn(root: Node): Node[] {
  const nodes = [root];
  for (const node of nodes) for (const child of childrenOf(node)) nodes.push(child);
  return nodes;
}

/** Whether some part has no type. */
export function isSpoiled(root: Node): boolean {
  return nodesIn(root).some((node) => node.kind === "invalid" || node.type.kind === "error");
}
