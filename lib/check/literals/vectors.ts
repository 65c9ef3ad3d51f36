/** Vector literals and comprehensions. */
import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { checkInteger, convert, convertLoosely, stored } from "../conversions/coerce.js";
import { expectedElement, holdsNull, push } from "../conversions/filling.js";
import { fitted } from "../conversions/narrowing.js";
import { guideFrom } from "../conversions/unify.js";
import { buildLoop } from "../loops/build.js";
import { countingIteration } from "../loops/counting.js";
import type { Iteration } from "../loops/iteration.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import { bind, block, fresh, integer, invalid, local, type Node, primitive } from "../types/tree.js";
import {
  commonType,
  INTEGER,
  isSilent,
  OPTIONAL_BOOLEAN,
  type Type,
  typeName,
  UNKNOWN,
  vectorOf,
  widened,
} from "../types/types.js";
import { mayBeNullRecord, recordOrDefaults } from "./null-records.js";

/** Past this many, a literal of plain constants is one table instead of one append each. */
const TABLE_LENGTH = 8;

/** The vector of `element`s that stands where `expected` is. */
function vectorFor(element: Type, expected: Type | undefined): Type {
  return holdsNull(expected) ? { kind: "vector", element, holdsNull: true } : vectorOf(element);
}

/** `value` as an element of `type`, in storage of its own. */
export function elementValue(context: Context, value: Node, type: Type, mayBeNull = false): Node {
  if (value.type.kind === "null" && type.kind === "struct" && !mayBeNull)
    return context.error("type", value.span, "An element of a vector of structs cannot be null");
  const converted =
    value.type.kind === "void"
      ? undefined
      : (type.kind === "integer" ? convertLoosely : convert)(context, value, type, mayBeNull);
  if (converted && !mayBeNull && mayBeNullRecord(context, converted, type))
    return stored(recordOrDefaults(context, converted), type);
  if (converted) return stored(fitted(context, converted, type), type, mayBeNull);
  return context.error("type", value.span, `No common type ${typeName(value.type)} for vector ${typeName(type)}`, {
    hint:
      value.type.kind === "void"
        ? "It gives no value; a `;` after the last expression of a block discards it."
        : undefined,
  });
}

/** A narrow element type is inferred only from an explicit cast. */
function inferredElement(item: Node, syntax?: ast.Expr): Type {
  const mayKeepWidth =
    syntax?.kind === "binary" && (syntax.operator === "??" || item.span.file.rules.failedCastsGiveDefault);
  const isCast = (mayKeepWidth ? syntax.left : syntax)?.kind === "cast";
  return isCast && item.type.kind === "integer" ? item.type : widened(item.type);
}

export function checkItems(
  context: Context,
  syntax: readonly ast.Expr[],
  expected: Type | undefined,
  mayBeNull = false,
): [Type, Node[]] {
  let element = expected ?? UNKNOWN;
  const items = syntax.map((written) => {
    const item = checkValue(context, written, guideFrom(element) ?? expected);
    if (item.type.kind !== "void" && (!expected || isSilent(item.type) === false)) {
      const common = commonType(element, inferredElement(item, written));
      if (common && (!expected || expected.kind === "vector")) element = common;
    }
    return item;
  });
  if (element.kind === "null") element = context.attempt.isLast || !expected ? INTEGER : UNKNOWN;
  const mixesNull = !expected && context.rules.booleansHaveNull && items.some(({ type }) => type.kind === "null");
  if (mixesNull && element.kind === "boolean") element = OPTIONAL_BOOLEAN;
  return [element, items.map((item) => elementValue(context, item, element, mayBeNull))];
}

export function checkVector(context: Context, { items: syntax, span }: ast.ExprOf<"vector">, expected?: Type): Node {
  const [element, items] = checkItems(context, syntax, expectedElement(expected), holdsNull(expected));
  const type = vectorFor(element, expected);
  const empty = primitive("vector.new", type, span, integer(items.length, span));
  if (items.length === 0) return empty;
  const constants = items.map((item) => (item.kind === "constant" ? item.value : undefined));
  if (items.length > TABLE_LENGTH && !constants.includes(undefined))
    return { ...primitive("vector.table", type, span), data: constants };
  const statements: Node[] = [];
  const vector = context.hold(empty, statements);
  for (const item of items) statements.push(push(vector, item, span));
  return fresh(block(span, statements, vector));
}

/** Builds a vector with a loop; `fill` makes that loop, calling `add` for the code that appends. */
export function collect(
  context: Context,
  expected: Type | undefined,
  span: Span,
  fill: (add: (item: Node) => Node) => Node,
): Node {
  let element = expectedElement(expected);
  const result = context.hidden("collected", UNKNOWN, span);
  const loop = fill((item) => {
    if (item.type.kind === "null") element ??= INTEGER;
    element ??= item.type.kind === "void" ? UNKNOWN : inferredElement(item);
    result.type = vectorFor(element, expected);
    return push(local(result, span), elementValue(context, item, element, holdsNull(expected)), span);
  });
  if (!element) return invalid(span);
  return fresh(
    block(
      span,
      [bind(result, primitive("vector.new", result.type, span, integer(0, span))), loop],
      local(result, span),
    ),
  );
}

export function checkComprehension(context: Context, loop: ast.ExprOf<"for">, expected?: Type): Node {
  return collect(context, expected, loop.span, (add) =>
    context.recursion.loop(context, loop, () =>
      add(context.recursion.expression(context, loop.body, expectedElement(expected))),
    ),
  );
}

export function collectIteration(context: Context, iteration: Iteration, span: Span): Node {
  const variable = context.hidden("item", iteration.element.type, span);
  return collect(context, vectorFor(variable.type, iteration.source?.type), span, (add) =>
    buildLoop(context, iteration, { variable, span, body: () => add(local(variable, span)) }),
  );
}

export function checkRepeat(context: Context, syntax: ast.ExprOf<"repeat">, expected?: Type): Node {
  const { span } = syntax;
  const [element, [value]] = checkItems(context, [syntax.item], expectedElement(expected), holdsNull(expected));
  const statements: Node[] = [];
  const item = context.hold(value, statements);
  const count = context.hold(
    checkInteger(context, syntax.count, "Expect a number as the object multiplier"),
    statements,
  );
  const vector = context.hold(primitive("vector.new", vectorFor(element, expected), span, count), statements);
  const iteration = countingIteration(context, integer(0, span), count, false, false);
  const body = (): Node => push(vector, stored(item, element, holdsNull(expected)), span);
  statements.push(buildLoop(context, iteration, { variable: context.hidden("copy", INTEGER, span), span, body }));
  return fresh(block(span, statements, vector));
}
