/** Finding an enum, and its variants by name. */
import type * as ast from "../../syntax/ast.js";
import type { EnumDef, StructDef } from "../types/definitions.js";
import { type Type, unionOf } from "../types/types.js";
import type { Context } from "./context.js";

export function enumOf(type: Type | undefined): EnumDef | undefined {
  const whole = type && unionOf(type);
  return whole?.kind === "enum" || whole?.kind === "union" ? whole.def : undefined;
}

export function findVariant(def: EnumDef | undefined, name: string): StructDef | undefined {
  return def?.variantsByName.get(name);
}

/** The enum that a name such as the `Colour` of `Colour.Red` refers to. */
export function findEnum(context: Context, path: Pick<ast.Path, "text" | "module">): EnumDef | undefined {
  const def = context.world.findName(context.module, path);
  return def?.kind === "enum" ? def : undefined;
}
