/** Whether it can matter when, or how often, an expression is evaluated. Where it cannot, no variable has to hold it. */
import { childrenOf, nodesIn } from "../types/children.js";
import { storedFields } from "../types/definitions.js";
import type { Node } from "../types/tree.js";
import { isKeyed, type KeyedType, type Type, typeKey, unionOf, type VectorType } from "../types/types.js";

const READING_KINDS: ReadonlySet<Node["kind"]> = new Set([
  "constant",
  "local",
  "field",
  "element",
  "item",
  "tuple",
  "record",
  "copy",
  "if",
]);

/** An op that changes something gives no value, but for the `invoke` that takes a generator's next one. */
export function onlyReads(expression: Node): boolean {
  return nodesIn(expression).every((node) => {
    if (node.kind === "primitive") return node.type.kind !== "void" && node.op !== "invoke";
    return node.kind === "block" ? node.statements.length === 0 : READING_KINDS.has(node.kind);
  });
}

function partsOf(type: Type): readonly Type[] {
  if (type.kind === "struct") return storedFields(type.def).map((field) => field.type);
  if (type.kind === "union") return type.def.variants.map((variant) => variant.type);
  if (type.kind === "tuple") return type.items;
  return type.kind === "vector" || isKeyed(type) ? [type.element] : [];
}

/** Whether a value of `type` may lead to the collection, or to one that is linked to it. */
function mayLeadTo(type: Type, collection: VectorType | KeyedType): boolean {
  const elementKey = ({ element }: VectorType | KeyedType): string => typeKey(unionOf(element));
  const reached = new Set([type]);
  for (const each of reached) {
    if (each.kind === "function" || each.kind === "iterator") return true;
    if ((each.kind === "vector" || isKeyed(each)) && elementKey(each) === elementKey(collection)) return true;
    for (const part of partsOf(each)) reached.add(part);
  }
  return false;
}

/** Whether evaluating `node` may look at, or change, a collection of that type which existed before. */
export function maySeeCollection(node: Node, collection: VectorType | KeyedType): boolean {
  const isNamed = (part: Node): boolean =>
    part.kind === "local" || part.kind === "cell" || (part.kind === "field" && isNamed(part.target));
  // Of a variable's fields, only the last one is looked into.
  if (isNamed(node)) return mayLeadTo(node.type, collection);
  return childrenOf(node).some((child) => maySeeCollection(child, collection));
}
