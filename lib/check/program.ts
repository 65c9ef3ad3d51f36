/** Checks a whole program: its modules, their declarations, then the bodies. */

import type { Declarations } from "../storage/behaviour.js";
import type { Diagnostics } from "../syntax/diagnostic.js";
import { parse } from "../syntax/parse.js";
import type { SourceFile } from "../syntax/source.js";
import { checkConstant, checkFieldExpressions, checkFunction } from "./body.js";
import { declareFunction, declareNames } from "./declarations/declare.js";
import { rejectCycles, resolveFields } from "./declarations/fields.js";
import { resolveAlias, TypeScope } from "./declarations/resolve-type.js";
import { reportMissingMethods } from "./lints/usage.js";
import { checkConflicts } from "./modules/conflicts.js";
import { moveSharedDeclarations, shareLaterDeclarations } from "./modules/edition-names.js";
import { checkHeader, type Libraries, Loader } from "./modules/modules.js";
import { type Observer, World } from "./modules/world.js";
import type { FunctionDef, Module, StructDef } from "./types/definitions.js";

export interface CheckedProgram {
  /** The functions of the main file, in source order. */
  readonly functions: readonly FunctionDef[];
  /** Every file that went into the program, the prelude first. */
  readonly modules: readonly Module[];
  readonly declared: Declarations;
}

export function checkProgram(
  file: SourceFile,
  libraries: Libraries,
  declared: Declarations,
  diagnostics: Diagnostics,
  observer?: Observer,
): CheckedProgram {
  const world = new World(diagnostics, declared);
  const main = new Loader(world).loadProgram(file, libraries);
  world.observer = observer;
  world.completePreludes = () => declareRestOfPreludes(world, libraries.restOfPreludes?.() ?? []);
  observer?.parsed?.();
  shareLaterDeclarations(world);
  checkModules(world, world.modules);
  return { functions: main.ownFunctions, modules: world.modules, declared };
}

/** Checks modules that use only each other, or those that were checked before. Gives their structs. */
export function checkModules(world: World, modules: readonly Module[]): StructDef[] {
  const { diagnostics } = world;
  world.afterFields ??= [];
  const structs = modules.flatMap((module) => declareNames(world, module));
  for (const def of structs) resolveFields(world, def);
  rejectCycles(world, structs);
  for (const validate of world.afterFields ?? []) validate();
  world.afterFields = undefined;
  for (const module of modules) declareFunctions(world, module);

  for (const module of modules) if (!module.isBuiltIn) checkModule(world, module);
  for (const def of structs) if (!def.module.isBuiltIn) checkFieldExpressions(world, def);
  for (const def of world.unchecked) {
    // An instance would only repeat the errors of its generic function.
    if (def.syntax?.body && !(def.generic?.argument && diagnostics.hasErrors))
      checkFunction(world, def, def.syntax.body);
  }
  for (const validate of world.afterBodies) validate();
  for (const { field, span } of world.fieldWrites) {
    if (!field.isKey) continue;
    diagnostics.error("mutability", span, `Cannot write to key field ${field.owner.name}.${field.name}`, {
      hint: "A collection finds the record by it. Remove the record and add a new one.",
    });
  }
  for (const done of [world.unchecked, world.afterBodies, world.fieldWrites]) done.length = 0;
  return structs;
}

function declareFunctions(world: World, module: Module, { declarations } = module.tree): void {
  const scope = new TypeScope(world, module);
  for (const syntax of declarations) if (syntax.kind === "function") declareFunction(scope, syntax);
}

function declareRestOfPreludes(world: World, files: readonly SourceFile[]): void {
  const modules = [world.prelude, ...world.editionPreludes.values()];
  const trees = files.map((file, index) => parse(file.inEdition(modules[index].tree.file.edition), world.diagnostics));
  for (const later of trees.slice(1)) moveSharedDeclarations(trees[0], later);
  const structs = trees.flatMap((tree, index) => declareNames(world, modules[index], tree));
  for (const def of structs) resolveFields(world, def);
  for (const [index, tree] of trees.entries()) declareFunctions(world, modules[index], tree);
}

function checkModule(world: World, module: Module): void {
  checkHeader(world, module);
  checkConflicts(world, module);
  reportMissingMethods(world, module);
  for (const def of module.names.values()) {
    if (def.kind === "alias") resolveAlias(world, def);
    else if (def.kind === "constant") checkConstant(world, def);
  }
  for (const def of module.ownFunctions) world.request(def);
}
