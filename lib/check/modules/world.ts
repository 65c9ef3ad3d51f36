/** What all the files of a program share while they are checked. */
import type { Declarations } from "../../storage/behaviour.js";
import type { Diagnostics } from "../../syntax/diagnostic.js";
import type { Edition } from "../../syntax/editions.js";
import type { Span } from "../../syntax/source.js";
import type { Definition, FieldDef, FunctionDef, Module, StructDef } from "../types/definitions.js";
import type { Node } from "../types/tree.js";
import { fits, recordOf, type Type } from "../types/types.js";
import { type Import, Imports, nameBehind, usesImportLists } from "./imports.js";
import { DEFAULT_LIBRARY, lookUp, type Wanted } from "./lookup.js";
import { didYouMean } from "./suggest.js";

/** Lets tools time the front end and measure coverage. */
export interface Observer {
  parsed?(): void;
  /** Gives code to run before a statement or match arm of the user's. */
  statement?(span: Span): Node;
}

function entryOf<K, V>(map: Map<K, V>, key: K, make: () => NoInfer<V>): V {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as V;
}

/** Each one searches every name in scope, and nobody reads past the first few errors. */
const MAX_SUGGESTIONS = 200;

/** Which of two methods for one type a file means, by where they were declared. The higher one wins. */
const NEARNESS = { unrelated: 0, builtIn: 1, edition: 2, imported: 3, own: 4 } as const;

/** Everything that is known about a program across its files, and how names are found in it. */
export class World {
  diagnostics: Diagnostics;
  /** What each op and native does to storage. */
  readonly declared: Declarations;
  readonly modules: Module[] = [];
  readonly imports = new Imports();
  /** The part of the default library in which an edition differs from the prelude, if the program has that edition. */
  readonly editionPreludes = new Map<Edition, Module>();
  /** Methods go with their type, wherever they were declared. */
  readonly methods = new Map<string, FunctionDef[]>();
  readonly instances = new Map<FunctionDef, Map<string, FunctionDef>>();
  /** Functions whose bodies still have to be checked. */
  readonly unchecked: FunctionDef[] = [];
  /** Whether a field is a key is known only once every type in the program has been seen. */
  readonly fieldWrites: { readonly field: FieldDef; readonly span: Span }[] = [];
  /** Work that must wait until every struct has its fields; undefined once they have. */
  afterFields: (() => void)[] | undefined = [];
  readonly afterBodies: (() => void)[] = [];
  /** Some declaration or library could not be read, so unknown names prove nothing. */
  isIncomplete = false;
  /** Some function locks or unlocks a value. */
  setsLocks = false;
  observer: Observer | undefined;
  /** Declares what was trimmed from the default library. Only a suggestion can need that. */
  completePreludes: (() => void) | undefined;
  /** The same methods, by name and by the struct that they take; those of any other type are under `undefined`. */
  readonly #byReceiver = new Map<string, Map<StructDef | undefined, FunctionDef[]>>();
  #suggestionsLeft = MAX_SUGGESTIONS;
  readonly #requested = new Set<FunctionDef>();
  readonly #reached = new Map<Module, Set<Module>>();
  readonly #suppliedBareNames = new Set<Import>();
  #nextId = 1;

  constructor(diagnostics: Diagnostics, declared: Declarations) {
    this.declared = declared;
    this.diagnostics = diagnostics;
  }

  get prelude(): Module {
    return this.modules[0];
  }

  /** The default library as `from` sees it, nearest first. */
  preludesOf(from: Module): Module[] {
    const own = this.editionPreludes.get(from.tree.file.edition);
    return own ? [own, this.prelude] : [this.prelude];
  }

  isPrelude(module: Module): boolean {
    return module.name === this.prelude.name;
  }

  newId(): number {
    return this.#nextId++;
  }

  request(def: FunctionDef): void {
    if (!def.syntax?.body || this.#requested.has(def)) return;
    this.#requested.add(def);
    this.unchecked.push(def);
  }

  findName(from: Module, path: Wanted): Definition | undefined {
    return lookUp(this, from, path, (module) => module.names);
  }

  findFunction(from: Module, path: Wanted): FunctionDef | undefined {
    return lookUp(this, from, path, (module) => module.functions);
  }

  /** A private name that `from` would see if it were public. */
  findHidden(from: Module, name: string): Definition | FunctionDef | undefined {
    for (const { module } of this.imports.of(from)) {
      const hidden = module.names.get(name) ?? module.functions.get(name);
      if (hidden) return hidden;
    }
    return undefined;
  }

  findModule(from: Module, name: string): Module | undefined {
    return (
      this.imports.of(from).find(({ qualifier }) => qualifier === name)?.module ??
      (name === DEFAULT_LIBRARY && usesImportLists(from) ? this.prelude : undefined) ??
      this.modules.find((module) => module.name === name) ??
      (from.tree.file.path.split(/[/\\]/).at(-1) === `${name}.loft` ? from : undefined)
    );
  }

  /** Warns, once for each `use`, that it brought in a name which it no longer would in the newest Loft. */
  noteBareName(via: Import): void {
    const { use, module } = via;
    if (!use || module.isBuiltIn || this.#suppliedBareNames.has(via)) return;
    this.#suppliedBareNames.add(via);
    const { text, span } = use.module;
    const message =
      use.form === "plain"
        ? `A plain \`use ${text};\` is meant to bring in only \`${text}::\`, but its names are used bare`
        : `'${text}' passes on names with a plain \`use\``;
    const hint = use.form === "plain" ? `Write \`use ${text}::*;\`.` : "Write `pub use` with `::*` there.";
    this.diagnostics.warn("old-spelling", span, message, { hint });
  }

  addMethod(method: FunctionDef): void {
    const { type } = method.parameters[0];
    const byReceiver = entryOf(this.#byReceiver, method.name, () => new Map());
    entryOf(byReceiver, type.kind === "struct" ? type.def : undefined, () => []).push(method);
    entryOf(this.methods, method.name, () => []).push(method);
  }

  /** The methods of that name that could take `receiver`. */
  methodsFor(name: string, receiver: Type): readonly FunctionDef[] {
    const byReceiver = this.#byReceiver.get(name);
    const general = byReceiver?.get(undefined) ?? [];
    return receiver.kind === "struct" ? [...(byReceiver?.get(receiver.def) ?? []), ...general] : general;
  }

  /** The methods of that name that `module` declares, or that its imports lead to. */
  methodsOf(module: Module, name: string): FunctionDef[] {
    return this.methods.get(name)?.filter((method) => this.#reaches(module, method.module)) ?? [];
  }

  suggest(name: string, candidates: () => Iterable<string>): string {
    const { completePreludes } = this;
    this.completePreludes = undefined;
    completePreludes?.();
    return this.#suggestionsLeft-- > 0 ? didYouMean(name, candidates()) : "";
  }

  /**
   * The method that takes `receiver`: the exact type before its enum, and then the nearest.
   * With the `qualifier` of a call `m::name(receiver)`, it must be one of that library.
   */
  findMethod(from: Module, name: string, receiver: Type, qualifier?: string): FunctionDef | undefined {
    if (!usesImportLists(from)) return this.#bestMethod(from, name, receiver);
    if (qualifier !== undefined) return this.#bestMethod(from, name, receiver, this.findModule(from, qualifier));
    for (const entry of this.imports.of(from)) {
      const original = entry.form === "list" ? nameBehind(entry, name) : undefined;
      const listed = original === undefined ? undefined : this.#bestMethod(from, original, receiver, entry.module);
      if (listed) return listed;
    }
    return this.#bestMethod(from, name, receiver);
  }

  /** For suggestions. */
  *visible(from: Module, table: (module: Module) => ReadonlyMap<string, Definition | FunctionDef>): Generator<string> {
    yield* table(from).keys();
    for (const module of [...this.imports.of(from).map((entry) => entry.module), ...this.preludesOf(from)]) {
      for (const [name, def] of table(module)) if (def.isPublic) yield name;
    }
  }

  #bestMethod(from: Module, name: string, receiver: Type, library?: Module): FunctionDef | undefined {
    let best: FunctionDef | undefined;
    let bestRank = -1;
    const preludes = this.preludesOf(from);
    for (const method of this.methodsFor(name, receiver)) {
      const { module, generic } = method;
      if (!takesReceiver(method, receiver) || (this.isPrelude(module) && !preludes.includes(module))) continue;
      if (library && !(library === this.prelude ? this.isPrelude(module) : this.#reaches(library, module))) continue;
      const isExact = method.parameters[0].type.kind === receiver.kind;
      const nearness = module === (library ?? from) ? NEARNESS.own : this.#nearness(from, module);
      const rank = (isExact ? 16 : 0) + nearness * 2 + Number(!generic);
      if (rank > bestRank) [best, bestRank] = [method, rank];
    }
    return best;
  }

  #nearness(from: Module, module: Module): number {
    if (module.isBuiltIn)
      return this.isPrelude(module) && module !== this.prelude ? NEARNESS.edition : NEARNESS.builtIn;
    const isUnrelated = from.tree.file.rules.packagesOwnTheirModules && !this.#reaches(from, module);
    return isUnrelated ? NEARNESS.unrelated : NEARNESS.imported;
  }

  #reaches(from: Module, module: Module): boolean {
    return entryOf(this.#reached, from, () => this.imports.reachedFrom(from)).has(module);
  }
}

function takesReceiver({ parameters, generic }: FunctionDef, receiver: Type): boolean {
  const wanted = parameters[0].type;
  if (!generic) return fits(receiver, wanted);
  if (wanted.kind !== "variable") return wanted.kind === receiver.kind;
  return !wanted.record || recordOf(receiver) !== undefined;
}
