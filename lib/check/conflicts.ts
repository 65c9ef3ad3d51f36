/** Two definitions that want the same name. */
import type { Definition, FunctionDef, Module } from "./definitions.js";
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
 * A name that a user's library exports cannot be declared again. Built-in names can, so that the
 * library may grow without breaking programs; only a type may not take the name of a constant.
 */
export function checkConflicts(world: World, module: Module): void {
  const imported = module.imports.filter((entry) => !entry.module.isBuiltIn && entry.module !== module);
  for (const def of [...module.names.values(), ...module.functions.values()]) {
    if (def.kind === "struct" && def.owner) continue;
    const builtIn = world.prelude.names.get(def.name);
    if (builtIn?.kind === "constant" && def.kind !== "constant" && def.kind !== "function")
      reportConflict(world, def, builtIn);
    for (const { module: library, names } of imported) {
      const earlier = def.kind === "function" ? library.functions.get(def.name) : library.names.get(def.name);
      if (earlier?.isPublic && (names?.has(def.name) ?? true)) reportConflict(world, def, earlier);
    }
  }
}
