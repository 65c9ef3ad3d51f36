/** `sizeof` answers with upstream's packed sizes, which binary file formats are written against. */
import type { Span } from "../../syntax/source.js";
import { checkArgument, type PendingArgument } from "../calls/arguments.js";
import { findType, resolveType } from "../declarations/resolve-type.js";
import type { Context } from "../scope/context.js";
import { type StructDef, storedFields } from "../types/definitions.js";
import { block, conditional, hasTag, integer, invalid, type Node, primitive } from "../types/tree.js";
import { INTEGER, isKeyed, type Type, typeName } from "../types/types.js";

/** The two child links and the colour of a tree node, which upstream keeps inside an indexed record. */
const INDEX_LINKS = 17;

/** A value, or a stand-in for a type that is written where a value could be. */
export function typeOfOperand(context: Context, operand: PendingArgument): Node {
  const syntax = !("kind" in operand) && "value" in operand ? operand.value : undefined;
  if (syntax?.kind === "type") return invalid(syntax.span, resolveType(context.types, syntax.type));
  if (syntax?.kind === "name" && !context.lookupOwn(syntax.path.text)) {
    const type = findType(context.types, syntax.path);
    if (type) return invalid(syntax.span, type);
    if (!context.lookup(syntax.path.text) && !context.world.findName(context.module, syntax.path)) {
      return context.error(
        "name",
        syntax.span,
        `Expect a variable or type after sizeof: '${syntax.path.text}' is neither`,
      );
    }
  }
  return checkArgument(context, operand);
}

export function checkSizeof(context: Context, operand: PendingArgument, span: Span): Node {
  return sizeOfValue(context, typeOfOperand(context, operand), span);
}

/** `size(x)`: what `sizeof` says, but of a vector all its elements. The size of a text is a method of the prelude. */
export function checkSize(context: Context, value: Node, span: Span): Node {
  const { type } = value;
  if (type.kind === "vector" || type.kind === "sorted") {
    const length = primitive(type.kind === "vector" ? "vector.length" : "keyed.length", INTEGER, span, value);
    return primitive("int.mul", INTEGER, span, length, integer(packedSize(type.element), span));
  }
  if (isKeyed(type) || ["text", "function", "iterator", "variable", "void", "null"].includes(type.kind)) {
    context.attempt.diagnostics.unsupported(span, `\`size\` of ${typeName(type)}`, "`len` counts the elements.");
    return invalid(span, INTEGER);
  }
  const statements: Node[] = [];
  const held = context.hold(value, statements);
  return block(span, statements, sizeOfValue(context, held, span));
}

function sizeOfValue(context: Context, value: Node, span: Span): Node {
  const size = integer(packedSize(value.type), span);
  if (value.type.kind !== "union" || value.kind === "invalid") return size;
  const statements: Node[] = [];
  const held = context.hold(value, statements);
  const byVariant = value.type.def.variants.reduce(
    (rest, variant) => conditional(hasTag(held, variant), integer(packedSize(variant.type), span), rest, INTEGER),
    size,
  );
  return block(span, statements, byVariant);
}

export function packedSize(type: Type, open: readonly StructDef[] = []): number {
  switch (type.kind) {
    case "integer":
      return type.narrow?.bytes ?? 8;
    case "float":
      return 8;
    case "boolean":
    case "optionalBoolean":
    case "enum":
      return 1;
    case "tuple":
      return type.items.reduce((total, item) => total + packedSize(item, open), 0);
    case "union":
      return Math.max(1, ...type.def.variants.map((variant) => packedSize(variant.type, open)));
    case "struct": {
      const { def } = type;
      if (open.includes(def)) return 4;
      const fields = storedFields(def).reduce(
        (total, field) => total + (field.isPointer ? 4 : packedSize(field.type, [...open, def])),
        def.isIndexed ? INDEX_LINKS : 0,
      );
      return def.owner ? Math.ceil((fields + 1) / 8) * 8 : fields;
    }
    default:
      return 4;
  }
}
