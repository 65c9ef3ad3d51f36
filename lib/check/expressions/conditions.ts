/** Conditions, in which `is` may bind names. */
import type * as ast from "../../syntax/ast.js";
import { truthy } from "../conversions/coerce.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import { enumOf } from "../scope/variants.js";
import { and, block, invalid, type Node } from "../types/tree.js";
import { isSilent, typeName } from "../types/types.js";
import { checkPattern } from "./patterns.js";

/** A condition, whose `is` bindings stay in scope for the caller to drop. */
export function checkCondition(context: Context, syntax: ast.Expr): Node {
  if (syntax.kind === "is") return checkIs(context, syntax);
  if (syntax.kind === "binary" && syntax.operator === "&&") {
    return and(checkCondition(context, syntax.left), checkCondition(context, syntax.right));
  }
  return truthy(context, checkValue(context, syntax));
}

/** The caller drops the bindings when their scope ends. */
export function checkIs(context: Context, { value: syntax, variant, bindings, span }: ast.ExprOf<"is">): Node {
  const value = checkValue(context, syntax);
  const statements: Node[] = [];
  const isEnum = enumOf(value.type) !== undefined;
  if (!isEnum && !isSilent(value.type))
    context.error("type", value.span, `'is' requires an enum type, got ${typeName(value.type)}`);
  const subject = isEnum ? context.hold(value, statements) : invalid(span);
  const pattern: ast.Pattern = {
    kind: "named",
    path: variant,
    fields: bindings.map((name) => ({ name })),
    span: variant.span,
  };
  return { ...block(span, statements, checkPattern(context, pattern, subject)), span };
}

export function filterOf(context: Context, { filter }: ast.ExprOf<"for">): (() => Node) | undefined {
  return filter && (() => checkCondition(context, filter));
}
