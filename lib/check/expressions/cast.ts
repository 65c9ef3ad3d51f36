/** `value as Type`. */
import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { userCast } from "../calls/user-operators.js";
import { asInteger, convert, truthy } from "../conversions/coerce.js";
import { castToRange, hasRange, valueWithin } from "../conversions/narrowing.js";
import { resolveType } from "../declarations/resolve-type.js";
import { checkConstraints } from "../literals/records.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import { block, conditional, constant, fresh, hasTag, invalid, type Node, primitive, retyped } from "../types/tree.js";
import {
  INTEGER,
  isShared,
  isSilent,
  type Type,
  typeName,
  unionOf,
  withNullAllowed,
  withoutNull,
} from "../types/types.js";
import { formatPlainly } from "./format.js";
import { orDefault } from "./nulls.js";
import { parseOp } from "./parse-call.js";

/** `hasFallback`: a `??` or `?` follows, so a value that does not convert is to give null. */
export function checkCast(context: Context, syntax: ast.ExprOf<"cast">, hasFallback = false): Node {
  const { span } = syntax;
  const isChecked = hasFallback || syntax.type.isNullable === true;
  const written = resolveType(context.types, syntax.type);
  // A checked cast is a value, not storage, so it gives up none of its range to null.
  const plain = withoutNull(written);
  const type = isChecked && hasRange(plain) ? { ...withNullAllowed(plain), range: plain.range } : written;
  const value = checkValue(context, syntax.value, type);
  if (isSilent(type) || isSilent(value.type)) return invalid(span, type);
  const converted = userCast(context, value, type, span) ?? cast(context, value, type, span);
  const result = converted && settled(context, converted, value.type, type, isChecked);
  if (result) return { ...retyped(result, type), span };
  context.error("type", span, `Unknown cast from ${typeName(value.type)} to ${typeName(type)}`, {
    hint: value.type.kind === "boolean" ? "Choose the value yourself: `if flag { 1 } else { 0 }`." : undefined,
  });
  return invalid(span, type);
}

/** What becomes of a value that lies outside the type, or that names none of its variants. */
function settled(context: Context, value: Node, from: Type, to: Type, isChecked: boolean): Node {
  const { span } = value;
  if (context.rules.narrowIntegersKeepTheirRange && hasRange(to))
    return isChecked
      ? valueWithin(context, value, to.range, constant(null, to, span))
      : castToRange(context, value, to);
  const mayMiss = (from.kind === "text" && to.kind === "enum") || (from.kind === "union" && to.kind === "struct");
  if (!mayMiss || isChecked || !context.rules.failedCastsGiveDefault) return value;
  if (to.kind === "enum") {
    context.warn("may-not-fit", span, `A text that names no variant of ${to.def.name} gives the first one`, {
      hint: `Write \`as ${to.def.name}?\` to get null, or add a fallback with \`??\`.`,
    });
  }
  return orDefault(context, value, span);
}

function cast(context: Context, value: Node, to: Type, span: Span): Node | undefined {
  const from = value.type;
  const implicit = convert(context, value, to);
  if (implicit || from.kind === "void") return implicit;
  const op = (name: string): Node =>
    primitive(name, hasRange(to) && context.rules.narrowIntegersKeepTheirRange ? INTEGER : to, span, value);
  if (to.kind === "boolean") return truthy(context, value);
  if (to.kind === "text") return formatPlainly(context, value);
  if (from.kind === "text") {
    if (to.kind === "integer") return op("text.to.int");
    if (to.kind === "float" || to.kind === "single") return op("text.to.float");
    if (to.kind === "enum") return op("text.to.enum");
    return isShared(to) ? parseAs(context, value, to, span) : undefined;
  }
  if (from.kind === "float" || from.kind === "single") {
    if (to.kind === "integer") return op(context.rules.uncomputableGivesNull ? "float.to.intOrNull" : "float.to.int");
    return to.kind === "single" ? op("float.to.single") : undefined;
  }
  if (from.kind === "integer") {
    if (to.kind === "character") return op("int.to.char");
    return to.kind === "enum" ? op("int.to.enum") : undefined;
  }
  if (to.kind === "integer") return asInteger(value);
  if (to.kind !== "struct" || unionOf(to) !== from) return undefined;
  // Another variant gives null rather than its own fields under the wrong names.
  const statements: Node[] = [];
  const held = context.hold(value, statements);
  return block(span, statements, conditional(hasTag(held, to.def), retyped(held, to), constant(null, to, span), to));
}

export function isJsonValue({ world }: Context, type: Type): boolean {
  const json = world.prelude.names.get("JsonValue");
  return json?.kind === "enum" && unionOf(type) === json.type;
}

/** Reads a record or collection from text, or from a JsonValue. */
export function parseAs(context: Context, source: Node, type: Type, span: Span): Node {
  if (!isShared(type) && !isSilent(type))
    return context.error("type", span, `${typeName(type)} has no parse`, { hint: `Use \`as ${typeName(type)}\`.` });
  const parsed = parseOp(context, source, type, span);
  if (type.kind !== "struct") return parsed;
  const statements: Node[] = [];
  const record = context.hold(parsed, statements);
  const checks = checkConstraints(context, record, [...type.def.fields.values()], span);
  return checks.length === 0 ? parsed : fresh(block(span, [...statements, ...checks], record));
}
