/** Changes to `sorted`, `index` and `hash`. */
import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { convert, stored } from "../conversions/coerce.js";
import { fitted } from "../conversions/narrowing.js";
import { checkKeys } from "../expressions/access.js";
import { elementValue } from "../literals/vectors.js";
import { onlyReads } from "../places/order.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import { block, conditional, copy, isNull, type Node, primitive } from "../types/tree.js";
import { type KeyedType, VOID } from "../types/types.js";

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
  const record = context.rules.assigningInsertsByKey && convert(context, value, type.element);
  if (record) return storeUnderKey(context, collection, type, values, record, span);
  const statements: Node[] = [];
  const target = onlyReads(collection) ? collection : context.hold(collection, statements);
  const found = primitive("keyed.find", type.element, span, target, ...values);
  const replacement = elementValue(context, value, type.element);
  return block(span, statements, primitive("keyed.replace", VOID, span, target, found, replacement));
}

/** A copy of the record goes in under the subscript, whatever key it had. A null record removes instead. */
function storeUnderKey(
  context: Context,
  collection: Node,
  type: KeyedType,
  keys: readonly Node[],
  value: Node,
  span: Span,
): Node {
  const statements: Node[] = [];
  const target = context.hold(collection, statements);
  const heldKeys = keys.map((key) => context.hold(key, statements));
  const record = context.hold(copy(value, true), statements);
  const keyWrites = type.keys.map(
    ({ field }, index): Node => ({
      kind: "setField",
      target: record,
      field,
      value: stored(fitted(context, heldKeys[index], field.type), field.type),
      type: VOID,
      span,
    }),
  );
  const removal = primitive("keyed.remove", VOID, span, target, ...heldKeys);
  const insertion = block(span, [...keyWrites, primitive("keyed.store", VOID, span, target, record)]);
  return block(span, [...statements, conditional(isNull(record), removal, insertion, VOID, span)]);
}
