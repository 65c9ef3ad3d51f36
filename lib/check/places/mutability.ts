/** `const`: before a name it fixes which value the name has, and before a type it protects that value's content. */
import type { Span } from "../../syntax/source.js";
import type { Context } from "../scope/context.js";
import type { FieldDef, Variable } from "../types/definitions.js";
import { isLookUp, type Node } from "../types/tree.js";
import { isShared, type Type } from "../types/types.js";

/** Whether a value can change other than by being replaced. For any other, both kinds of `const` mean the same. */
export function hasContent(type: Type): boolean {
  return isShared(type) || type.kind === "text" || type.kind === "tuple";
}

export function refuseConst(context: Context, variable: Variable, span: Span): Node {
  return context.error(
    "mutability",
    span,
    `Cannot modify const ${variable.role === "parameter" ? "parameter" : "variable"} '${variable.name}'`,
    {
      related: [{ span: variable.span, text: "declared const here" }],
      hint: "Remove `const`, or work on a copy.",
    },
  );
}

function refuseConstField(context: Context, { owner, name, syntax }: FieldDef, span: Span): Node {
  return context.error("mutability", span, `Cannot modify const field ${owner.name}.${name}`, {
    related: [{ span: syntax.name.span, text: "declared const here" }],
    hint: "Give it its value where the record is made.",
  });
}

/** The variable or field that protects the content of `place`. */
function protectorOf(place: Node): Variable | FieldDef | undefined {
  switch (place.kind) {
    case "local":
      if (place.variable.held) return protectorOf(place.variable.held);
      return place.variable.isReadOnly ? place.variable : undefined;
    case "linked":
      return place.link.variable.isReadOnly ? place.link.variable : undefined;
    case "field":
      if (place.field.syntax.isReadOnly) return place.field;
      return place.field.isPointer ? undefined : protectorOf(place.target);
    case "element":
    case "item":
      return protectorOf(place.target);
    case "block":
      return place.result && protectorOf(place.result);
    case "if":
      return protectorOf(place.yes) ?? protectorOf(place.no);
    case "view":
      return place.holder ? undefined : protectorOf(place.value);
    case "primitive":
      return isLookUp(place) ? protectorOf(place.args[0]) : undefined;
    default:
      return undefined;
  }
}

export function isReadOnly(place: Node): boolean {
  return protectorOf(place) !== undefined;
}

/** Reports a change to what `container` holds, if that is protected. */
export function guardContent(context: Context, container: Node, span: Span): void {
  const protector = protectorOf(container);
  if (protector && "owner" in protector) refuseConstField(context, protector, span);
  else if (protector) refuseConst(context, protector, span);
}

/** Reports a new value for a field that is fixed. */
export function guardField(context: Context, field: FieldDef, span: Span): void {
  const { isConst, isReadOnly: isProtected } = field.syntax;
  if (isConst || (isProtected && !hasContent(field.type))) refuseConstField(context, field, span);
}
