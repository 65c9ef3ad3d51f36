import type { Path } from "../syntax/ast.js";
import type { Diagnostics } from "../syntax/diagnostic.js";
import type { Edition } from "../syntax/editions.js";
import type { Span } from "../syntax/source.js";
import type { Definition, FieldDef, FunctionDef, Module, StructDef } from "./definitions.js";
import { didYouMean } from "./suggest.js";
import type { Node } from "./tree.js";
import { fits, recordOf, type Type } from "./types.js";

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

/** Everything that is known about a program across its files, and how names are found in it. */
export class World {
  readonly diagnostics: Diagnostics;
  readonly modules: Module[] = [];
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
  observer: Observer | undefined;
  /** The same methods, by name and by the struct that they take; those of any other type are under `undefined`. */
  readonly #byReceiver = new Map<string, Map<StructDef | undefined, FunctionDef[]>>();
  #suggestionsLeft = MAX_SUGGESTIONS;
  readonly #requested = new Set<FunctionDef>();
  #nextId = 1;

  constructor(diagnostics: Diagnostics) {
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

  findName(from: Module, path: Pick<Path, "text" | "module">): Definition | undefined {
    return this.#find(from, path, (module) => module.names);
  }

  findFunction(from: Module, path: Pick<Path, "text" | "module">): FunctionDef | undefined {
    return this.#find(from, path, (module) => module.functions);
  }

  /** A private name that `from` would see if it were public. */
  findHidden(from: Module, name: string): Definition | FunctionDef | undefined {
    for (const { module } of from.imports) {
      const hidden = module.names.get(name) ?? module.functions.get(name);
      if (hidden) return hidden;
    }
    return undefined;
  }

  findModule(from: Module, name: string): Module | undefined {
    return (
      from.imports.find(({ module }) => module.name === name)?.module ??
      this.modules.find((module) => module.name === name) ??
      (from.tree.file.path.split(/[/\\]/).at(-1) === `${name}.loft` ? from : undefined)
    );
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

  suggest(name: string, candidates: () => Iterable<string>): string {
    return this.#suggestionsLeft-- > 0 ? didYouMean(name, candidates()) : "";
  }

  /** The method that takes `receiver`: the program's own before a built-in one, the exact type before its enum. */
  findMethod(from: Module, name: string, receiver: Type): FunctionDef | undefined {
    let best: FunctionDef | undefined;
    let bestRank = -1;
    const preludes = this.preludesOf(from);
    for (const method of this.methodsFor(name, receiver)) {
      const wanted = method.parameters[0].type;
      const accepts = method.generic
        ? wanted.kind === "variable"
          ? !wanted.record || recordOf(receiver) !== undefined
          : wanted.kind === receiver.kind
        : fits(receiver, wanted);
      if (!accepts || (this.isPrelude(method.module) && !preludes.includes(method.module))) continue;
      const nearness =
        method.module === from
          ? 3
          : !method.module.isBuiltIn
            ? 2
            : Number(method.module === preludes[0] && preludes.length > 1);
      const rank = (wanted.kind === receiver.kind ? 8 : 0) + nearness * 2 + Number(!method.generic);
      if (rank > bestRank) [best, bestRank] = [method, rank];
    }
    return best;
  }

  /** For suggestions. */
  *visible(from: Module, table: (module: Module) => ReadonlyMap<string, Definition | FunctionDef>): Generator<string> {
    yield* table(from).keys();
    for (const module of [...from.imports.map((entry) => entry.module), ...this.preludesOf(from)]) {
      for (const [name, def] of table(module)) if (def.isPublic) yield name;
    }
  }

  #find<T extends Definition | FunctionDef>(
    from: Module,
    { text, module: qualifier }: Pick<Path, "text" | "module">,
    table: (module: Module) => ReadonlyMap<string, T>,
  ): T | undefined {
    const start = qualifier ? this.findModule(from, qualifier.text) : from;
    if (!start) return undefined;
    const own = table(start).get(text);
    if (own) return own;
    const seen = new Set([start]);
    for (const importer of seen) {
      for (const { module, names } of importer.imports) {
        if (names && !names.has(text)) continue;
        const found = table(module).get(text);
        if (found?.isPublic) return found;
        seen.add(module);
      }
    }
    for (const prelude of qualifier ? [] : this.preludesOf(from)) {
      const builtIn = table(prelude).get(text);
      if (builtIn && (builtIn.isPublic || from.isBuiltIn)) return builtIn;
    }
    return undefined;
  }
}
