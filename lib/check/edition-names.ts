/** The default library's enums serve every edition, so some have a variant that an edition does not know. */
import type { RuleName } from "../syntax/editions.js";
import type { Module, StructDef } from "./definitions.js";

const LATER_VARIANTS: ReadonlyMap<string, RuleName> = new Map([["JInteger", "jsonKeepsIntegers"]]);

/** Whether code in `from` can name the variant, and has to cover it in a `match`. */
export function knowsVariant(from: Module, variant: StructDef): boolean {
  const rule = variant.module.isBuiltIn ? LATER_VARIANTS.get(variant.name) : undefined;
  return !rule || from.isBuiltIn || from.tree.file.rules[rule];
}
