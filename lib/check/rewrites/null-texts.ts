/** Joining texts has to look out for null. Most joins cannot meet one, and the plain join compiles far better. */
import { nodesIn } from "../types/children.js";
import type { Variable } from "../types/definitions.js";
import type { Node, NodeOf } from "../types/tree.js";

const NEVER_NULL: ReadonlySet<string> = new Set([
  "text.concat",
  "text.shown",
  "float.shown",
  "int.to.text",
  "char.to.text",
  "format",
]);

export function dropNeedlessNullTests(body: Node): void {
  const joins: NodeOf<"primitive">[] = [];
  const bindings: NodeOf<"bind">[] = [];
  for (const node of nodesIn(body)) {
    if (node.kind === "primitive" && node.op === "text.concatOrNull") joins.push(node);
    if (node.kind === "bind" && node.variable.type.kind === "text") bindings.push(node);
  }
  const isPrivate = ({ role, inCell, outlivesBlock }: Variable): boolean =>
    (role === "local" || role === "hidden") && !inCell && !outlivesBlock;
  // Every variable counts as present until one of its assignments shows otherwise.
  const present = new Set(bindings.map(({ variable }) => variable).filter(isPrivate));
  const isPresent = (node: Node): boolean => {
    if (node.kind === "constant") return node.value !== null && node.value !== "\0";
    if (node.kind === "local") return present.has(node.variable);
    if (node.kind === "block") return node.result !== undefined && isPresent(node.result);
    if (node.kind === "if") return isPresent(node.yes) && isPresent(node.no);
    return (
      node.kind === "primitive" &&
      (node.op === "text.concatOrNull" ? node.args.every(isPresent) : NEVER_NULL.has(node.op))
    );
  };
  for (let count = -1; joins.length > 0 && count !== present.size; ) {
    count = present.size;
    for (const { variable, value } of bindings)
      if (present.has(variable) && !isPresent(value)) present.delete(variable);
  }
  for (const join of joins.reverse()) if (isPresent(join)) Object.assign(join, { op: "text.concat" });
}
