/** The conversions that need no `as`. */
import type * as ast from "../../syntax/ast.js";
import type { DiagnosticDetails } from "../../syntax/diagnostic.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import {
  block,
  conditional,
  constant,
  copy,
  fresh,
  integer,
  invalid,
  isNull,
  type Node,
  not,
  primitive,
  relaying,
  retyped,
  rootsOf,
} from "../types/tree.js";
import {
  commonType,
  fits,
  INTEGER,
  isIncomplete,
  isKeyed,
  isShared,
  isSilent,
  type Type,
  typeKey,
  typeName,
  type VectorType,
  vectorOf,
} from "../types/types.js";
import { isTrue, withNull } from "./booleans.js";
import { appendAll, forEachElement, push } from "./filling.js";
import { fitted } from "./narrowing.js";

/** In a condition only false and null fail: 0, 0.0 and "" pass. */
export function truthy(context: Context, value: Node): Node {
  const { type, span } = value;
  if (type.kind === "boolean" || isSilent(type)) return value;
  if (type.kind === "optionalBoolean") return isTrue(value);
  if (type.kind === "void")
    return context.error("type", span, "void should be boolean on condition", { label: "this gives no value" });
  return not(isNull(value));
}

/** Lets `v = []` learn from the first use that says what it holds. */
export function learnFrom(context: Context, value: Node, wanted: Type): void {
  if (!isIncomplete(value.type) || isSilent(wanted)) return;
  if (value.kind === "element") learnFrom(context, value.target, vectorOf(wanted));
  else if (value.kind === "block" && value.result) learnFrom(context, value.result, wanted);
  else if (value.kind === "local") {
    const type = commonType(value.variable.type, wanted);
    if (type && typeKey(type) !== typeKey(value.variable.type)) context.learn(value.variable, type);
  }
}

/** Two kinds of collection with elements that fit, such as `vector<u8>` and `vector<integer>`. */
function canRefill(from: Type, to: Type): boolean {
  return (
    (from.kind === "vector" || isKeyed(from)) && (to.kind === "vector" || isKeyed(to)) && fits(from.element, to.element)
  );
}

/** Whether `value` names a collection that becomes a `to` only as a copy, so that writes would not reach it. */
export function needsCopy(value: Node, to: Type): boolean {
  return rootsOf(value).length > 0 && !fits(value.type, to) && canRefill(value.type, to);
}

/** The conversions that happen wherever a type is expected; undefined when there is none. */
export function convert(context: Context, value: Node, to: Type, keepsNull = true): Node | undefined {
  const { type: from, span } = value;
  learnFrom(context, value, to);
  if (fits(from, to)) return isIncomplete(from) && !isIncomplete(to) ? completed(context, value, to) : value;
  if (from.kind === "null" && to.kind !== "void") {
    const missing = constant(null, to, span);
    return value.kind === "constant" ? missing : block(span, [value], missing);
  }
  if (to.kind === "optionalBoolean" && from.kind === "boolean") return withNull(context, value);
  if (to.kind === "boolean" && from.kind === "optionalBoolean") return isTrue(value);
  if (to.kind === "float" && from.kind === "single") return retyped(value, to);
  if ((to.kind === "float" || to.kind === "single") && from.kind === "integer")
    return primitive(`int.to.${to.kind}`, to, span, value);
  if (canRefill(from, to)) {
    const refill = (source: Node): Node => refilled(context, source, to);
    return keepsNull && !isMadeHere(value) ? unlessNull(context, value, to, refill) : refill(value);
  }
  return withConvertedMembers(context, value, to);
}

function withConvertedMembers(context: Context, value: Node, to: Type): Node | undefined {
  const { type: from, span } = value;
  if (to.kind !== "tuple" || from.kind !== "tuple" || from.items.length !== to.items.length) return undefined;
  return unlessNull(context, value, to, (target) => {
    const items = to.items.map((type, index) =>
      convert(context, { kind: "item", target, index, type: from.items[index], span }, type),
    );
    return items.every((item) => item !== undefined) ? { kind: "tuple", items, type: to, span } : undefined;
  });
}

/** A literal, which is never null. */
function isMadeHere(value: Node): boolean {
  if (value.kind === "fresh") return value.value.kind === "block";
  return value.kind === "tuple" || (value.kind === "primitive" && ["vector.new", "vector.table"].includes(value.op));
}

/** A conversion that builds a new value from the parts of the old one. A null has no parts, and stays null. */
function unlessNull(
  context: Context,
  value: Node,
  to: Type,
  rebuild: (held: Node) => Node | undefined,
): Node | undefined {
  const { span } = value;
  const statements: Node[] = [];
  const held = context.hold(value, statements);
  const rebuilt = rebuild(held);
  if (!rebuilt) return undefined;
  const result = isMadeHere(value) ? rebuilt : conditional(isNull(held), constant(null, to, span), rebuilt, to, span);
  return relaying(span, statements, result);
}

function refilled(context: Context, source: Node, to: Type): Node {
  const { span } = source;
  const statements: Node[] = [];
  const empty = isKeyed(to) ? primitive("keyed.new", to, span) : primitive("vector.new", to, span, integer(0, span));
  const collection = context.hold(empty, statements);
  statements.push(appendAll(context, collection, source, span));
  return fresh(block(span, statements, collection));
}

/** A value whose type was still open, such as `[]` in one arm of an `if`, now that the type is known. */
function completed(context: Context, value: Node, to: Type): Node {
  const { span } = value;
  if (value.kind === "primitive" && value.op === "vector.new") return { ...value, type: to };
  if (value.kind === "fresh") return fresh(completed(context, value.value, to));
  if (value.kind === "block" && value.result)
    return { ...value, type: to, result: completed(context, value.result, to) };
  if (value.kind === "tuple" && to.kind === "tuple")
    return {
      ...value,
      type: to,
      items: value.items.map((item, index) => convert(context, item, to.items[index]) ?? item),
    };
  if (value.kind === "if")
    return { ...value, type: to, yes: completed(context, value.yes, to), no: completed(context, value.no, to) };
  if (!isIncomplete(value.type) || value.kind === "invalid") return value;
  // It was built with integers where the type was open. Those can only be nulls, so it is built again.
  if (value.type.kind === "unknown") return block(span, [value], constant(null, to, span));
  if (value.type.kind === "tuple") return withConvertedMembers(context, value, to) ?? value;
  if (value.type.kind !== "vector" || to.kind !== "vector") return value;
  const { element } = value.type;
  return unlessNull(context, value, to, (source) => withCompletedElements(context, source, element, to)) ?? value;
}

function withCompletedElements(context: Context, source: Node, from: Type, to: VectorType): Node {
  const { span } = source;
  const statements: Node[] = [];
  const vector = context.hold(primitive("vector.new", to, span, integer(0, span)), statements);
  const append = (item: Node): Node =>
    push(vector, stored(convert(context, item, to.element) ?? item, to.element, to.holdsNull), span);
  statements.push(forEachElement(context, source, from, span, append));
  return fresh(block(span, statements, vector));
}

/** Arguments and results also turn characters and enums into integers, integers into characters, and anything into a boolean. */
export function convertLoosely(context: Context, value: Node, to: Type, keepsNull = true): Node | undefined {
  const converted = convert(context, value, to, keepsNull);
  if (converted || value.type.kind === "void") return converted;
  if (to.kind === "boolean") return truthy(context, value);
  if (to.kind === "character" && value.type.kind === "integer") return primitive("int.to.char", to, value.span, value);
  return to.kind === "integer" ? asInteger(value) : undefined;
}

export function asInteger(value: Node): Node | undefined {
  const { kind } = value.type;
  if (kind === "integer") return value;
  return kind === "character" || kind === "enum" ? primitive("code.to.int", INTEGER, value.span, value) : undefined;
}

export function coerce(context: Context, value: Node, to: Type, where: string, details?: DiagnosticDetails): Node {
  const converted = convertLoosely(context, value, to);
  if (converted) return fitted(context, converted, to);
  const message = `${typeName(value.type)} should be ${typeName(to)} on ${where}`;
  context.error("type", value.span, message, { hint: conversionHint(value.type, to), ...details });
  return invalid(value.span, to);
}

export function conversionHint(from: Type, to: Type): string | undefined {
  if (from.kind === "void") return "It gives no value; a `;` after the last expression of a block discards it.";
  if (to.kind === "text") return 'Turn a value into text with a format string: "{value}".';
  const castable = ["integer", "float", "single", "text"];
  return castable.includes(from.kind) && castable.includes(to.kind)
    ? `Convert it with \`as ${typeName(to)}\`.`
    : undefined;
}

/** What a field or element keeps of `value`: its own deep copy, or the wrapped integer. */
export function stored(value: Node, type: Type, keepsNull = false): Node {
  if (type.kind === "integer" && type.narrow && !type.narrow.holdsNull)
    return primitive("int.narrow", type, value.span, value);
  return isShared(type) || type.kind === "tuple" ? copy(value, keepsNull) : value;
}

export function checkInteger(context: Context, syntax: ast.Expr, problem: string): Node {
  return toInteger(context, checkValue(context, syntax, INTEGER), problem);
}

export function toInteger(context: Context, value: Node, problem: string): Node {
  const converted = asInteger(value) ?? convertLoosely(context, value, INTEGER);
  if (converted) return converted;
  context.error("type", value.span, `${problem}: ${typeName(value.type)} should be integer`);
  return invalid(value.span, INTEGER);
}
