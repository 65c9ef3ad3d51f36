import { DEFAULT_EDITION } from "../syntax/editions.js";
import { parse } from "../syntax/parse.js";
import type { Use } from "../syntax/parse-header.js";
import type { SourceFile } from "../syntax/source.js";
import type { Module } from "./definitions.js";
import type { World } from "./world.js";

export type FoundLibrary =
  /** `identity` is the same for every route to one file. */
  | { readonly file: SourceFile; readonly identity: string; readonly isBuiltIn: boolean }
  | { readonly problem: string; readonly hint?: string };

/** Where source files come from. */
export interface Libraries {
  prelude(): SourceFile;
  find(name: string, user: SourceFile): FoundLibrary;
}

/** Parses the prelude, the main file and everything that it uses. Returns the main module. */
export function loadModules(world: World, main: SourceFile, libraries: Libraries): Module {
  const loaded = new Map<string, Module>();
  const load = (name: string, file: SourceFile, identity: string, isBuiltIn: boolean): Module => {
    const known = loaded.get(identity);
    if (known) return known;
    const tree = parse(file, world.diagnostics);
    const module: Module = {
      name,
      tree,
      isBuiltIn,
      names: new Map(),
      functions: new Map(),
      ownFunctions: [],
      imports: [],
    };
    world.isIncomplete ||= tree.lostDeclarations;
    loaded.set(identity, module);
    world.modules.push(module);
    if (!isBuiltIn) loadPreludeOf(file);
    for (const use of tree.uses) addImport(module, use);
    return module;
  };
  const loadPreludeOf = ({ edition }: SourceFile): void => {
    if (edition === DEFAULT_EDITION || world.editionPreludes.has(edition)) return;
    const found = libraries.find(`prelude-${edition}`, world.prelude.tree.file);
    if ("problem" in found) throw new Error(`the default library of ${edition} is missing from this installation`);
    world.editionPreludes.set(edition, load("<prelude>", found.file.inEdition(edition), found.identity, true));
  };
  const addImport = (user: Module, use: Use): void => {
    const name = use.module.text;
    // A library is loaded once by name, so every file of a program means the same one by it.
    let module = world.modules.find(
      (other) => other.name === name && other !== user && other.isBuiltIn === user.isBuiltIn,
    );
    if (!module) {
      const found = libraries.find(name, user.tree.file);
      if ("problem" in found) {
        world.diagnostics.error("module", use.module.span, found.problem, { hint: found.hint });
        world.isIncomplete = true;
        return;
      }
      module = load(name, found.file, found.identity, found.isBuiltIn);
    }
    user.imports.push({ module, names: use.names && new Set(use.names.map(({ text }) => text)) });
  };
  load("<prelude>", libraries.prelude(), "<prelude>", true);
  return load("<main>", main, "<main>", false);
}

export function checkImportedNames(world: World, user: Module): void {
  for (const use of user.tree.uses) {
    for (const { text, span } of use.names ?? []) {
      const path = { text, module: use.module };
      const found = world.findName(user, path) ?? world.findFunction(user, path);
      if (found?.isPublic || world.isIncomplete || (!found && world.methods.has(text))) continue;
      world.diagnostics.error("module", span, `Name '${text}' not found in library '${use.module.text}'`, {
        related: found && [{ span: found.span, text: "declared without `pub`" }],
      });
    }
  }
}
