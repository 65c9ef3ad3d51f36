/** Assignment to fields, elements and tuples, and the compound assignments. */
import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { appendToFile, assignAttribute, isFile } from "../builtins/attributes.js";
import { pinned } from "../calls/references.js";
import { convert, learnFrom } from "../conversions/coerce.js";
import { appendAll, expectedElement, holdsNull, push } from "../conversions/filling.js";
import { fitted, fittedQuietly } from "../conversions/narrowing.js";
import { resolveType } from "../declarations/resolve-type.js";
import { indexInto } from "../expressions/access.js";
import { orDefault } from "../expressions/nulls.js";
import { applyOperator } from "../expressions/operators.js";
import { noteWrite } from "../lints/par-writes.js";
import { mayBeNullRecord, unlessNull } from "../literals/null-records.js";
import { checkConstraints, checkFieldValue, fieldValue } from "../literals/records.js";
import { checkItems, elementValue } from "../literals/vectors.js";
import { boundTuple, memberValue } from "../places/binding.js";
import { guardContent, guardField, refuseConst } from "../places/mutability.js";
import { maySeeCollection, onlyReads } from "../places/order.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import { bind, block, copy, fresh, invalid, type Node, type NodeOf, when } from "../types/tree.js";
import {
  fits,
  holdsStorage,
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
} from "../types/types.js";
import { assignKeyed } from "./keyed.js";
import { checkLink, writeThrough } from "./links.js";
import { assignVariable, destructure, storeInVariable } from "./variables.js";

export function checkAssignment(context: Context, syntax: ast.ExprOf<"assign">): Node {
  const { target, operator, span } = syntax;
  if (target.kind === "orDefault" && operator === "=")
    return checkAssignment(context, { ...syntax, target: target.value });
  if (target.kind === "tuple") return destructure(context, target, syntax);
  if (operator !== "=") return checkCompound(context, syntax);
  if (target.kind === "name" && !target.path.module) {
    const declared = syntax.declared && resolveType(context.types, syntax.declared);
    if (syntax.value.kind === "link") return checkLink(context, target.path, syntax.value, declared);
    const value = checkValue(
      context,
      syntax.value,
      declared ??
        (target.path.text === "_" ? undefined : context.lookupLive(target.path.text)?.type) ??
        context.attempt.learned.get(target.path.span),
    );
    return assignVariable(context, target.path, value, {
      syntax: syntax.value,
      declared,
      isConst: syntax.isConst,
      isReadOnly: syntax.isReadOnly,
    });
  }
  if (target.kind === "attribute") return assignAttribute(context, target, syntax.value);
  const collection = target.kind === "index" ? checkValue(context, target.target) : undefined;
  if (target.kind === "index" && collection && isKeyed(collection.type)) {
    guardContent(context, collection, target.span);
    return assignKeyed(context, collection, collection.type, target, syntax.value);
  }
  const place =
    target.kind === "index" && collection ? indexInto(context, collection, target) : checkValue(context, target);
  return {
    ...assignTo(
      context,
      place,
      checkFieldValue(context, syntax.value, place.type, place.kind === "field" ? place.field : undefined),
    ),
    span,
  };
}

/** Stores `value` in a variable, field, element or tuple member. */
export function assignTo(context: Context, place: Node, value: Node): Node {
  const { span } = place;
  if (place.kind === "invalid") return place;
  context.markModified(place);
  const isPlainPart =
    place.kind === "field" ? !place.field.isNullable : place.kind === "element" && !holdsNull(place.target.type);
  if (isPlainPart && mayBeNullRecord(context, value, place.type)) {
    const statements: Node[] = [];
    const found = pinned(context, place, statements);
    return block(span, [...statements, unlessNull(context, value, (record) => assignTo(context, found, record))]);
  }
  if ("target" in place) guardContent(context, place.target, span);
  switch (place.kind) {
    case "local":
      return storeInVariable(context, place.variable, value, span);
    case "linked":
      return writeThrough(context, place.link, value, span);
    case "field": {
      const { field } = place;
      guardField(context, field, span);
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
        value: elementValue(context, value, place.type, holdsNull(place.target.type)),
        type: VOID,
        span,
      };
    case "item":
      return assignMember(context, place, value);
    default:
      return (
        assignVariantField(context, place, value) ??
        context.error("mutability", span, `Cannot assign to ${describePlace(place)}`, { hint: whyNotAssignable(place) })
      );
  }
}

/** The place that holds the outermost tuple around a member. */
function outermostTuple(place: Node): Node {
  return place.kind === "item" ? outermostTuple(place.target) : place;
}

/** The outermost tuple around `place`, with `member` there and every other member as it is. */
function withMember(place: Node, member: Node): Node {
  if (place.kind !== "item" || place.target.type.kind !== "tuple") return member;
  const { target, span } = place;
  const items = place.target.type.items.map(
    (type, index): Node => (index === place.index ? member : { kind: "item", target, index, type, span }),
  );
  return withMember(target, { kind: "tuple", items, type: target.type, span });
}

/** A tuple is a value, so one with the new member takes its place. */
function assignMember(context: Context, written: NodeOf<"item">, value: Node): Node {
  const { span, type } = written;
  const converted = convert(context, value, type);
  if (!converted)
    return context.error("type", value.span, `${typeName(value.type)} should be ${typeName(type)} on assignment`);
  const statements: Node[] = [];
  const isOrderSeen = !onlyReads(written) || !onlyReads(converted);
  const place = isOrderSeen || context.rules.operandsRunLeftToRight ? pinned(context, written, statements) : written;
  const tuple = outermostTuple(place);
  const element = tuple.kind === "local" ? tuple.variable.element : undefined;
  let member = fitted(context, converted, type);
  if (tuple.kind === "local" && !element)
    member = context.rules.tuplesCopyLocals ? memberValue(context, member) : boundTuple(member);
  else if (holdsStorage(type)) member = copy(member, true);
  // The other members are read once the value, which may change them, is there.
  if (isOrderSeen) member = context.hold(member, statements);
  const changed = withMember(place, member);
  // They move to the new tuple without a copy, so that views of them last.
  statements.push(assignTo(context, tuple, tuple.kind === "local" ? changed : fresh(changed)));
  return block(span, element ? [...statements, assignTo(context, element, fresh(tuple))] : statements);
}

/** The tests by which `value.field` finds the field in the variant at hand, if the place is such a read. */
function variantChoices(place: Node): NodeOf<"if">[] {
  const choices: NodeOf<"if">[] = [];
  let rest = place.kind === "block" ? place.result : place;
  for (; rest?.kind === "if" && rest.yes.kind === "field" && rest.yes.field.owner.owner; rest = rest.no)
    choices.push(rest);
  return rest?.kind === "constant" ? choices : [];
}

/** A write to a field that the variant at hand lacks is dropped. */
function assignVariantField(context: Context, place: Node, value: Node): Node | undefined {
  const choices = context.rules.variantFieldsAreGuarded ? variantChoices(place) : [];
  if (choices.length === 0) return undefined;
  const statements = place.kind === "block" ? [...place.statements] : [];
  const held = context.hold(value, statements);
  return block(place.span, [
    ...statements,
    ...choices.map(({ condition, yes }) => when(condition, assignTo(context, yes, held))),
  ]);
}

function describePlace({ span }: Node): string {
  const written = span.file.text.slice(span.start, span.end);
  return /^.{1,40}$/.test(written) ? `'${written}'` : "this expression";
}

function whyNotAssignable(place: Node): string {
  if (place.kind === "primitive" && place.op.startsWith("text."))
    return "Text cannot be changed in place; build a new one from slices.";
  if (place.kind === "fresh")
    return "A record of a keyed collection is replaced through its collection: `c[key] = record`.";
  if (place.kind === "constant" || place.kind === "global") return "A constant keeps its value.";
  if (place.kind !== "block") return "Only a variable, a field or an element takes a value.";
  return "A computed field takes no value, and a field of an enum only once `as Variant` has said which variant it is.";
}

function checkCompound(context: Context, syntax: ast.ExprOf<"assign">): Node {
  const { operator, span } = syntax;
  const startsAtDefault = syntax.target.kind === "orDefault";
  const written = checkValue(context, syntax.target.kind === "orDefault" ? syntax.target.value : syntax.target);
  const { type } = written;
  if (operator === "+=" && isFile(context, type)) {
    context.markModified(written);
    return appendToFile(context, written, syntax.value, span);
  }
  if (operator === "+=" && (type.kind === "vector" || isKeyed(type)))
    return checkAppend(context, written, type, syntax.value, span);
  const statements: Node[] = [];
  const place = context.rules.operandsRunLeftToRight ? pinned(context, written, statements) : written;
  const value = checkValue(context, syntax.value, isSilent(type) ? type : undefined);
  if (isSilent(type)) {
    context.markModified(place);
    return invalid(span);
  }
  learnFrom(context, place, value.type);
  const result = applyOperator(
    context,
    operator[0],
    startsAtDefault ? orDefault(context, place, place.span) : place,
    value,
    span,
  );
  const isInferred = place.kind === "local" && !place.variable.isDeclared;
  const kept = isInferred ? result : fittedQuietly(context, result, type);
  statements.push(type.kind === "text" ? appendToText(context, place, kept) : assignTo(context, place, kept));
  return statements.length === 1 ? { ...statements[0], span } : block(span, statements);
}

/** `+=` changes a text's content, which a `const` before the name allows and one before the type does not. */
function appendToText(context: Context, place: Node, longer: Node): Node {
  const { span } = place;
  if (!context.rules.constIsCheckedWhenCompiled) return assignTo(context, place, longer);
  const isOwnProtected =
    place.kind === "local" ? place.variable.isReadOnly : place.kind === "field" && place.field.syntax.isReadOnly;
  const isFixed =
    place.kind === "local" ? place.variable.isConst : place.kind === "field" && place.field.syntax.isConst;
  if (isOwnProtected || isFixed) guardContent(context, place, span);
  if (!isFixed || longer.type.kind !== "text") return assignTo(context, place, longer);
  context.markModified(place);
  return place.kind === "field"
    ? { kind: "setField", target: place.target, field: place.field, value: longer, type: VOID, span }
    : bind((place as NodeOf<"local">).variable, longer);
}

function samePlace(a: Node, b: Node): boolean {
  if (a.kind === "local" && b.kind === "local") return a.variable === b.variable;
  return a.kind === "field" && b.kind === "field" && a.field === b.field && samePlace(a.target, b.target);
}

function checkAppend(context: Context, place: Node, type: VectorType | KeyedType, syntax: ast.Expr, span: Span): Node {
  context.markModified(place);
  noteWrite(context, place);
  if (context.rules.constIsCheckedWhenCompiled) guardContent(context, place, place.span);
  else if (place.kind === "local" && place.variable.isConst) refuseConst(context, place.variable, place.span);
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
    const [element, items] = checkItems(context, syntax.items, expectedElement(type), holdsNull(type));
    learnFrom(context, place, vectorOf(element));
    const target = items.length > 1 ? context.hold(place, statements) : place;
    // Every item sees the collection as it was.
    const values = items.slice(1).some((item) => context.rules.operandsRunLeftToRight || maySeeCollection(item, type))
      ? items.map((item) => context.hold(item, statements))
      : items;
    return block(span, [...statements, ...values.map((item) => push(target, item, span))]);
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
    elementValue(context, value, isIncomplete(type.element) ? widened(value.type) : type.element, holdsNull(type)),
    span,
  );
}

function holdsElementsOf(source: Type, { element }: VectorType | KeyedType): boolean {
  return (source.kind === "vector" || isKeyed(source)) && fits(source.element, element);
}
