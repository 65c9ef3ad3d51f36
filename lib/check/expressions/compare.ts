/** Equality and order, for each type that has them. */
import type { Span } from "../../syntax/source.js";
import { userOperator } from "../calls/user-operators.js";
import { showingNull } from "../conversions/booleans.js";
import { convert, truthy } from "../conversions/coerce.js";
import { collect } from "../literals/vectors.js";
import { buildLoop } from "../loops/build.js";
import type { Context } from "../scope/context.js";
import { block, boolean, invalid, isNull, local, type Node, not, primitive } from "../types/tree.js";
import {
  BOOLEAN,
  commonType,
  fits,
  isKeyed,
  isNumeric,
  isRecord,
  isSilent,
  type Type,
  typeName,
  vectorOf,
  withoutNull,
} from "../types/types.js";
import { iterateValue } from "./iteration.js";
import { promote } from "./operators.js";

export const COMPARISONS: Readonly<Record<string, string>> = { "==": "eq", "!=": "ne", "<": "lt", "<=": "le" };

/** The ops that are exact, and for which null equals null and is below every other value. */
const TOTAL_ORDER: Readonly<Record<string, string | undefined>> = {
  "float.eq": "float.same",
  "float.lt": "float.below",
  "float.le": "float.atMost",
  "text.lt": "text.below",
  "text.le": "text.atMost",
};

function isFloat({ kind }: Type): boolean {
  return kind === "float" || kind === "single";
}

function compareWithNull(context: Context, relation: string, other: Node, missing: Node, span: Span): Node | undefined {
  if (other.type.kind === "void" || (other.type.kind === "tuple" && !context.rules.equalityComparesContent))
    return undefined;
  const value = showingNull(context, other);
  // In 0.8.4 NaN equals nothing, itself included; `!x` is the test for a missing float.
  const isNeverEqual = isFloat(value.type)
    ? !context.rules.floatsCompareExactly
    : value.type.kind === "boolean" && context.rules.booleansHaveNull;
  if (isNeverEqual) return block(span, [missing], block(span, [value], boolean(relation === "ne", span)));
  return block(span, [missing], relation === "eq" ? isNull(value) : not(isNull(value)));
}

/** The type in which two values are compared by content. Vectors of numbers meet in the wider kind of number. */
function contentType(a: Type, b: Type): Type | undefined {
  if (a.kind !== "vector" || b.kind !== "vector") return commonType(a, b);
  const element = isNumeric(a.element) && isNumeric(b.element) ? commonType(a.element, b.element) : undefined;
  return commonType(a, b) ?? (element && vectorOf(element));
}

function compareContent(context: Context, left: Node, right: Node, span: Span): Node | undefined {
  const type = contentType(left.type, right.type);
  if (type?.kind === "variable") return block(span, [left, right], invalid(span, BOOLEAN));
  if (!type || !(isRecord(type) || isKeyed(type) || type.kind === "vector" || type.kind === "tuple")) return undefined;
  const [first, second] = [left, right].map(
    (operand) => convert(context, operand, type) ?? convertElements(context, operand, type),
  );
  return first && second && primitive("content.eq", BOOLEAN, span, first, second);
}

/** `&a == &b` */
export function compareIdentity(context: Context, operator: string, left: Node, right: Node, span: Span): Node {
  if (isSilent(left.type) || isSilent(right.type)) return invalid(span, BOOLEAN);
  const type = commonType(left.type, right.type);
  if (!type || !isRecord(type))
    return context.error(
      "type",
      span,
      `\`&\` compares two records of one type, not ${typeName(left.type)} and ${typeName(right.type)}`,
    );
  const same = primitive("record.eq", BOOLEAN, span, left, right);
  return operator === "==" ? same : not(same);
}

/** Undefined when the two cannot be compared. */
export function compare(context: Context, operator: string, a: Node, b: Node, span: Span): Node | undefined {
  const { rules } = context;
  const relation = COMPARISONS[operator];
  const isEquality = relation === "eq" || relation === "ne";
  const answer = (equal: Node): Node => (relation === "ne" ? not(equal) : equal);
  const test = (family: string, first: Node, second: Node): Node => {
    if (family === "float" && !rules.floatsCompareExactly)
      return primitive(`float.${relation}`, BOOLEAN, span, first, second);
    const op = `${family}.${isEquality ? "eq" : relation}`;
    return answer(primitive((rules.floatsCompareExactly && TOTAL_ORDER[op]) || op, BOOLEAN, span, first, second));
  };

  if (isEquality && a.type.kind === "null") return compareWithNull(context, relation, b, a, span);
  if (isEquality && b.type.kind === "null") return compareWithNull(context, relation, a, b, span);
  const [left, right] = [showingNull(context, a), showingNull(context, b)];
  if (left.type.kind === "character" && right.type.kind === "character") return test("code", left, right);
  const own =
    left.type.kind === "enum" && !isEquality ? userOperator(context, operator, [left, right], span) : undefined;
  if (own) return own;
  const hasTwoEnums = left.type.kind === "enum" && right.type.kind === "enum";
  const promoted = hasTwoEnums ? undefined : promote(context, left, right);
  if (promoted) return test(promoted[2].kind === "integer" ? "int" : "float", promoted[0], promoted[1]);
  const content = isEquality && rules.equalityComparesContent ? compareContent(context, left, right, span) : undefined;
  if (content) return answer(content);
  const type = commonType(left.type, right.type);
  const [first, second] = type ? [convert(context, left, type), convert(context, right, type)] : [];
  if (first && second && (type?.kind === "text" || type?.kind === "enum"))
    return test(type.kind === "text" ? "text" : "code", first, second);
  if (first && second && type && withoutNull(type).kind === "boolean" && isEquality) return test("code", first, second);
  if (isEquality && rules.equalityComparesContent) return undefined;
  if (isEquality && [left, right].some((operand) => operand.type.kind === "boolean"))
    return test("code", truthy(context, left), truthy(context, right));
  if (isEquality) {
    // Outside generic code `==` on records is identity, whatever methods they have.
    const custom = context.def.generic ? userOperator(context, "==", [left, right], span) : undefined;
    if (custom) return answer(custom);
    return type && isRecord(type) ? test("record", left, right) : undefined;
  }
  if (type?.kind === "tuple" && rules.equalityComparesContent) {
    context.attempt.diagnostics.unsupported(span, "ordering tuples", "Compare their members in turn.");
    return invalid(span, BOOLEAN);
  }
  if (relation === "lt") return userOperator(context, "<", [left, right], span);
  const direct = userOperator(context, "<=", [left, right], span);
  if (direct || !fits(right.type, left.type)) return direct;
  const statements: Node[] = [];
  const held = context.hold(left, statements);
  const reversed = userOperator(context, "<", [right, held], span);
  return reversed && block(span, statements, not(reversed));
}

/** A new vector of type `to`, with each element of `source` converted. */
export function convertElements(context: Context, source: Node, to: Type): Node | undefined {
  if (source.type.kind !== "vector" || to.kind !== "vector") return undefined;
  const { span } = source;
  const variable = context.hidden("item", source.type.element, span);
  const iteration = iterateValue(context, source, false);
  return collect(context, to, span, (add) =>
    buildLoop(context, iteration, { variable, span, body: () => add(local(variable, span)) }),
  );
}
