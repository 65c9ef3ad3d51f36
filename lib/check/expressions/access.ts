/** Fields, elements and slices. */
import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { checkInteger, convertLoosely } from "../conversions/coerce.js";
import { readField } from "../literals/records.js";
import { collectIteration } from "../literals/vectors.js";
import { ADVICE, didYouMean } from "../modules/suggest.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import { findEnum, findVariant } from "../scope/variants.js";
import type { FieldDef } from "../types/definitions.js";
import {
  block,
  conditional,
  constant,
  hasTag,
  integer,
  invalid,
  type Node,
  primitive,
  retyped,
  rootsOf,
} from "../types/tree.js";
import {
  CHARACTER,
  fits,
  INTEGER,
  isKeyed,
  isSilent,
  type KeyedType,
  NULL,
  TEXT,
  type Type,
  typeName,
} from "../types/types.js";
import { sliceIteration } from "./iteration.js";
import { variantValue } from "./names.js";

export function checkField(context: Context, { target, name, span }: ast.ExprOf<"field">): Node {
  const owner =
    target.kind === "name" && !context.lookupOwn(target.path.text) ? findEnum(context, target.path) : undefined;
  if (!owner) return fieldOf(context, checkValue(context, target), name, span);
  const variant = findVariant(owner, name.text);
  if (variant) return variantValue(context, variant, span);
  return context.error(
    "name",
    name.span,
    `'${name.text}' is not a variant of ${owner.name}${didYouMean(
      name.text,
      owner.variants.map((each) => each.name),
    )}`,
  );
}

export function fieldOf(context: Context, target: Node, name: ast.Name, span: Span): Node {
  const { type } = target;
  if (isSilent(type)) return invalid(span, type.kind === "unknown" ? type : undefined);
  if (type.kind === "null" && !context.attempt.isLast && context.attempt.hasOpenTypes)
    return invalid(span, { kind: "unknown" });
  if (type.kind === "tuple") {
    const index = Number(name.text);
    if (index < type.items.length) return { kind: "item", target, index, type: type.items[index], span };
    const message = Number.isNaN(index)
      ? "Tuple element access requires a numeric index"
      : `Tuple index ${index} out of range`;
    return context.error("type", name.span, `${message} — this tuple has .0 to .${type.items.length - 1}`);
  }
  if (type.kind === "variable")
    return context.error("type", name.span, `generic type ${type.name}: field access requires a concrete type`);
  const own = type.kind === "struct" ? type.def.fields.get(name.text) : undefined;
  if (own) return readField(context, target, own, span);
  const shared =
    type.kind === "union" ? type.def.variants.flatMap((variant) => variant.fields.get(name.text) ?? []) : [];
  return shared.length > 0 ? variantField(context, target, shared, span) : unknownField(context, type, name);
}

/** A field read straight off a struct-enum: null when the variant at hand has no such field. */
function variantField(context: Context, target: Node, fields: readonly FieldDef[], span: Span): Node {
  const { type, name } = fields[0];
  const other = fields.find((field) => !fits(field.type, type));
  if (other) {
    return context.error(
      "type",
      span,
      `Field '${name}' is ${typeName(type)} in ${fields[0].owner.name} but ${typeName(other.type)} in ${other.owner.name}`,
      {
        hint: "Use `match` to tell the variants apart.",
      },
    );
  }
  const statements: Node[] = [];
  const held = context.hold(target, statements);
  const read = fields.reduceRight(
    (rest, field) =>
      conditional(
        hasTag(held, field.owner),
        readField(context, retyped(held, field.owner.type), field, span),
        rest,
        type,
      ),
    constant(null, type, span),
  );
  return block(span, statements, read);
}

export function unknownField(context: Context, type: Type, { text, span }: ast.Name): Node {
  const { world, module } = context;
  if (world.isIncomplete) return invalid(span);
  if (world.findMethod(module, text, type))
    return context.error("type", span, `Expect call of method ${typeName(type)}.${text}`, { hint: "Add `()`." });
  const methods = (): string[] => [...world.methods.keys()].filter((name) => world.findMethod(module, name, type));
  const fields = type.kind === "struct" ? type.def.fields.keys() : [];
  const suggestion = world.findFunction(module, { text })
    ? ` — did you mean the free function \`${text}(…)\`?`
    : world.suggest(text, () => [...fields, ...methods()]);
  return context.error("name", span, `Unknown field ${typeName(type)}.${text}${suggestion}`, {
    hint: type.kind === "struct" ? undefined : ADVICE.get(text),
  });
}

/** The range in `v[a..b]` or `v[rev(a..b)]`. */
export function rangeOfSubscript([key]: readonly ast.Expr[]):
  | { range: ast.ExprOf<"range">; reversed: boolean }
  | undefined {
  const inner = reversedOperand(key) ?? key;
  return inner.kind === "range" ? { range: inner, reversed: inner !== key } : undefined;
}

/** The `x` of `rev(x)`. */
export function reversedOperand(syntax: ast.Expr): ast.Expr | undefined {
  const isRev =
    syntax.kind === "call" &&
    syntax.callee.kind === "name" &&
    syntax.callee.path.text === "rev" &&
    syntax.args.length === 1;
  return isRev ? syntax.args[0].value : undefined;
}

export function checkIndex(context: Context, syntax: ast.ExprOf<"index">): Node {
  return indexInto(context, checkValue(context, syntax.target), syntax);
}

export function indexInto(context: Context, target: Node, syntax: ast.ExprOf<"index">): Node {
  const { keys, span } = syntax;
  const { type } = target;
  const slice = rangeOfSubscript(keys);
  if (slice && (type.kind === "vector" || isKeyed(type))) {
    return collectIteration(context, sliceIteration(context, target, syntax, false, true), span);
  }
  if (isKeyed(type)) {
    const values = checkKeys(context, type, keys);
    if (keys.length < type.keys.length)
      context.error("type", span, "Too few key fields", {
        hint: "Give every key, or loop over the matches with `for`.",
      });
    return primitive("keyed.find", type.element, span, target, ...values);
  }
  if (keys.length === 1 && type.kind === "vector") {
    const index = checkInteger(context, keys[0], "Invalid index type on vector");
    // No variable can learn a type for these elements, and there are none.
    if (type.element.kind === "unknown" && rootsOf(target).every(({ role }) => role === "hidden"))
      return block(span, [target, index], constant(null, NULL, span));
    return { kind: "element", target, index, type: type.element, span };
  }
  if (keys.length === 1 && type.kind === "text" && !slice?.reversed) {
    return slice
      ? sliceText(context, target, slice.range, span)
      : primitive("text.at", CHARACTER, span, target, checkInteger(context, keys[0], "Invalid index on string"));
  }
  for (const key of slice ? [...slice.range.from, ...slice.range.to] : keys) checkValue(context, key);
  if (isSilent(type)) return invalid(span, type.kind === "unknown" ? type : undefined);
  const isIndexable = type.kind === "vector" || type.kind === "text";
  return context.error(
    "type",
    span,
    isIndexable ? `A ${type.kind} takes one index or one range` : `Indexing a non vector: this is ${typeName(type)}`,
  );
}

function sliceText(context: Context, target: Node, { from, to, inclusive }: ast.ExprOf<"range">, span: Span): Node {
  if (from.length > 1 || to.length > 1) return context.error("type", span, "A text takes one index or one range");
  const start = from[0] ? checkInteger(context, from[0], "Invalid index on string") : integer(0, span);
  const end = to[0] ? checkInteger(context, to[0], "Invalid index on string") : integer(2 ** 31 - 1, span);
  const past = (last: Node): Node =>
    inclusive && to[0] ? primitive("int.add", INTEGER, span, last, integer(1, span)) : last;
  if (!context.rules.slicesCountFromTheEnd) return primitive("text.slice", TEXT, span, target, start, past(end));
  const statements: Node[] = [];
  const whole = context.hold(target, statements);
  const fromEnd = (bound: Node): Node =>
    primitive("int.fromEnd", INTEGER, span, bound, primitive("text.length", INTEGER, span, whole));
  const bounds = [fromEnd(start), past(fromEnd(end))].map((bound) =>
    primitive("int.max", INTEGER, span, bound, integer(0, span)),
  );
  return block(span, statements, primitive("text.slice", TEXT, span, whole, ...bounds));
}

export function checkKeys(context: Context, type: KeyedType, keys: readonly ast.Expr[]): Node[] {
  return keys.map((syntax, index) => {
    const key = type.keys[index];
    const value = checkValue(context, syntax, key?.field.type);
    if (!key)
      return context.error(
        "type",
        value.span,
        `Too many key values on index: ${typeName(type)} has ${type.keys.length}`,
      );
    const converted =
      key.field.type.kind === "boolean" && value.type.kind !== "boolean"
        ? undefined
        : convertLoosely(context, value, key.field.type);
    return (
      converted ??
      context.error(
        "type",
        value.span,
        `Invalid index key: ${typeName(value.type)} should be ${typeName(key.field.type)}`,
      )
    );
  });
}
