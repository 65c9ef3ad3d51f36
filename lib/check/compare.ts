import type { Span } from "../syntax/source.js";
import { convert, truthy } from "./coerce.js";
import type { Context } from "./context.js";
import { promote, userOperator } from "./operators.js";
import { block, boolean, isNull, type Node, not, primitive } from "./tree.js";
import { BOOLEAN, commonType, fits, isRecord } from "./types.js";

export const COMPARISONS: Readonly<Record<string, string>> = { "==": "eq", "!=": "ne", "<": "lt", "<=": "le" };

/** Undefined when the two cannot be compared. */
export function compare(context: Context, operator: string, left: Node, right: Node, span: Span): Node | undefined {
  const relation = COMPARISONS[operator];
  const isEquality = relation === "eq" || relation === "ne";
  const test = (family: string, a: Node, b: Node): Node =>
    relation === "ne" && family !== "float"
      ? not(primitive(`${family}.eq`, BOOLEAN, span, a, b))
      : primitive(`${family}.${relation}`, BOOLEAN, span, a, b);
  const answer = (equal: Node): Node => (relation === "eq" ? equal : not(equal));

  if (isEquality && (left.type.kind === "null" || right.type.kind === "null")) {
    const [other, missing] = left.type.kind === "null" ? [right, left] : [left, right];
    if (other.type.kind === "void" || other.type.kind === "tuple") return undefined;
    // NaN equals nothing, itself included; `!x` is the test for a missing float.
    const isFloat = other.type.kind === "float" || other.type.kind === "single";
    return block(
      span,
      [missing],
      isFloat ? block(span, [other], boolean(relation === "ne", span)) : answer(isNull(other)),
    );
  }
  if (left.type.kind === "character" && right.type.kind === "character") return test("code", left, right);
  const hasTwoEnums = left.type.kind === "enum" && right.type.kind === "enum";
  const promoted = hasTwoEnums ? undefined : promote(context, left, right);
  if (promoted) return test(promoted[2].kind === "integer" ? "int" : "float", promoted[0], promoted[1]);
  const type = commonType(left.type, right.type);
  const [first, second] = type ? [convert(context, left, type), convert(context, right, type)] : [];
  if (first && second && (type?.kind === "text" || type?.kind === "enum"))
    return test(type.kind === "text" ? "text" : "code", first, second);
  if (first && second && type?.kind === "boolean" && isEquality) return test("code", first, second);
  if (isEquality && [left, right].some((operand) => operand.type.kind === "boolean"))
    return test("code", truthy(context, left), truthy(context, right));
  if (isEquality) {
    // Outside generic code `==` on records is identity, whatever methods they have.
    const custom = context.def.generic ? userOperator(context, "==", [left, right], span) : undefined;
    if (custom) return answer(custom);
    return type && isRecord(type) ? test("record", left, right) : undefined;
  }
  if (relation === "lt") return userOperator(context, "<", [left, right], span);
  const direct = userOperator(context, "<=", [left, right], span);
  if (direct || !fits(right.type, left.type)) return direct;
  const statements: Node[] = [];
  const held = context.hold(left, statements);
  const reversed = userOperator(context, "<", [right, held], span);
  return reversed && block(span, statements, not(reversed));
}
