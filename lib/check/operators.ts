import type * as ast from "../syntax/ast.js";
import type { Span } from "../syntax/source.js";
import { callFunction } from "./call.js";
import { asInteger, convert, learnFrom, truthy } from "./coerce.js";
import { COMPARISONS, compare } from "./compare.js";
import type { Context } from "./context.js";
import { checkCondition, guideFrom, unify } from "./control.js";
import { checkValue } from "./expression.js";
import { OPERATOR_METHODS, operatorThroughBound } from "./generics.js";
import { block, conditional, constant, copy, fresh, invalid, type Node, not, or, primitive } from "./tree.js";
import {
  BOOLEAN,
  commonType,
  INTEGER,
  isNumeric,
  isRecord,
  isSilent,
  SINGLE,
  TEXT,
  type Type,
  typeName,
  VOID,
} from "./types.js";

const ARITHMETIC: Readonly<Record<string, string>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "div",
  "%": "rem",
  "**": "pow",
};
const BITWISE: Readonly<Record<string, string>> = { "&": "and", "|": "or", "^": "xor", "<<": "shl", ">>": "shr" };
const MIRRORED: Readonly<Record<string, string>> = { ">": "<", ">=": "<=" };
const TRAPPING: ReadonlySet<string> = new Set(["int.add", "int.sub", "int.mul"]);

export function checkUnary(context: Context, { operator, operand: syntax, span }: ast.ExprOf<"unary">): Node {
  const operand = checkValue(context, syntax);
  const { type } = operand;
  if (operator === "!") return { ...not(truthy(context, operand)), span };
  if (isSilent(type)) return invalid(span);
  if (operator === "~" && type.kind === "integer") return primitive("int.not", INTEGER, span, operand);
  if (operator === "-" && isNumeric(type)) {
    const value = operand.kind === "constant" ? operand.value : null;
    if (typeof value === "bigint" || typeof value === "number") return constant(-value, type, span);
    return type.kind === "integer"
      ? primitive("int.neg", INTEGER, span, operand)
      : primitive("float.neg", type, span, operand);
  }
  return (
    userOperator(context, operator, [operand], span) ??
    context.error("type", span, `No matching operator ${operator} on ${typeName(type)}`)
  );
}

export function checkBinary(context: Context, syntax: ast.ExprOf<"binary">, expected?: Type): Node {
  const { operator, span } = syntax;
  if (operator === "&&") return context.withBindings(() => checkCondition(context, syntax));
  if (operator === "||")
    return or(truthy(context, checkValue(context, syntax.left)), truthy(context, checkValue(context, syntax.right)));
  if (operator === "??") return checkCoalesce(context, syntax, expected);
  const left = checkValue(context, syntax.left, operator === "+" && expected?.kind === "vector" ? expected : undefined);
  const right = checkValue(context, syntax.right, guideFrom(left.type));
  if (operator === "==" || operator === "!=")
    warnOfNotNull(
      context,
      right.type.kind === "null" ? left : left.type.kind === "null" ? right : undefined,
      "Redundant null check",
      `comparison is always ${operator === "!="}`,
    );
  return {
    ...applyOperator(context, operator, left, right, syntax.operatorSpan),
    span: operator in ARITHMETIC ? spanOnOneLine(syntax) : span,
  };
}

/** A failure is reported at the operator when the operands spread over several lines. */
function spanOnOneLine({ span, operatorSpan }: ast.ExprOf<"binary">): Span {
  return span.file.lineAt(span.start) === span.file.lineAt(operatorSpan.start) ? span : operatorSpan;
}

function warnOfNotNull(context: Context, value: Node | undefined, what: string, effect: string): void {
  if (value?.kind !== "field" || !value.field.notNull || value.target.kind !== "local") return;
  context.warn("needless", value.span, `${what} — '${value.field.name}' is 'not null', ${effect}`);
}

function checkCoalesce(context: Context, syntax: ast.ExprOf<"binary">, expected?: Type): Node {
  const { span } = syntax;
  let left = checkValue(context, syntax.left, expected);
  const right = checkValue(context, syntax.right, guideFrom(left.type) ?? expected);
  warnOfNotNull(context, left, "Redundant null coalescing", "default is never used");
  // Directly left of `??`, an overflow gives null instead of failing.
  if (syntax.left.kind === "binary" && left.kind === "primitive" && TRAPPING.has(left.op))
    left = { ...left, op: `${left.op}OrNull` };
  learnFrom(context, left, right.type);
  if (left.type.kind === "null") return block(span, [left], right);
  if (left.type.kind === "void") return context.error("type", left.span, "No matching operator '??' on 'void'");
  const statements: Node[] = [];
  const held = context.hold(left, statements);
  const [type, [present, fallback]] = unify(
    context,
    [held, right],
    undefined,
    (a, b) => `No matching operator '??' on '${a}' and '${b}'`,
  );
  return block(span, statements, conditional(truthy(context, held), present, fallback, type, span));
}

export function applyOperator(context: Context, operator: string, left: Node, right: Node, span: Span): Node {
  const isComparison = operator in COMPARISONS || operator in MIRRORED;
  if (isSilent(left.type) || isSilent(right.type)) {
    const diverges = left.type.kind === "never" || right.type.kind === "never";
    return diverges
      ? block(span, [left, right])
      : invalid(
          span,
          isComparison
            ? BOOLEAN
            : left.type.kind === "error"
              ? left.type
              : right.type.kind === "error"
                ? right.type
                : { kind: "unknown" },
        );
  }
  // `a > b` is `b < a`, so its right side runs first.
  const [symbol, first, second] = operator in MIRRORED ? [MIRRORED[operator], right, left] : [operator, left, right];
  const result = isComparison
    ? compare(context, symbol, first, second, span)
    : calculate(context, symbol, first, second, span);
  if (result) return result;
  const variable = [left.type, right.type].find(({ kind }) => kind === "variable");
  if (variable) {
    return context.error(
      "type",
      span,
      `generic type ${typeName(variable)}: operator '${operator}' requires a concrete type`,
      {
        hint: "Give the type variable a bound that has this operator, as in `<T: Ordered + Addable>`.",
      },
    );
  }
  const mixesText = operator === "+" && (left.type.kind === "text" || right.type.kind === "text");
  return context.error(
    "type",
    span,
    `No matching operator '${operator}' on '${typeName(left.type)}' and '${typeName(right.type)}'`,
    {
      hint: mixesText ? 'Put values into text with a format string: "{a}{b}".' : undefined,
    },
  );
}

export function userOperator(context: Context, operator: string, operands: Node[], span: Span): Node | undefined {
  const { type } = operands[0];
  if (type.kind === "variable") return operatorThroughBound(context, type, operator, operands, span);
  const name = OPERATOR_METHODS[operator];
  const candidates = isRecord(type) && name ? [name, "OpNeg"].slice(0, operands.length === 1 ? 2 : 1) : [];
  const method = candidates
    .map((candidate) => context.world.findMethod(context.module, candidate, type))
    .find((found) => found?.parameters.length === operands.length);
  return method && callFunction(context, method, operands, span);
}

/** Both operands as the wider of their numeric types; characters and plain enums count as integers. */
export function promote(
  context: Context,
  left: Node,
  right: Node,
  least: Type = INTEGER,
): [Node, Node, Type] | undefined {
  const [a, b] = [left, right].map((operand) => asInteger(operand) ?? operand);
  const common = commonType(a.type, b.type);
  const type = common && commonType(least, common);
  if (!type || !isNumeric(type)) return undefined;
  const [first, second] = [convert(context, a, type), convert(context, b, type)];
  return first && second && [first, second, type.kind === "integer" ? INTEGER : type];
}

export function asText(value: Node): Node | undefined {
  if (value.type.kind === "character") return primitive("char.to.text", TEXT, value.span, value);
  return value.type.kind === "text" ? value : undefined;
}

function calculate(context: Context, operator: string, left: Node, right: Node, span: Span): Node | undefined {
  if (operator === "+") {
    const [first, second] = [asText(left), asText(right)];
    if (first && second) return primitive("text.concat", TEXT, span, first, second);
    if (left.type.kind === "vector" && right.type.kind === "vector") return concatenate(context, left, right, span);
  }
  const promoted = promote(context, left, right, operator === "**" ? SINGLE : INTEGER);
  if (!promoted) return userOperator(context, operator, [left, right], span);
  const [first, second, type] = promoted;
  if (type.kind !== "integer")
    return operator in ARITHMETIC ? primitive(`float.${ARITHMETIC[operator]}`, type, span, first, second) : undefined;
  if ((operator === "/" || operator === "%") && second.kind === "constant" && second.value === 0n) {
    context.warn(
      "constant-zero",
      span,
      `${operator === "/" ? "Division" : "Modulo"} by constant zero — result is always null`,
    );
  }
  return primitive(`int.${ARITHMETIC[operator] ?? BITWISE[operator]}`, INTEGER, span, first, second);
}

function concatenate(context: Context, left: Node, right: Node, span: Span): Node | undefined {
  const type = commonType(left.type, right.type);
  const [first, second] = type ? [convert(context, left, type), convert(context, right, type)] : [];
  if (!type || !first || !second) return undefined;
  const statements: Node[] = [];
  const joined = context.hold({ ...copy(first, false), type }, statements);
  statements.push(primitive("vector.append", VOID, span, joined, second));
  return fresh(block(span, statements, joined));
}
