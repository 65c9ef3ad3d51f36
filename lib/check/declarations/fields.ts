/** The types of a struct's fields, none of which may hold the struct itself. */
import type { Span } from "../../syntax/source.js";
import type { World } from "../modules/world.js";
import { type FieldDef, type StructDef, storedFields } from "../types/definitions.js";
import { ERROR, isRecord, type Type } from "../types/types.js";
import { linkCollections } from "./linked-fields.js";
import { resolveType, TypeScope } from "./resolve-type.js";

export function resolveFields(world: World, def: StructDef): void {
  const scope = new TypeScope(world, def.module);
  for (const field of def.fields.values()) {
    const { name, type, fallback } = field.syntax;
    field.type = type ? resolveType(scope, type) : scope.typeOfLiteral(fallback, name);
    field.notNull = type?.kind === "named" && type.notNull === true;
    const { rules } = name.span.file;
    field.isPointer =
      rules.referenceFieldsPoint && type?.kind === "named" && type.path.text === "reference" && isRecord(field.type);
    field.isNullable = field.isPointer || type?.isNullable === true;
    if (field.type.kind === "tuple") {
      const [span, hint] = [type?.span ?? name.span, "Use a field for each part, or a struct of its own."];
      if (rules.hasNullableSyntax) world.diagnostics.unsupported(span, "a tuple as a field", hint);
      else world.diagnostics.error("type", span, "struct field cannot have a tuple type", { hint });
      field.type = ERROR;
    }
  }
  linkCollections(def);
}

/** A struct holds its struct fields inline, so it cannot be among them. */
export function rejectCycles(world: World, structs: readonly StructDef[]): void {
  const finished = new Set<StructDef>();
  const open = new Set<StructDef>();
  const visit = (def: StructDef): void => {
    if (finished.has(def)) return;
    open.add(def);
    for (const field of storedFields(def)) {
      if (field.type.kind !== "struct" || field.isNullable) continue;
      if (open.has(field.type.def)) reportCycle(world, field, field.type, field.syntax.name.span);
      else visit(field.type.def);
    }
    open.delete(def);
    finished.add(def);
  };
  for (const def of structs) visit(def);
}

function reportCycle(world: World, field: FieldDef, { def }: Type & { kind: "struct" }, span: Span): void {
  world.diagnostics.error("type", def.span, `Struct '${def.name}' contains itself`, {
    related: [{ span, text: "through this field" }],
    hint: `Hold it in a vector<${def.name}> instead.`,
  });
  field.type = ERROR;
}
