import type * as ast from "../syntax/ast.js";
import type { Span } from "../syntax/source.js";
import { indexInto } from "./access.js";
import { appendToFile, assignAttribute, isFile } from "./attributes.js";
import { convert, learnFrom } from "./coerce.js";
import type { Context } from "./context.js";
import { checkValue } from "./expression.js";
import { assignKeyed } from "./keyed.js";
import { applyOperator } from "./operators.js";
import { noteWrite } from "./par-writes.js";
import { checkConstraints, fieldValue } from "./records.js";
import { resolveType } from "./resolve-type.js";
import { block, invalid, type Node } from "./tree.js";
import {
  fits,
  isIncomplete,
  isKeyed,
  isRecord,
  isSilent,
  type KeyedType,
  type Type,
  typeName,
  type VectorType,
  VOID,
  vectorOf,
  widened,
} from "./types.js";
import { assignVariable, destructure, refuseConst, storeInVariable } from "./variables.js";
import { appendAll, checkItems, elementValue, expectedElement, push } from "./vectors.js";

export function checkAssignment(context: Context, syntax: ast.ExprOf<"assign">): Node {
  const { target, operator, span } = syntax;
  if (target.kind === "tuple") return destructure(context, target, syntax);
  if (operator !== "=") return checkCompound(context, syntax);
  if (target.kind === "name" && !target.path.module) {
    const declared = syntax.declared && resolveType(context.types, syntax.declared);
    const value = checkValue(
      context,
      syntax.value,
      declared ??
        (target.path.text === "_" ? undefined : context.lookup(target.path.text)?.type) ??
        context.attempt.learned.get(target.path.span),
    );
    return assignVariable(context, target.path, value, { syntax: syntax.value, declared, isConst: syntax.isConst });
  }
  if (target.kind === "attribute") return assignAttribute(context, target, syntax.value);
  const collection = target.kind === "index" ? checkValue(context, target.target) : undefined;
  if (target.kind === "index" && collection && isKeyed(collection.type))
    return assignKeyed(context, collection, collection.type, target, syntax.value);
  const place =
    target.kind === "index" && collection ? indexInto(context, collection, target) : checkValue(context, target);
  return { ...assignTo(context, place, checkValue(context, syntax.value, place.type)), span };
}

/** Stores `value` in a variable, field, element or tuple member. */
export function assignTo(context: Context, place: Node, value: Node): Node {
  const { span } = place;
  if (place.kind === "invalid") return place;
  context.markModified(place);
  switch (place.kind) {
    case "local":
      return storeInVariable(context, place.variable, value, span);
    case "field": {
      const { field } = place;
      context.world.fieldWrites.push({ field, span });
      noteWrite(context, place);
      const statements: Node[] = [];
      const target = field.syntax.constraint ? context.hold(place.target, statements) : place.target;
      const store: Node = {
        kind: "setField",
        target,
        field,
        value: fieldValue(context, field, value, true),
        type: VOID,
        span,
      };
      return block(span, [...statements, store, ...checkConstraints(context, target, [field], span)]);
    }
    case "element":
      noteWrite(context, place);
      learnFrom(context, place.target, vectorOf(widened(value.type)));
      return {
        kind: "setElement",
        target: place.target,
        index: place.index,
        value: elementValue(context, value, place.type),
        type: VOID,
        span,
      };
    case "item": {
      const { target } = place;
      const member = convert(context, value, place.type);
      if (!member)
        return context.error(
          "type",
          value.span,
          `${typeName(value.type)} should be ${typeName(place.type)} on assignment`,
        );
      const types = target.type.kind === "tuple" ? target.type.items : [];
      const items = types.map(
        (type, index): Node => (index === place.index ? member : { kind: "item", target, index, type, span }),
      );
      return assignTo(context, target, { kind: "tuple", items, type: target.type, span });
    }
    default:
      return context.error("mutability", span, `Cannot assign to ${describePlace(place)}`, {
        hint: whyNotAssignable(place),
      });
  }
}

function describePlace({ span }: Node): string {
  const written = span.file.text.slice(span.start, span.end);
  return /^.{1,40}$/.test(written) ? `'${written}'` : "this expression";
}

function whyNotAssignable(place: Node): string {
  if (place.kind === "primitive" && place.op.startsWith("text."))
    return "Text cannot be changed in place; build a new one from slices.";
  if (place.kind === "constant" || place.kind === "global") return "A constant keeps its value.";
  if (place.kind !== "block") return "Only a variable, a field or an element takes a value.";
  return "A computed field takes no value, and a field of an enum only once `as Variant` has said which variant it is.";
}

function checkCompound(context: Context, syntax: ast.ExprOf<"assign">): Node {
  const { operator, span } = syntax;
  const place = checkValue(context, syntax.target);
  const { type } = place;
  if (operator === "+=" && isFile(context, type)) {
    context.markModified(place);
    return appendToFile(context, place, syntax.value, span);
  }
  if (operator === "+=" && (type.kind === "vector" || isKeyed(type)))
    return checkAppend(context, place, type, syntax.value, span);
  const value = checkValue(context, syntax.value, isSilent(type) ? type : undefined);
  if (isSilent(type)) {
    context.markModified(place);
    return invalid(span);
  }
  learnFrom(context, place, value.type);
  return { ...assignTo(context, place, applyOperator(context, operator[0], place, value, span)), span };
}

function samePlace(a: Node, b: Node): boolean {
  if (a.kind === "local" && b.kind === "local") return a.variable === b.variable;
  return a.kind === "field" && b.kind === "field" && a.field === b.field && samePlace(a.target, b.target);
}

function checkAppend(context: Context, place: Node, type: VectorType | KeyedType, syntax: ast.Expr, span: Span): Node {
  context.markModified(place);
  noteWrite(context, place);
  if (place.kind === "local" && place.variable.isConst) refuseConst(context, place.variable, place.span);
  const source = context.loops.find((loop) => loop.source && samePlace(loop.source, place))?.source;
  if (source) {
    context.error(
      "mutability",
      span,
      `Cannot add elements to '${place.span.file.text.slice(place.span.start, place.span.end)}' while it is being iterated`,
      {
        related: [{ span: source.span, text: "this loop walks it" }],
        hint: "Collect the new elements apart, and add them after the loop.",
      },
    );
  }
  const statements: Node[] = [];
  if (syntax.kind === "vector") {
    const [element, items] = checkItems(context, syntax.items, expectedElement(type));
    learnFrom(context, place, vectorOf(element));
    const target = items.length > 1 ? context.hold(place, statements) : place;
    return block(span, [...statements, ...items.map((item) => push(target, item, span))]);
  }
  const isMany =
    syntax.kind === "comprehension" || syntax.kind === "repeat" || syntax.kind === "binary" || syntax.kind === "call";
  const value = checkValue(context, syntax, isMany || !isRecord(type.element) ? vectorOf(type.element) : type.element);
  if (holdsElementsOf(value.type, type)) {
    learnFrom(context, place, value.type);
    learnFrom(context, value, vectorOf(type.element));
    return appendAll(context, place, value, span);
  }
  learnFrom(context, place, vectorOf(widened(value.type)));
  return push(
    place,
    elementValue(context, value, isIncomplete(type.element) ? widened(value.type) : type.element),
    span,
  );
}

function holdsElementsOf(source: Type, { element }: VectorType | KeyedType): boolean {
  return (source.kind === "vector" || isKeyed(source)) && fits(source.element, element);
}
