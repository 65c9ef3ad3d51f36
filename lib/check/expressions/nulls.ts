/** What takes the place of a null: `a ?? b`, `a?` and `a!`. */
import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { showingNull } from "../conversions/booleans.js";
import { convert, learnFrom, needsCopy, truthy } from "../conversions/coerce.js";
import { defaultInRange, hasRange, surelyFits } from "../conversions/narrowing.js";
import { guideFrom, unify } from "../conversions/unify.js";
import { buildRecord } from "../literals/records.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import {
  block,
  conditional,
  constant,
  integer,
  isNull,
  type Node,
  not,
  primitive,
  relaying,
  retyped,
  text,
  when,
} from "../types/tree.js";
import { BOOLEAN, isKeyed, isSilent, type Type, typeName, VOID, withoutNull } from "../types/types.js";
import { checkCast } from "./cast.js";
import { variantValue } from "./names.js";

const OVERFLOWING: ReadonlySet<string> = new Set([
  "int.add",
  "int.sub",
  "int.mul",
  "int.addOrNull",
  "int.subOrNull",
  "int.mulOrNull",
]);
const ZEROS: Partial<Record<Type["kind"], bigint | number | boolean | string>> = {
  integer: 0n,
  float: 0,
  single: 0,
  boolean: false,
  character: 0,
  text: "",
};

export function warnOfNotNull(context: Context, value: Node | undefined, what: string, effect: string): void {
  if (value?.kind !== "field" || !value.field.notNull || value.target.kind !== "local") return;
  context.warn("needless", value.span, `${what} — '${value.field.name}' is 'not null', ${effect}`);
}

/** Where booleans have a null of their own, false is a value like any other. */
function isAbsent(context: Context, value: Node): Node {
  const isPlainBoolean = value.type.kind === "boolean" && context.rules.booleansHaveNull;
  return isPlainBoolean ? block(value.span, [value], constant(false, BOOLEAN, value.span)) : isNull(value);
}

function isPresent(context: Context, held: Node): Node {
  return context.rules.booleansHaveNull ? not(isAbsent(context, held)) : truthy(context, held);
}

export function checkCoalesce(context: Context, syntax: ast.ExprOf<"binary">, expected?: Type): Node {
  const { span } = syntax;
  let left =
    syntax.left.kind === "cast" && context.rules.failedCastsGiveDefault
      ? checkCast(context, syntax.left, true)
      : checkValue(context, syntax.left, expected);
  let right = checkValue(context, syntax.right, guideFrom(left.type) ?? expected);
  if (isKeyed(left.type) && right.type.kind === "vector" && !needsCopy(right, left.type))
    right = convert(context, right, left.type) ?? right;
  warnOfNotNull(context, left, "Redundant null coalescing", "default is never used");
  // Directly left of `??`, an overflow gives null whatever the program does with it elsewhere.
  if (syntax.left.kind === "binary" && left.kind === "primitive" && OVERFLOWING.has(left.op))
    left = primitive(`${left.op.replace("OrNull", "")}OrNull`, left.type, left.span, ...left.args);
  learnFrom(context, left, right.type);
  if (left.type.kind === "null") return block(span, [left], right);
  if (left.type.kind === "void") return context.error("type", left.span, "No matching operator '??' on 'void'");
  const narrow = withoutNull(left.type);
  const result = orElse(context, left, right, span);
  return fitsWidth(right, narrow) ? retyped(result, narrow) : result;
}

/** Whether `type` is a narrow integer that can surely hold the fallback. */
function fitsWidth(fallback: Node, type: Type): boolean {
  if (type.kind !== "integer" || fallback.type.kind !== "integer") return false;
  if (hasRange(type)) return surelyFits(fallback, type.range);
  if (!type.narrow) return false;
  const lowest = BigInt(type.narrow.lowest);
  return surelyFits(fallback, { lowest, highest: lowest + 2n ** BigInt(8 * type.narrow.bytes) - 1n });
}

function orElse(context: Context, value: Node, fallback: Node, span: Span): Node {
  const statements: Node[] = [];
  const held = context.hold(showingNull(context, value), statements);
  const present =
    held.type.kind === "optionalBoolean" && fallback.type.kind === "boolean" ? truthy(context, held) : held;
  const [type, [yes, no]] = unify(
    context,
    [present, fallback],
    undefined,
    (a, b) => `No matching operator '??' on '${a}' and '${b}'`,
  );
  return relaying(span, statements, { ...conditional(isPresent(context, held), yes, no, type, span), spells: "??" });
}

/** The value that `x?` and a failed cast give. Undefined for a type that has none. */
export function defaultOf(context: Context, nullable: Type, span: Span): Node | undefined {
  const type = withoutNull(nullable);
  if (hasRange(type)) return constant(defaultInRange(type) ?? 0n, type, span);
  const zero = ZEROS[type.kind];
  if (zero !== undefined) return constant(zero, type, span);
  if (type.kind === "vector") return primitive("vector.new", type, span, integer(0, span));
  if (isKeyed(type)) return primitive("keyed.new", type, span);
  if (type.kind === "struct") return buildRecord(context, type.def, [], span);
  if (type.kind === "enum" || type.kind === "union")
    return type.def.variants[0] && variantValue(context, type.def.variants[0], span);
  if (type.kind === "variable") return { kind: "invalid", type, span };
  if (type.kind !== "tuple") return undefined;
  const items = type.items.map((item) => defaultOf(context, item, span));
  return items.every((item) => item !== undefined) ? { kind: "tuple", items, type, span } : undefined;
}

export function orDefault(context: Context, value: Node, span: Span): Node {
  if (isSilent(value.type)) return value;
  const fallback = defaultOf(context, value.type, span);
  if (!fallback)
    return context.error("type", span, `${typeName(value.type)} has no default`, { hint: "Give one with `??`." });
  const result = orElse(context, value, fallback, span);
  return hasRange(fallback.type) ? retyped(result, fallback.type) : result;
}

export function checkOrDefault(context: Context, { value, span }: ast.ExprOf<"orDefault">, expected?: Type): Node {
  const isCast = value.kind === "cast";
  return orDefault(context, isCast ? checkCast(context, value, true) : checkValue(context, value, expected), span);
}

export function checkRequired(
  context: Context,
  { value: syntax, span }: ast.ExprOf<"required">,
  expected?: Type,
): Node {
  const value = checkValue(context, syntax, expected);
  if (isSilent(value.type)) return value;
  if (value.type.kind === "void") return context.error("type", span, "No matching operator '!' on 'void'");
  const statements: Node[] = [];
  const held = context.hold(showingNull(context, value), statements);
  const written = span.file.text.slice(syntax.span.start, syntax.span.end);
  statements.push(when(isAbsent(context, held), primitive("panic", VOID, span, text(`${written} is null`, span))));
  return block(span, statements, convert(context, held, withoutNull(held.type)) ?? held);
}
