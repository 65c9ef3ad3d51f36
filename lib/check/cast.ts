import type * as ast from "../syntax/ast.js";
import type { Span } from "../syntax/source.js";
import { asInteger, convert, truthy } from "./coerce.js";
import type { Context } from "./context.js";
import { checkValue } from "./expression.js";
import { formatPlainly } from "./format.js";
import { hasTag } from "./match.js";
import { checkConstraints } from "./records.js";
import { resolveType } from "./resolve-type.js";
import { block, conditional, constant, fresh, invalid, type Node, primitive, retyped } from "./tree.js";
import { isShared, isSilent, type Type, typeName, unionOf } from "./types.js";

export function checkCast(context: Context, syntax: ast.ExprOf<"cast">): Node {
  const { span } = syntax;
  const type = resolveType(context.types, syntax.type);
  const value = checkValue(context, syntax.value, type);
  if (isSilent(type) || isSilent(value.type)) return invalid(span, type);
  const result = cast(context, value, type, span);
  if (result) return { ...retyped(result, type), span };
  context.error("type", span, `Unknown cast from ${typeName(value.type)} to ${typeName(type)}`, {
    hint: value.type.kind === "boolean" ? "Choose the value yourself: `if flag { 1 } else { 0 }`." : undefined,
  });
  return invalid(span, type);
}

function cast(context: Context, value: Node, to: Type, span: Span): Node | undefined {
  const from = value.type;
  const implicit = convert(context, value, to);
  if (implicit || from.kind === "void") return implicit;
  const op = (name: string): Node => primitive(name, to, span, value);
  if (to.kind === "boolean") return truthy(context, value);
  if (to.kind === "text") return formatPlainly(context, value);
  if (from.kind === "text") {
    if (to.kind === "integer") return op("text.to.int");
    if (to.kind === "float" || to.kind === "single") return op("text.to.float");
    if (to.kind === "enum") return op("text.to.enum");
    return isShared(to) ? parseAs(context, value, to, span) : undefined;
  }
  if (from.kind === "float" || from.kind === "single") {
    return to.kind === "integer" ? op("float.to.int") : to.kind === "single" ? op("float.to.single") : undefined;
  }
  if (from.kind === "integer")
    return to.kind === "character" ? op("int.to.char") : to.kind === "enum" ? op("int.to.enum") : undefined;
  if (to.kind === "integer") return asInteger(value);
  if (to.kind !== "struct" || unionOf(to) !== from) return undefined;
  // Another variant gives null rather than its own fields under the wrong names.
  const statements: Node[] = [];
  const held = context.hold(value, statements);
  return block(span, statements, conditional(hasTag(held, to.def), held, constant(null, to, span), to));
}

export function isJsonValue({ world }: Context, type: Type): boolean {
  const json = world.prelude.names.get("JsonValue");
  return json?.kind === "enum" && unionOf(type) === json.type;
}

/** Reads a record or collection from text, or from a JsonValue. */
export function parseAs(context: Context, source: Node, type: Type, span: Span): Node {
  if (!isShared(type) && !isSilent(type))
    return context.error("type", span, `${typeName(type)} has no parse`, { hint: `Use \`as ${typeName(type)}\`.` });
  const parsed = primitive(source.type.kind === "text" ? "parse.text" : "parse.json", type, span, source);
  if (type.kind !== "struct") return parsed;
  const statements: Node[] = [];
  const record = context.hold(parsed, statements);
  const checks = checkConstraints(context, record, [...type.def.fields.values()], span);
  return checks.length === 0 ? parsed : fresh(block(span, [...statements, ...checks], record));
}
