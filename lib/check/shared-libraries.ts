/**
 * Libraries that are checked once, for any number of main files. A main file is checked on top of them and then taken
 * away again. That is right only for one that has just these libraries and leaves them as they were, so the rest are refused.
 */

import type { Declarations } from "../storage/behaviour.js";
import { type Diagnostic, Diagnostics } from "../syntax/diagnostic.js";
import { declaresMethod } from "../syntax/methods.js";
import type { SourceFile } from "../syntax/source.js";
import { shareLaterDeclarations } from "./modules/edition-names.js";
import { type Libraries, Loader } from "./modules/modules.js";
import { World } from "./modules/world.js";
import { type CheckedProgram, checkModules } from "./program.js";
import type { Module, StructDef } from "./types/definitions.js";

export type Refusal =
  /** It has other libraries, or gives them methods. Nothing has changed. */
  | "unfit"
  /** It has errors. The files before it are still good, but no more can follow. */
  | "faulty"
  /** It changed how the libraries store or treat values, so the files before it are no longer good either. */
  | "spoiling";

function placeOf({ span, message }: Diagnostic): string {
  return `${span.file.path}:${span.start}:${message}`;
}

export class SharedLibraries {
  readonly #world: World;
  readonly #loader: Loader;
  readonly #structs: readonly StructDef[];
  readonly #diagnostics = new Diagnostics();
  readonly #state: string;

  /** Those of `first`. Undefined if they have errors, or use `first` in turn. */
  static of(first: SourceFile, libraries: Libraries, declared: Declarations): SharedLibraries | undefined {
    const world = new World(new Diagnostics(), declared);
    const loader = new Loader(world);
    const main = loader.loadProgram(first, libraries);
    loader.unload(main);
    const isUsed = world.modules.some((user) => world.imports.of(user).some(({ module }) => module === main));
    if (isUsed || world.diagnostics.hasErrors) return undefined;
    shareLaterDeclarations(world);
    const structs = checkModules(world, world.modules);
    return world.diagnostics.hasErrors ? undefined : new SharedLibraries(world, loader, structs, first);
  }

  private constructor(world: World, loader: Loader, structs: readonly StructDef[], first: SourceFile) {
    this.#world = world;
    this.#loader = loader;
    this.#structs = structs;
    this.#diagnostics.addAll(world.diagnostics, ({ span }) => span.file !== first);
    this.#state = this.#describeState();
  }

  get files(): SourceFile[] {
    return this.#world.modules.map(({ tree }) => tree.file);
  }

  /** All that checking one file can decide for the code of others. */
  #describeState(): string {
    const flags = this.#structs.map(({ fields, isLinked, isIndexed, isReplaced }) => {
      const keys = [...fields.values()].filter(({ isKey }) => isKey).map(({ name }) => name);
      return [isLinked, isIndexed, keys.length > 0 && isReplaced === true, ...keys];
    });
    return JSON.stringify([this.#world.setsLocks, flags]);
  }

  /** Whether all the libraries are reached from those with these names. It spares parsing a file that is plainly unfit. */
  areReachedFrom(names: readonly string[]): boolean {
    return this.#areAllReached(this.#world.modules.filter(({ name }) => names.includes(name)));
  }

  #areAllReached(starts: readonly Module[]): boolean {
    const world = this.#world;
    const reached = new Set(starts);
    for (const user of reached) for (const { module } of world.imports.of(user)) reached.add(module);
    return world.modules.every((module) => reached.has(module) || world.isPrelude(module));
  }

  /** `libraries` searches from where the file is. `diagnostics` gets those of the libraries too. */
  check(file: SourceFile, libraries: Libraries, diagnostics: Diagnostics): CheckedProgram | Refusal {
    const world = this.#world;
    world.diagnostics = diagnostics;
    const main = this.#loader.loadAmongKnown(file, libraries);
    if (!main) return "unfit";
    const isFit = !diagnostics.hasErrors && this.#areAllReached([main]) && !main.tree.declarations.some(declaresMethod);
    if (isFit) checkModules(world, [main]);
    this.#loader.unload(main);
    if (!isFit) return "unfit";
    if (this.#describeState() !== this.#state) return "spoiling";
    // What is said of an instance of a generic function would be said only to the first file that asks for it.
    const known = new Set(this.#diagnostics.sorted().map(placeOf));
    const isOnlyOwn = diagnostics.sorted().every((each) => each.span.file === file || known.has(placeOf(each)));
    if (diagnostics.hasErrors || !isOnlyOwn) return "faulty";
    diagnostics.addAll(this.#diagnostics);
    const [prelude, ...others] = world.modules;
    return { functions: main.ownFunctions, modules: [prelude, main, ...others], declared: world.declared };
  }
}
