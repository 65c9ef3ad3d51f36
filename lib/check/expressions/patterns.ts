/** The patterns of `match` and `is`: the test that each makes, and the names that it binds. */
import type * as ast from "../../syntax/ast.js";
import { readField } from "../literals/records.js";
import { didYouMean } from "../modules/suggest.js";
import { namedPart } from "../places/binding.js";
import { isReadOnly } from "../places/mutability.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import { enumOf, findVariant } from "../scope/variants.js";
import { addSources } from "../types/definitions.js";
import {
  and,
  bind,
  block,
  boolean,
  hasTag,
  integer,
  invalid,
  isNull,
  type Node,
  not,
  or,
  primitive,
  retyped,
  rootsOf,
} from "../types/tree.js";
import { BOOLEAN, fits, INTEGER, isShared, isSilent, typeName } from "../types/types.js";
import { checkName } from "./names.js";
import { applyOperator } from "./operators.js";

export function isIrrefutable(pattern: ast.Pattern): boolean {
  if (pattern.kind === "binding") return !pattern.pattern || isIrrefutable(pattern.pattern);
  if (pattern.kind === "or") return pattern.options.some(isIrrefutable);
  return pattern.kind === "wildcard" || (pattern.kind === "tuple" && pattern.items.every(isIrrefutable));
}

/** The variants, or booleans, that a pattern matches whatever their fields hold. */
export function coveredVariants(pattern: ast.Pattern): string[] {
  if (pattern.kind === "or") return pattern.options.flatMap(coveredVariants);
  if (pattern.kind === "binding") return pattern.pattern ? coveredVariants(pattern.pattern) : [];
  if (pattern.kind === "literal") return pattern.value.kind === "boolean" ? [`${pattern.value.value}`] : [];
  return pattern.kind === "named" && pattern.fields.every((field) => !field.pattern || isIrrefutable(field.pattern))
    ? [pattern.path.text]
    : [];
}

/**
 * A test that also binds the pattern's names. `subject` may be evaluated any number of times.
 * The options of `a | b` share their bindings through `bound`.
 */
export function checkPattern(context: Context, pattern: ast.Pattern, subject: Node, bound = new Set<string>()): Node {
  const { span } = pattern;
  const { type } = subject;
  const all = (tests: Node[]): Node => (tests.length === 0 ? boolean(true, span) : tests.reduce(and));
  const inner = (part: ast.Pattern, value: Node): Node => checkPattern(context, part, value, bound);
  switch (pattern.kind) {
    case "wildcard":
      return boolean(true, span);
    case "binding": {
      const binding = bindName(context, pattern.name, subject, bound);
      return pattern.pattern ? and(inner(pattern.pattern, subject), binding) : binding;
    }
    case "literal":
      if (pattern.value.kind === "null") return isSilent(type) ? invalid(span) : isNull(subject);
      return applyOperator(context, "==", subject, checkValue(context, pattern.value, type), span);
    case "range": {
      const [from, to] = [pattern.from, pattern.to].map((limit) => checkValue(context, limit, type));
      return and(
        applyOperator(context, "<=", from, subject, span),
        applyOperator(context, pattern.inclusive ? "<=" : "<", subject, to, span),
      );
    }
    case "or":
      return pattern.options.map((option) => inner(option, subject)).reduce(or);
    case "named":
      return checkNamed(context, pattern, subject, bound);
    case "tuple": {
      const types = type.kind === "tuple" && type.items.length === pattern.items.length ? type.items : undefined;
      if (!types && !isSilent(type))
        context.error("pattern", span, `A pattern of ${pattern.items.length} members cannot match ${typeName(type)}`);
      return all(
        pattern.items.map((item, index) =>
          inner(item, types ? { kind: "item", target: subject, index, type: types[index], span } : invalid(span)),
        ),
      );
    }
    case "slice": {
      const { head, tail = [] } = pattern;
      if (type.kind !== "vector" && !isSilent(type))
        context.error("pattern", span, `A slice pattern cannot match ${typeName(type)}`);
      const at = (index: number): Node =>
        type.kind === "vector"
          ? { kind: "element", target: subject, index: integer(index, span), type: type.element, span }
          : invalid(span);
      const length = primitive("vector.length", INTEGER, span, subject);
      const isLongEnough = primitive(
        pattern.tail ? "int.le" : "int.eq",
        BOOLEAN,
        span,
        integer(head.length + tail.length, span),
        length,
      );
      return all([
        isLongEnough,
        ...head.map((item, index) => inner(item, at(index))),
        ...tail.map((item, index) => inner(item, at(index - tail.length))),
      ]);
    }
  }
}

function bindName(context: Context, { text, span }: ast.Name, value: Node, bound: Set<string>): Node {
  const shared = bound.has(text) ? context.lookupOwn(text) : undefined;
  if (shared && !fits(value.type, shared.type))
    return context.error(
      "pattern",
      span,
      `'${text}' is bound to both ${typeName(shared.type)} and ${typeName(value.type)}`,
    );
  const variable = shared ?? context.declare(text, value.type, span, "binding");
  addSources(variable, rootsOf(value));
  variable.isReadOnly = isShared(value.type) && isReadOnly(value);
  if (
    context.rules.patternsViewTexts &&
    value.kind === "field" &&
    value.type.kind === "text" &&
    value.field.owner.owner
  )
    variable.homes = [...(variable.homes ?? []), { place: value, test: hasTag(value.target, value.field.owner) }];
  bound.add(text);
  return block(span, [bind(variable, namedPart(context, variable, value))], boolean(true, span));
}

function checkNamed(
  context: Context,
  { path, fields, span }: ast.Pattern & { kind: "named" },
  subject: Node,
  bound: Set<string>,
): Node {
  const { type } = subject;
  const owner = enumOf(type);
  const def =
    findVariant(owner, path.text) ?? (type.kind === "struct" && type.def.name === path.text ? type.def : undefined);
  if (!def && fields.length === 0 && context.world.findName(context.module, path)?.kind === "constant") {
    return applyOperator(context, "==", subject, checkName(context, path), span);
  }
  if (!def && !isSilent(type)) {
    const suggestion = didYouMean(path.text, owner?.variants.map(({ name }) => name) ?? []);
    context.error(
      "pattern",
      path.span,
      `'${path.text}' ${owner ? "is not a variant of" : "does not match type"} ${owner?.name ?? typeName(type)}${suggestion}`,
    );
  }
  const seen = new Set<string>();
  const tests = fields.map(({ name, pattern }) => {
    const field = def?.fields.get(name.text);
    if (def && !field)
      context.error(
        "pattern",
        name.span,
        `variant ${def.name} has no field '${name.text}'${didYouMean(name.text, def.fields.keys())}`,
      );
    if (seen.has(name.text)) context.error("pattern", name.span, `duplicate field binding '${name.text}'`);
    seen.add(name.text);
    const value = def && field ? readField(context, retyped(subject, def.type), field, name.span) : invalid(name.span);
    return pattern ? checkPattern(context, pattern, value, bound) : bindName(context, name, value, bound);
  });
  if (!def) return tests.reduce(and, invalid(span));
  return tests.reduce(and, owner ? hasTag(subject, def) : not(isNull(subject)));
}
