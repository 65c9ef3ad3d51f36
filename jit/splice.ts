import { parseScript } from "meriyah";
import type { Expression } from "../lib/runtime/estree.js";

const parsed = new Map<string, Expression>();

/** The tree of an op's template, with each free name replaced by what `resolve` gives for it. */
export function splice(template: string, resolve: (name: string) => Expression): Expression {
  let tree = parsed.get(template);
  if (!tree) {
    tree = (parseScript(`(${template})`).body[0] as unknown as { expression: Expression }).expression;
    parsed.set(template, tree);
  }
  const copy = (node: Expression): Expression => {
    switch (node.type) {
      case "Identifier":
        return resolve(node.name);
      case "Literal":
        return node;
      case "MemberExpression": {
        const object = copy(node.object as Expression);
        return { ...node, object, property: node.computed ? copy(node.property as Expression) : node.property };
      }
      case "UnaryExpression":
      case "UpdateExpression":
        return { ...node, argument: copy(node.argument) };
      case "BinaryExpression":
      case "LogicalExpression":
      case "AssignmentExpression":
        return { ...node, left: copy(node.left as Expression), right: copy(node.right) } as Expression;
      case "ConditionalExpression":
        return { ...node, test: copy(node.test), consequent: copy(node.consequent), alternate: copy(node.alternate) };
      case "CallExpression":
      case "NewExpression":
        return {
          ...node,
          callee: copy(node.callee as Expression),
          arguments: (node.arguments as Expression[]).map(copy),
        };
      case "SequenceExpression":
        return { ...node, expressions: node.expressions.map(copy) };
      case "ArrayExpression":
        return { ...node, elements: (node.elements as Expression[]).map(copy) };
      default:
        throw new Error(`an op template may not hold a ${node.type}: ${template}`);
    }
  };
  return copy(tree);
}

export function reparse(source: string): void {
  parseScript(source, { globalReturn: true, lexical: true });
}
