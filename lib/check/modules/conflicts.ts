/** Two definitions that want the same name. */
import type { Definition, FunctionDef, Module } from "../types/definitions.js";
import { type Named, nameBehind, type Table, usesImportLists } from "./imports.js";
import type { World } from "./world.js";

export function kindName(def: Definition | FunctionDef): string {
  return def.kind === "alias" ? "type" : def.kind;
}

export function reportConflict(world: World, def: Definition | FunctionDef, earlier: Definition | FunctionDef): void {
  const message =
    def.kind === earlier.kind
      ? `Cannot redefine ${def.kind === "interface" ? "interface " : ""}'${def.name}'`
      : `${kindName(def)} '${def.name}' conflicts with a ${kindName(earlier)} of the same name`;
  world.diagnostics.error("name", def.span, message, {
    related: [{ span: earlier.span, text: "already defined here" }],
    hint: "Pick a different name.",
  });
}

/**
 * A name that comes in from a user's library cannot be declared again. Built-in names can, so that the
 * library may grow without breaking programs. Without import lists, a plain `use` brings in every name,
 * and a type may not take the name of a built-in constant, since there is no `std::` to reach that.
 */
export function checkConflicts(world: World, module: Module): void {
  const hasLists = usesImportLists(module);
  const imported = world.imports
    .of(module)
    .filter((entry) => !entry.module.isBuiltIn && entry.module !== module)
    .filter(({ form }) => !hasLists || form === "wildcard" || form === "list");
  for (const def of [...module.names.values(), ...module.functions.values()]) {
    if (def.kind === "struct" && def.owner) continue;
    const builtIn = hasLists ? undefined : world.prelude.names.get(def.name);
    if (builtIn?.kind === "constant" && def.kind !== "constant" && def.kind !== "function")
      reportConflict(world, def, builtIn);
    const table: Table<Named> = def.kind === "function" ? ({ functions }) => functions : ({ names }) => names;
    for (const entry of imported) {
      const earlier = hasLists
        ? world.imports.nearest([entry], def.name, table, false).at(0)?.def
        : table(entry.module).get(nameBehind(entry, def.name) ?? "");
      if (earlier?.isPublic && earlier !== def) reportConflict(world, def, earlier);
    }
  }
}
