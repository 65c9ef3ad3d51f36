/** Struct literals, with their defaults and constraints. */
import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { expressionsIn, isName, mentions } from "../../syntax/walk.js";
import { coerce, conversionHint, convertLoosely, stored, truthy } from "../conversions/coerce.js";
import { appendAll } from "../conversions/filling.js";
import { defaultInRange, fitted, hasRange } from "../conversions/narrowing.js";
import { incomingType } from "../declarations/linked-fields.js";
import { findType } from "../declarations/resolve-type.js";
import { didYouMean } from "../modules/suggest.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import { enumOf, findEnum, findVariant } from "../scope/variants.js";
import { type FieldDef, markWithSources, type StructDef, storedFields } from "../types/definitions.js";
import {
  assertion,
  bind,
  block,
  constant,
  field as fieldNode,
  fresh,
  invalid,
  type Node,
  rootsOf,
  text,
} from "../types/tree.js";
import {
  ERROR,
  type IntegerRange,
  type IntegerType,
  isRecord,
  TEXT,
  type Type,
  typeName,
  VOID,
} from "../types/types.js";
import { mayBeNullRecord, recordOrDefaults } from "./null-records.js";

type Given = readonly [FieldDef, Node];

export function checkRecord(context: Context, syntax: ast.ExprOf<"record">, expected?: Type): Node {
  const def = findStruct(context, syntax, expected);
  const given = new Map<FieldDef, Node>();
  for (const { name, value: written } of syntax.fields) {
    const field = def?.fields.get(name.text);
    const value = checkFieldValue(context, written, field?.type ?? ERROR, field);
    if (!def) continue;
    const earlier = field && given.get(field);
    if (!field)
      context.error(
        "name",
        name.span,
        `Unknown field ${def.name}.${name.text}${didYouMean(name.text, def.fields.keys())}`,
      );
    else if (field.syntax.computed)
      context.error("mutability", name.span, `Cannot assign to computed field ${def.name}.${name.text}`);
    else if (earlier) {
      context.warn("dead-assignment", earlier.span, `Field '${name.text}' is given twice`, {
        related: [{ span: name.span, text: "this value wins" }],
      });
      given.set(field, block(value.span, [earlier], fieldValue(context, field, value)));
    } else given.set(field, fieldValue(context, field, value));
  }
  const base = syntax.base && checkValue(context, syntax.base, def?.type ?? ERROR);
  if (!def) return invalid(syntax.span);
  return base
    ? buildOnBase(context, def, given, base, syntax.span)
    : buildRecord(context, def, [...given], syntax.span);
}

/** `S { name: value, ..base }` */
function buildOnBase(
  context: Context,
  def: StructDef,
  given: ReadonlyMap<FieldDef, Node>,
  base: Node,
  span: Span,
): Node {
  const statements: Node[] = [];
  const values = [...given].map(([field, value]): Given => [field, fresh(context.hold(value, statements))]);
  const source = context.hold(coerce(context, base, def.type, "`..base`"), statements);
  for (const field of storedFields(def))
    if (!given.has(field)) values.push([field, fieldValue(context, field, fieldNode(source, field, base.span))]);
  return fresh(block(span, statements, buildRecord(context, def, values, span)));
}

/** The value for a field, which for a pointer may be written `&place`. */
export function checkFieldValue(context: Context, syntax: ast.Expr, type: Type, field: FieldDef | undefined): Node {
  return checkValue(context, syntax.kind === "link" && field?.isPointer ? syntax.place : syntax, type);
}

function findStruct(
  context: Context,
  { path, owner, span }: ast.ExprOf<"record">,
  expected?: Type,
): StructDef | undefined {
  if (!path) {
    if (expected?.kind === "struct") return expected.def;
    if (expected?.kind !== "error")
      context.error("type", span, "Cannot tell which struct this is", { hint: "Put its name before the `{`." });
    return undefined;
  }
  const qualifier = owner ?? path.module;
  const variant = findVariant(qualifier ? findEnum(context, qualifier) : enumOf(expected), path.text);
  const type = variant?.owner?.type.kind === "union" ? variant.type : findType(context.types, path);
  if (type?.kind === "struct") return type.def;
  if (type?.kind === "error" || context.world.isIncomplete) return undefined;
  const { world, module } = context;
  const suggestion = world.suggest(path.text, () => world.visible(module, ({ names }) => names));
  context.error(
    "name",
    path.span,
    type ? `${typeName(type)} is not a struct` : `Undefined type ${path.text}${suggestion}`,
  );
  return undefined;
}

/** What the field will hold when given `value`. */
export function fieldValue(context: Context, field: FieldDef, value: Node, isAssignment = false): Node {
  const { type, owner, name } = field;
  if (value.type.kind === "null" && type.kind === "struct" && !field.isNullable) {
    return context.error(
      "type",
      value.span,
      `Cannot write null on field ${owner.name}.${name}: a struct field always holds a record`,
    );
  }
  const converted = convertLoosely(context, value, incomingType(field, value.type), field.isNullable);
  if (converted && field.isPointer) return pointerTo(converted);
  if (converted && !field.isNullable && mayBeNullRecord(context, converted, type))
    return stored(recordOrDefaults(context, converted), type);
  if (converted) return stored(fitted(context, converted, type), type, field.isNullable);
  return context.error(
    "type",
    value.span,
    isAssignment
      ? `Cannot assign ${typeName(value.type)} to a field of type ${typeName(type)}`
      : `Cannot write ${typeName(type)} on field ${owner.name}.${name}: the value is ${typeName(value.type)}`,
    {
      related: [{ span: field.syntax.name.span, text: "declared here" }],
      hint: conversionHint(value.type, type),
    },
  );
}

function pointerTo(record: Node): Node {
  for (const root of rootsOf(record)) markWithSources(root, "isAliased");
  return record;
}

/** Checks a default, computed value or constraint with `$` standing for `record`. */
function expand(
  context: Context,
  field: FieldDef,
  syntax: ast.Expr,
  record: Node | undefined,
  check: (value: Node) => Node,
): Node {
  if (context.expanding.has(syntax))
    return context.error("type", syntax.span, `circular init dependency: ${field.name} needs itself`);
  context.expanding.add(syntax);
  const self = context.hidden("$", field.owner.type, syntax.span);
  const value = context.elsewhere(field.owner.module, [["$", self]], () =>
    check(checkValue(context, syntax, field.type)),
  );
  context.expanding.delete(syntax);
  return record ? block(record.span, [bind(self, record)], value) : value;
}

export function readField(context: Context, target: Node, field: FieldDef, span: Span): Node {
  const { computed } = field.syntax;
  if (!computed) return fieldNode(target, field, span);
  return {
    ...expand(context, field, computed, target, (value) => coerce(context, value, field.type, `field ${field.name}`)),
    span,
  };
}

export function checkConstraints(context: Context, record: Node, fields: readonly FieldDef[], span: Span): Node[] {
  return fields.flatMap((field) => {
    const { constraint } = field.syntax;
    if (!constraint) return [];
    const test = expand(context, field, constraint.test, record, (value) => truthy(context, value));
    const message = constraint.message
      ? expand(context, field, constraint.message, record, (value) =>
          coerce(context, value, TEXT, "the message of a constraint"),
        )
      : text(`field constraint failed on ${field.owner.name}.${field.name}`, span);
    return [assertion(test, message, span)];
  });
}

/** The fields that an expression reads through `$.name`, computed ones followed through. */
function fieldsRead(def: StructDef, root: ast.Expr, found = new Set<FieldDef>()): Set<FieldDef> {
  for (const syntax of expressionsIn(root)) {
    const field = syntax.kind === "field" && isName(syntax.target, "$") && def.fields.get(syntax.name.text);
    if (!field || found.has(field)) continue;
    found.add(field);
    if (field.syntax.computed) fieldsRead(def, field.syntax.computed, found);
  }
  return found;
}

/** Each default after the defaults that it reads. */
function inDependencyOrder(context: Context, def: StructDef, fields: readonly FieldDef[]): FieldDef[] {
  const ordered = new Set<FieldDef>();
  const visit = (field: FieldDef, path: readonly FieldDef[]): void => {
    if (ordered.has(field) || !fields.includes(field) || !field.syntax.fallback) return;
    if (path.includes(field)) {
      const cycle = [...path.slice(path.indexOf(field)), field].map(({ name }) => name).join(" -> ");
      context.error("type", field.syntax.name.span, `circular init dependency: ${cycle}`);
      return;
    }
    for (const needed of fieldsRead(def, field.syntax.fallback)) visit(needed, [...path, field]);
    ordered.add(field);
  };
  for (const field of fields) visit(field, []);
  return [...ordered];
}

function lacksZero(type: Type): type is IntegerType & { range: IntegerRange } {
  return hasRange(type) && (type.range.lowest > 0n || type.range.highest < 0n);
}

function hasDefaults(def: StructDef): boolean {
  return storedFields(def).some(
    ({ syntax, type, isNullable }) =>
      syntax.fallback || isNullable || lacksZero(type) || (type.kind === "struct" && hasDefaults(type.def)),
  );
}

/** Given fields run in written order, then the defaults, then the constraints. */
export function buildRecord(
  context: Context,
  def: StructDef,
  given: readonly Given[],
  span: Span,
  checksConstraints = true,
): Node {
  const fields = storedFields(def);
  const values = [...given];
  const late: FieldDef[] = [];
  const isGiven = new Set(given.map(([field]) => field));
  const fallbackOf = (field: FieldDef, syntax: ast.Expr, record?: Node): Node =>
    expand(context, field, syntax, record, (value) => fieldValue(context, field, value));
  for (const field of fields.filter((each) => !isGiven.has(each))) {
    const { fallback } = field.syntax;
    if (fallback && mentions(fallback, "$")) late.push(field);
    else if (fallback) values.push([field, fallbackOf(field, fallback)]);
    else if (field.isNullable) values.push([field, constant(null, field.type, span)]);
    else if (lacksZero(field.type)) values.push([field, constant(defaultInRange(field.type), field.type, span)]);
    else if (field.type.kind === "struct" && hasDefaults(field.type.def))
      values.push([field, buildRecord(context, field.type.def, [], span, false)]);
  }
  // A collection that feeds others is filled only after the record has linked them up.
  const statements: Node[] = [];
  const isLinked = values.some(([field]) => field.followers.length > 0);
  const held = isLinked ? values.map(([field, value]): Given => [field, context.hold(value, statements)]) : values;
  const direct = held
    .filter(([field]) => field.followers.length === 0)
    .map(([field, value]): Given => [field, isLinked && isRecord(value.type) ? fresh(value) : value]);
  const made: Node = { kind: "record", def, values: direct, type: def.type, span };
  const constrained = checksConstraints ? fields.filter(({ syntax }) => syntax.constraint) : [];
  if (!isLinked && late.length === 0 && constrained.length === 0) return made;

  const record = context.hold(made, statements);
  for (const [field, value] of held) {
    if (field.followers.length > 0)
      statements.push(appendAll(context, fieldNode(record, field, span), fresh(value), span));
  }
  for (const field of inDependencyOrder(context, def, late)) {
    const value = fallbackOf(field, field.syntax.fallback as ast.Expr, record);
    statements.push({ kind: "setField", target: record, field, value, type: VOID, span });
  }
  return fresh(block(span, [...statements, ...checkConstraints(context, record, constrained, span)], record));
}
