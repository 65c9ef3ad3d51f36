/** `x#name`: what a loop knows about its variable, and the attributes of files and records. */
import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { callPrelude } from "../calls/call.js";
import { callMethod } from "../calls/methods.js";
import { checkInteger, coerce, truthy } from "../conversions/coerce.js";
import { push } from "../conversions/filling.js";
import { buildRecord, fieldValue, readField } from "../literals/records.js";
import { jumpOut } from "../loops/build.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import { type StructDef, storedFields } from "../types/definitions.js";
import {
  block,
  boolean,
  constant,
  field,
  fresh,
  integer,
  invalid,
  type Node,
  primitive,
  rootsOf,
  text,
} from "../types/tree.js";
import { BOOLEAN, INTEGER, isShared, isSilent, TEXT, type Type, typeName, VOID, vectorOf } from "../types/types.js";
import { binaryWidth, refuseBinary } from "./binary-types.js";

const LOOP_ATTRIBUTES: ReadonlySet<string> = new Set([
  "index",
  "next",
  "count",
  "first",
  "remove",
  "break",
  "continue",
]);
const FILE_FIELDS: Readonly<Record<string, string | undefined>> = { format: "format", index: "current", next: "next" };
const FIELD_VALUES: Partial<Record<Type["kind"], string>> = {
  boolean: "FvBool",
  optionalBoolean: "FvBool",
  integer: "FvInt",
  float: "FvFloat",
  single: "FvSingle",
  character: "FvChar",
  text: "FvText",
};

function preludeStruct(context: Context, name: string): StructDef {
  const prelude = context.world.preludesOf(context.module).find(({ names }) => names.has(name));
  return prelude?.names.get(name) as StructDef;
}

export function isFile(context: Context, type: Type): boolean {
  const file = context.world.prelude.names.get("File");
  return file?.kind === "struct" && type === file.type;
}

function fileField(context: Context, file: Node, attribute: string, span: Span): Node | undefined {
  const def = preludeStruct(context, "File").fields.get(FILE_FIELDS[attribute] ?? "");
  return def && field(file, def, span);
}

export function checkAttribute(context: Context, syntax: ast.ExprOf<"attribute">, expected?: Type): Node {
  const { name, span } = syntax;
  const variable = syntax.target.kind === "name" ? context.lookupOwn(syntax.target.path.text) : undefined;
  const loop = variable && context.loops.findLast((each) => each.variables.includes(variable));
  if (loop && LOOP_ATTRIBUTES.has(name.text)) {
    variable.isRead = true;
    if (name.text === "break" || name.text === "continue")
      return jumpOut(context, loop, name.text === "continue", span);
    const value = loop.attribute(name, variable);
    if (value) return value;
  }
  const target = checkValue(context, syntax.target);
  if (!loop && variable?.position && name.text === "index") return { ...variable.position, span };
  const { type } = target;
  if (isSilent(type)) return invalid(span);
  const value = isFile(context, type) ? fileAttribute(context, target, syntax, expected) : undefined;
  if (value) return value;
  if (name.text === "lock" && isShared(type)) return primitive("lock.test", BOOLEAN, span, target);
  if (name.text === "errors" && isShared(type)) {
    return context.rules.parseErrorsAreAList
      ? callPrelude(context, "parse_errors", span, target)
      : primitive("parse.errors", TEXT, span, target);
  }
  if (name.text === "fields" && type.kind === "struct") return listFields(context, target, type.def, span);
  if (name.text === "lock") return context.error("type", span, "#lock is only valid on reference or vector variables");
  if (name.text === "fields")
    return context.error("type", span, `#fields requires a struct variable, got ${typeName(type)}`);
  if (!LOOP_ATTRIBUTES.has(name.text)) {
    return context.error("name", name.span, `Unknown loop attribute '#${name.text}'`, {
      hint: "A loop variable has #index, #count, #first, #remove, #break and #continue.",
    });
  }
  const problem = loop
    ? "this kind of loop has none"
    : "it is only valid on a loop iteration variable, inside its loop";
  return context.error("control", span, `Incorrect #${name.text} variable: ${problem}`);
}

function fileAttribute(
  context: Context,
  file: Node,
  { name, argument, span }: ast.ExprOf<"attribute">,
  expected?: Type,
): Node | undefined {
  if (name.text === "size") return callPrelude(context, "current_size", span, file);
  if (name.text === "exists") return callMethod(context, "exists", file, [], span);
  if (name.text !== "read" || !(argument || context.rules.filesKeepTheirContent))
    return fileField(context, file, name.text, span);
  const type = !expected || expected.kind === "void" || isSilent(expected) ? TEXT : expected;
  if (!argument && (type.kind === "text" || type.kind === "vector")) {
    return context.error("type", span, "#read needs a type of fixed width, or a number of bytes", {
      hint: "Write `f#read as i32`, or `f#read(count) as text`.",
    });
  }
  const given = argument && checkInteger(context, argument, "Invalid byte count");
  context.markModified(file);
  return (
    refuseBinary(context, type, "read_file", span) ??
    callPrelude(
      context,
      "read_value",
      span,
      file,
      given ?? integer(binaryWidth(type), span),
      constant(null, type, span),
    )
  );
}

export function appendToFile(context: Context, file: Node, syntax: ast.Expr, span: Span): Node {
  const value = checkValue(context, syntax);
  if (value.type === INTEGER && syntax.kind !== "cast") {
    context.warn("binary-width", value.span, "`f += <integer>` without a width cast writes 8 bytes", {
      hint: "Say the width: `as u8`, `as u16`, `as i32` or `as integer`.",
    });
  }
  return (
    refuseBinary(context, value.type, "write_file", value.span) ??
    callPrelude(context, "write_value", span, file, value)
  );
}

export function assignAttribute(
  context: Context,
  { target: syntax, name, span }: ast.ExprOf<"attribute">,
  written: ast.Expr,
): Node {
  const target = checkValue(context, syntax);
  const place =
    isFile(context, target.type) && name.text !== "index" ? fileField(context, target, name.text, span) : undefined;
  const value = checkValue(context, written, place?.type);
  if (isSilent(target.type)) return invalid(span);
  context.markModified(target);
  if (place?.kind === "field")
    return {
      kind: "setField",
      target,
      field: place.field,
      value: fieldValue(context, place.field, value),
      type: VOID,
      span,
    };
  if (isFile(context, target.type) && name.text === "size")
    return block(span, [callMethod(context, "set_file_size", target, [value], span) as Node]);
  if (name.text !== "lock" || !isShared(target.type))
    return context.error(
      "mutability",
      span,
      `Cannot assign to attribute #${name.text} on type '${typeName(target.type)}'`,
    );
  context.world.setsLocks = true;
  const root = rootsOf(target).find(({ isConst }) => isConst);
  if (root && !(value.kind === "constant" && value.value === true))
    return context.error("mutability", span, `Cannot unlock const variable '${root.name}'`);
  return primitive("lock.set", VOID, span, target, coerce(context, value, BOOLEAN, "#lock"));
}

/** The fields that hold a plain value, as a vector of StructField. */
function listFields(context: Context, target: Node, def: StructDef, span: Span): Node {
  const make = (name: string, ...values: Node[]): Node => {
    const struct = preludeStruct(context, name);
    return buildRecord(
      context,
      struct,
      storedFields(struct).map((each, index) => [each, values[index]]),
      span,
    );
  };
  const statements: Node[] = [];
  const record = context.hold(target, statements);
  const list = context.hold(
    primitive("vector.new", vectorOf(preludeStruct(context, "StructField").type), span, integer(0, span)),
    statements,
  );
  for (const each of def.fields.values()) {
    const variant = FIELD_VALUES[each.type.kind];
    if (!variant) continue;
    const value = readField(context, record, each, span);
    const boxed = make(variant, value.type.kind === "optionalBoolean" ? truthy(context, value) : value);
    const entry = make("StructField", text(each.name, span), boxed, boolean(each.isNullable, span));
    statements.push(push(list, entry, span));
  }
  return fresh(block(span, statements, list));
}
