/** Changes to `sorted`, `index` and `hash`. */
import type * as ast from "../syntax/ast.js";
import type { Span } from "../syntax/source.js";
import { checkKeys } from "./access.js";
import type { Context } from "./context.js";
import { checkValue } from "./expression.js";
import { type Node, primitive } from "./tree.js";
import { type KeyedType, VOID } from "./types.js";
import { elementValue } from "./vectors.js";

export function addRecord(target: Node, owned: Node, span: Span): Node {
  return primitive("keyed.add", VOID, span, target, owned);
}

export function addRecords(target: Node, source: Node, span: Span): Node {
  return primitive("keyed.addAll", VOID, span, target, source);
}

export function assignKeyed(
  context: Context,
  collection: Node,
  type: KeyedType,
  { keys, span }: ast.ExprOf<"index">,
  syntax: ast.Expr,
): Node {
  const isPartial = keys.length < type.keys.length || keys[0].kind === "range";
  const values = keys[0].kind === "range" ? [] : checkKeys(context, type, keys);
  const value = checkValue(context, syntax, type.element);
  context.markModified(collection);
  if (isPartial) {
    return context.error(
      "type",
      span,
      `Cannot assign ${value.type.kind === "null" ? "null " : ""}to a partial-key lookup`,
      {
        hint: "Give every key field, or loop over the matches.",
      },
    );
  }
  if (value.type.kind === "null") return primitive("keyed.remove", VOID, span, collection, ...values);
  const found = primitive("keyed.find", type.element, span, collection, ...values);
  return primitive("keyed.replace", VOID, span, collection, found, elementValue(context, value, type.element));
}
