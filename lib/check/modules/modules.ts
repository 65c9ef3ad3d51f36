/** Loads the files of a program by following their `use` lines. */
import type { Name } from "../../syntax/ast.js";
import { DEFAULT_EDITION } from "../../syntax/editions.js";
import { parse } from "../../syntax/parse.js";
import { DIRECTIVES, misplacedDirective, type Use } from "../../syntax/parse-header.js";
import type { SourceFile } from "../../syntax/source.js";
import type { Module } from "../types/definitions.js";
import { type Import, usesImportLists } from "./imports.js";
import { DEFAULT_LIBRARY } from "./lookup.js";
import type { World } from "./world.js";

export interface Library {
  readonly name: string;
  readonly file: SourceFile;
  /** The same for every route to one file. */
  readonly identity: string;
  readonly isBuiltIn: boolean;
  /** It is the program's main file. */
  readonly isMain?: boolean;
  /** It lies where `#package` would open it to the file that asked. */
  readonly isNear?: boolean;
}

export type FoundLibrary = Library | { readonly problem: string; readonly hint?: string };

/** Starts the name of a module that only the user's own package can supply. */
export const OWN_PREFIX = "self::";

/** Where source files come from. */
export interface Libraries {
  prelude(): SourceFile;
  find(name: string, user: SourceFile): FoundLibrary;
  /** The packages that a file gets without `use`, because it calls their methods or names their types. */
  triggeredBy?(user: SourceFile): readonly Library[];
  /** Where the default library was trimmed to what the program names: the rest of each of its files, in their order. */
  restOfPreludes?(): readonly SourceFile[];
}

const MAIN = "<main>";
/** These say how the whole program runs. */
const PROGRAM_DIRECTIVES = ["cwd", "link"];

export class Loader {
  readonly #world: World;
  readonly #loaded = new Map<string, Module>();
  readonly #missing: { user: Module; use: Use; problem: string; hint?: string }[] = [];
  #libraries!: Libraries;

  constructor(world: World) {
    this.#world = world;
  }

  /** Parses the prelude, the main file and everything that it uses. Returns the main module. */
  loadProgram(main: SourceFile, libraries: Libraries): Module {
    this.#libraries = libraries;
    this.#load({ name: "<prelude>", file: libraries.prelude(), identity: "<prelude>", isBuiltIn: true });
    const module = this.#load({ name: MAIN, file: main, identity: MAIN, isBuiltIn: false });
    this.#finish();
    return module;
  }

  /** Makes room for another main file. */
  unload(main: Module): void {
    const { modules } = this.#world;
    modules.splice(modules.indexOf(main), 1);
    this.#loaded.delete(MAIN);
    this.#world.isIncomplete = false;
  }

  /** Another main file; undefined unless its own search leads only to libraries that are loaded, each as it is loaded. */
  loadAmongKnown(main: SourceFile, libraries: Libraries): Module | undefined {
    let isKnown = true;
    const find = (name: string, user: SourceFile): FoundLibrary => {
      const found = libraries.find(name, user);
      if ("problem" in found) return found;
      const known = this.#loaded.get(found.identity);
      if (known?.tree.file.edition === found.file.edition && known.name === found.name) return found;
      isKnown = false;
      return { problem: `Library '${name}' is not loaded` };
    };
    this.#libraries = { prelude: libraries.prelude, find };
    const module = this.#load({ name: MAIN, file: main, identity: MAIN, isBuiltIn: false });
    // A library that went by its name alone was not searched for.
    for (const { use, module: used } of this.#world.imports.of(module)) {
      const found = use && !use.isOwn ? find(use.module.text, main) : undefined;
      isKnown &&= !found || ("identity" in found && this.#loaded.get(found.identity) === used);
    }
    if (this.#missing.splice(0).length === 0 && isKnown) return module;
    this.unload(module);
    return undefined;
  }

  #load({ name, file, identity, isBuiltIn, isMain }: Library): Module {
    const world = this.#world;
    const known = this.#loaded.get(isMain ? MAIN : identity);
    if (known) return known;
    const tree = parse(file, world.diagnostics);
    const module: Module = {
      name,
      tree,
      isBuiltIn,
      names: new Map(),
      functions: new Map(),
      ownFunctions: [],
    };
    world.isIncomplete ||= tree.lostDeclarations;
    this.#loaded.set(identity, module);
    world.modules.push(module);
    if (!isBuiltIn) this.#loadPreludeOf(file);
    for (const use of tree.uses) this.#follow(module, use);
    if (!isBuiltIn && file.rules.librariesLoadOnDemand && !tree.lostDeclarations) this.#loadOnDemand(module);
    return module;
  }

  /** What a file's own search did not find may still be a module of one of its libraries, such as `math` of `mesh`. */
  #finish(): void {
    const world = this.#world;
    for (const { user, use, problem, hint } of this.#missing.splice(0)) {
      const module = use.isOwn ? undefined : this.#loadedAs(use.module.text, user).at(0);
      if (module) this.#add(user, use, module, false);
      else {
        world.diagnostics.error("module", use.module.span, problem, { hint });
        world.isIncomplete = true;
      }
    }
  }

  #loadPreludeOf({ edition }: SourceFile): void {
    const world = this.#world;
    if (edition === DEFAULT_EDITION || world.editionPreludes.has(edition)) return;
    const found = this.#libraries.find(`prelude-${edition}`, world.prelude.tree.file);
    if ("problem" in found) throw new Error(`the default library of ${edition} is missing from this installation`);
    world.editionPreludes.set(
      edition,
      this.#load({ ...found, name: "<prelude>", file: found.file.inEdition(edition) }),
    );
  }

  #loadedAs(name: string, user: Module): Module[] {
    return this.#world.modules.filter(
      (other) => other.name === name && other !== user && other.isBuiltIn === user.isBuiltIn,
    );
  }

  #follow(user: Module, use: Use): void {
    const name = use.module.text;
    // Where packages do not own their modules, a library is loaded once by name, and every file means that one.
    const sharesModules = ({ tree }: Module): boolean => !tree.file.rules.packagesOwnTheirModules;
    const shared = sharesModules(user) ? this.#loadedAs(name, user).find(sharesModules) : undefined;
    if (shared) return this.#add(user, use, shared, false);
    const found = this.#libraries.find(use.isOwn ? OWN_PREFIX + name : name, user.tree.file);
    if ("problem" in found) this.#missing.push({ user, use, ...found });
    else this.#add(user, use, this.#load(found), found.isNear);
  }

  #add(user: Module, use: Use, module: Module, isNear: boolean | undefined): void {
    const qualifier = (use.alias ?? use.module).text;
    this.#world.imports.add(user, { module, form: use.form, use, qualifier, isOpen: opens(module, isNear) });
  }

  #loadOnDemand(user: Module): void {
    const { file, uses, qualifiers } = user.tree;
    const add = (library: Library, form: Import["form"]): void => {
      const module = this.#load(library);
      this.#world.imports.add(user, { module, form, qualifier: library.name, isOpen: opens(module, library.isNear) });
    };
    const known = [DEFAULT_LIBRARY, user.name, ...uses.map(({ alias, module }) => (alias ?? module).text)];
    for (const { text } of qualifiers.filter(({ text }) => !known.includes(text))) {
      const found = this.#libraries.find(text, file);
      // Otherwise the checker reports it, where it can also tell a library from a type.
      if ("file" in found) add(found, "alias");
    }
    for (const library of this.#libraries.triggeredBy?.(file) ?? []) add(library, "trigger");
  }
}

function opens({ tree }: Module, isNear = false): boolean {
  return isNear && tree.directives.has("package");
}

export function checkHeader(world: World, user: Module): void {
  if (usesImportLists(user)) checkDirectives(world, user);
  for (const entry of world.imports.of(user))
    for (const { name } of entry.use?.names ?? []) checkListedName(world, user, entry, name);
}

function checkDirectives({ diagnostics }: World, { name, tree }: Module): void {
  for (const { text, span } of name === MAIN ? [] : tree.directives.values())
    if (PROGRAM_DIRECTIVES.includes(text))
      diagnostics.error("module", span, `#${text} cannot stand in a file that is used by another`, {
        hint: "It applies to the whole program, so it belongs in the main file or the test file.",
      });
  // After a function, the parser takes a directive for one of its annotations.
  for (const syntax of tree.declarations)
    for (const key of syntax.kind === "function" ? syntax.annotations.keys() : [])
      if (DIRECTIVES.has(key)) diagnostics.error("syntax", syntax.name.span, misplacedDirective(key));
}

function checkListedName(world: World, user: Module, { module, isOpen, use }: Import, { text, span }: Name): void {
  const whole: Import[] = [{ module, form: "wildcard", isOpen }];
  const isOffered =
    world.imports.nearest(whole, text, ({ names }) => names, true).length > 0 ||
    world.imports.nearest(whole, text, ({ functions }) => functions, true).length > 0;
  const hidden = module.names.get(text) ?? module.functions.get(text);
  const isMethod = usesImportLists(user) ? world.methodsOf(module, text).length > 0 : world.methods.has(text);
  if (hidden ? hidden.isPublic || isOpen : isOffered || isMethod) return;
  if (world.isIncomplete) return;
  world.diagnostics.error("module", span, `Name '${text}' not found in library '${use?.module.text}'`, {
    related: hidden && [{ span: hidden.span, text: "declared without `pub`" }],
  });
}
