/** The types that a binary file can hold, and their widths there. */
import type { Span } from "../../syntax/source.js";
import type { Context } from "../scope/context.js";
import { storedFields } from "../types/definitions.js";
import type { Node } from "../types/tree.js";
import { isKeyed, isNumeric, isSilent, type Type, typeName } from "../types/types.js";
import { packedSize } from "./sizeof.js";

const PLAIN_KINDS: ReadonlySet<Type["kind"]> = new Set(["boolean", "optionalBoolean", "character", "text", "enum"]);

export function binaryWidth(type: Type): number {
  if (type.kind !== "struct") return packedSize(type);
  return storedFields(type.def).reduce((total, each) => total + binaryWidth(each.type), 0);
}

/** Binary files hold numbers, text, and vectors and plain structs of those. */
export function refuseBinary(context: Context, type: Type, operation: string, span: Span): Node | undefined {
  if (type.kind === "vector") return refuseBinary(context, type.element, operation, span);
  if (type.kind === "struct" && !type.def.owner) {
    for (const each of storedFields(type.def)) {
      if (isKeyed(each.type) || each.type.kind === "vector") {
        return context.error("type", span, `${operation}: '${type.def.name}' has collection field '${each.name}'`, {
          hint: "Use a plain struct, and handle the collection on its own.",
        });
      }
      if (each.type.kind === "text" && context.rules.filesKeepTheirContent) {
        const problem = `${operation}: '${type.def.name}' has variable-width field '${each.name}'`;
        return context.error("type", span, problem, { hint: "Use a plain struct, and handle the text on its own." });
      }
      if (each.isNullable && each.type.kind === "struct")
        return context.error("type", span, `${operation}: '${type.def.name}' may lack its field '${each.name}'`);
      const refusal = refuseBinary(context, each.type, operation, span);
      if (refusal) return refusal;
    }
    return undefined;
  }
  const isPlain = isNumeric(type) || PLAIN_KINDS.has(type.kind) || isSilent(type);
  return isPlain
    ? undefined
    : context.error("type", span, `${operation}: a value of type ${typeName(type)} has no binary form`);
}
