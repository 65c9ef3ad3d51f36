/** Unary and binary operators. */
import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { userOperator } from "../calls/user-operators.js";
import { showingNull } from "../conversions/booleans.js";
import { asInteger, convert, truthy } from "../conversions/coerce.js";
import { surelyFits, valueWithin } from "../conversions/narrowing.js";
import { guideFrom } from "../conversions/unify.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import {
  block,
  conditional,
  constant,
  copy,
  fresh,
  invalid,
  isNull,
  type Node,
  not,
  or,
  primitive,
} from "../types/tree.js";
import {
  BOOLEAN,
  commonType,
  INTEGER,
  isNumeric,
  isSilent,
  SINGLE,
  TEXT,
  type Type,
  typeName,
  VOID,
  withoutNull,
} from "../types/types.js";
import { COMPARISONS, compare, compareIdentity } from "./compare.js";
import { checkCondition } from "./conditions.js";
import { formatPlainly } from "./format.js";
import { checkCoalesce, warnOfNotNull } from "./nulls.js";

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
const SHIFT_COUNTS = { lowest: 0n, highest: 63n };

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
  if (syntax.left.kind === "link" && syntax.right.kind === "link" && (operator === "==" || operator === "!="))
    return compareIdentity(
      context,
      operator,
      checkValue(context, syntax.left.place),
      checkValue(context, syntax.right.place),
      span,
    );
  const left = checkValue(context, syntax.left, operator === "+" && expected?.kind === "vector" ? expected : undefined);
  // Vectors are compared across kinds of number, so a literal keeps its own.
  const comparesNumbers = operator in COMPARISONS && left.type.kind === "vector" && isNumeric(left.type.element);
  const right = checkValue(context, syntax.right, comparesNumbers ? undefined : guideFrom(left.type));
  const nullOperand = [right, left].find(({ type }) => type.kind === "null");
  if (nullOperand && (operator === "==" || operator === "!=")) {
    const tested = nullOperand === right ? left : right;
    warnOfNotNull(context, tested, "Redundant null check", `comparison is always ${operator === "!="}`);
  }
  return {
    ...applyOperator(context, operator, left, right, syntax.operatorSpan),
    span: operator in ARITHMETIC ? spanOnOneLine(syntax) : span,
  };
}

/** A failure is reported at the operator when the operands spread over several lines. */
function spanOnOneLine({ span, operatorSpan }: ast.ExprOf<"binary">): Span {
  return span.file.lineAt(span.start) === span.file.lineAt(operatorSpan.start) ? span : operatorSpan;
}

export function applyOperator(context: Context, operator: string, left: Node, right: Node, span: Span): Node {
  const isComparison = operator in COMPARISONS || operator in MIRRORED;
  if (isSilent(left.type) || isSilent(right.type)) {
    if (left.type.kind === "never" || right.type.kind === "never") return block(span, [left, right]);
    if (isComparison) return invalid(span, BOOLEAN);
    return invalid(span, [left.type, right.type].find(({ kind }) => kind === "error") ?? { kind: "unknown" });
  }
  const result = isComparison
    ? relate(context, operator, left, right, span)
    : calculate(context, operator, left, right, span);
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

/** `a > b` is `b < a`, so in 0.8.4 its right side runs first. */
function relate(context: Context, operator: string, left: Node, right: Node, span: Span): Node | undefined {
  const mirrored = MIRRORED[operator];
  if (!mirrored) return compare(context, operator, left, right, span);
  if (!context.rules.operandsRunLeftToRight) return compare(context, mirrored, right, left, span);
  const own = "def" in left.type ? userOperator(context, operator, [left, right], span) : undefined;
  if (own) return own;
  const statements: Node[] = [];
  const result = compare(context, mirrored, right, context.hold(left, statements), span);
  return result && block(span, statements, result);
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
    const joined = joinTexts(context, left, right, span);
    if (joined) return joined;
    if (left.type.kind === "vector" && right.type.kind === "vector") return concatenate(context, left, right, span);
  }
  const own = left.type.kind === "enum" ? userOperator(context, operator, [left, right], span) : undefined;
  if (own) return own;
  const promoted = promote(
    context,
    left,
    right,
    operator === "**" && !context.rules.integerPowerIsInteger ? SINGLE : INTEGER,
  );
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
  return onIntegers(context, `int.${ARITHMETIC[operator] ?? BITWISE[operator]}`, first, second, span);
}

function onIntegers(context: Context, op: string, left: Node, right: Node, span: Span): Node {
  const givesNull = context.rules.uncomputableGivesNull;
  // The data lets `--overflow` choose another behaviour.
  if (givesNull && TRAPPING.has(op))
    return { ...primitive(`${op}OrNull`, INTEGER, span, left, right), data: "unlessAsked" };
  const mayShiftTooFar = givesNull && (op === "int.shl" || op === "int.shr") && !surelyFits(right, SHIFT_COUNTS);
  const count = mayShiftTooFar ? valueWithin(context, right, SHIFT_COUNTS, constant(null, INTEGER, span)) : right;
  return primitive(op, INTEGER, span, left, count);
}

function spelledOrNull(context: Context, value: Node): Node {
  const { span } = value;
  const statements: Node[] = [];
  const held = context.hold(showingNull(context, value), statements);
  const spelled = formatPlainly(context, held);
  return block(
    span,
    statements,
    held.type.kind === "boolean" ? spelled : conditional(isNull(held), constant(null, TEXT, span), spelled, TEXT, span),
  );
}

function joinTexts(context: Context, left: Node, right: Node, span: Span): Node | undefined {
  const { rules } = context;
  const joinsAnything =
    rules.textJoinsAnyValue &&
    left.type.kind === "text" &&
    (isNumeric(right.type) || withoutNull(right.type).kind === "boolean");
  const [first, second] = [asText(left), joinsAnything ? spelledOrNull(context, right) : asText(right)];
  return (
    first && second && primitive(rules.nullTextSpreads ? "text.concatOrNull" : "text.concat", TEXT, span, first, second)
  );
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
