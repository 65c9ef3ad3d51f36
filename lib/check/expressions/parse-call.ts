/** `T.parse(source)` and `source as T`: the op, and what its decoder cannot learn from a layout. */
import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import type { Context } from "../scope/context.js";
import { type StructDef, storedFields } from "../types/definitions.js";
import { type Node, primitive } from "../types/tree.js";
import { isKeyed, type Type } from "../types/types.js";

/** The route to a field from the parsed type, as pairs of variant and field; and its default, as JSON. */
type DeclaredDefault = readonly [route: readonly (readonly [variant: string, field: string])[], written: string];

/** Only a literal default is part of the type. Any other is computed where a struct literal stands. */
function literalOf(syntax: ast.Expr, type: Type): string | undefined {
  switch (syntax.kind) {
    case "integer":
    case "float":
    case "single":
    case "boolean":
      return `${syntax.value}`;
    case "null":
      return "null";
    case "character":
      return JSON.stringify(String.fromCodePoint(syntax.value));
    case "text":
      return syntax.parts.every((part) => typeof part === "string") ? JSON.stringify(syntax.parts.join("")) : undefined;
    case "unary": {
      const operand = syntax.operator === "-" ? literalOf(syntax.operand, type) : undefined;
      return operand && /^\d/.test(operand) ? `-${operand}` : undefined;
    }
    case "name":
    case "field": {
      const name = syntax.kind === "name" ? syntax.path.text : syntax.name.text;
      return type.kind === "enum" && type.def.variantsByName.has(name) ? `"${name}"` : undefined;
    }
    default:
      return undefined;
  }
}

function structsIn(type: Type): readonly StructDef[] {
  if (type.kind === "vector" || isKeyed(type)) return structsIn(type.element);
  if (type.kind === "union") return type.def.variants;
  return type.kind === "struct" ? [type.def] : [];
}

function declaredDefaults(root: Type): DeclaredDefault[] {
  const found: DeclaredDefault[] = [];
  const routes = new Map<StructDef, DeclaredDefault[0]>(structsIn(root).map((def) => [def, []]));
  for (const [def, toStruct] of routes) {
    for (const { name, type, syntax } of storedFields(def)) {
      const route: DeclaredDefault[0] = [...toStruct, [def.name, name]];
      const written = syntax.fallback && literalOf(syntax.fallback, type);
      if (written) found.push([route, written]);
      for (const inner of structsIn(type)) if (!routes.has(inner)) routes.set(inner, route);
    }
  }
  return found;
}

/** With `data`, the decoder reads on past what does not fit, fills in defaults, and keeps the errors with the value. */
export function parseOp(context: Context, source: Node, type: Type, span: Span): Node {
  const op = primitive(source.type.kind === "text" ? "parse.text" : "parse.json", type, span, source);
  return context.rules.parseErrorsAreAList ? { ...op, data: declaredDefaults(type) } : op;
}
