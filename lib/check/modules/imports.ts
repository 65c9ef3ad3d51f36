/** Which names the `use` lines of a file bring in, and which they pass on. */
import type { Use } from "../../syntax/parse-header.js";
import type { Definition, FunctionDef, Module } from "../types/definitions.js";

export type Named = Definition | FunctionDef;
/** Types and constants, or functions. */
export type Table<T extends Named> = (module: Module) => ReadonlyMap<string, T>;

export interface Import {
  readonly module: Module;
  /** Without a `use`, a library is loaded by a qualified name (`alias`), or by one of its triggers. */
  readonly form: Use["form"] | "trigger";
  readonly use?: Use;
  readonly qualifier?: string;
  /** The module says `#package`, and its user stands near enough to see its private names. */
  readonly isOpen: boolean;
}

/** A definition, with the import of the asking file that led to it. */
export interface Offer<T extends Named> {
  readonly def: T;
  readonly via: Import;
}

export function usesImportLists({ tree }: Module): boolean {
  return tree.file.rules.hasImportLists;
}

/** What the imported module calls the name that its user knows as `local`; undefined if that does not come in. */
export function nameBehind({ form, use }: Import, local: string): string | undefined {
  if (form === "list") return use?.names.find((listed) => listed.local.text === local)?.name.text;
  return form === "alias" ? undefined : local;
}

export class Imports {
  readonly #byUser = new Map<Module, Import[]>();
  readonly #imported = new Set<Module>();
  readonly #names = new Set<string>();

  of(user: Module): readonly Import[] {
    return this.#byUser.get(user) ?? [];
  }

  add(user: Module, entry: Import): void {
    const entries = this.#byUser.get(user);
    if (entries) entries.push(entry);
    else this.#byUser.set(user, [entry]);
    for (const { local } of entry.use?.names ?? []) this.#names.add(local.text);
    if (this.#imported.has(entry.module)) return;
    this.#imported.add(entry.module);
    for (const syntax of entry.module.tree.declarations)
      for (const { name } of [syntax, ...(syntax.kind === "enum" ? syntax.variants : [])]) this.#names.add(name.text);
  }

  /** False if no import of any file can bring in that name, which spares most lookups the walk through them. */
  mayOffer(name: string): boolean {
    return this.#names.has(name);
  }

  /** Without import lists, a file passes on all that it imports. With them, a plain `use` does so only leniently. */
  passedOnBy(user: Module, isLenient: boolean): readonly Import[] {
    if (!usesImportLists(user)) return this.of(user);
    return this.of(user).filter(({ form, use }) => use?.isPublic || (isLenient && form === "plain"));
  }

  /** The public definitions of `name` that lie nearest behind these imports, each once. */
  nearest<T extends Named>(imports: readonly Import[], name: string, table: Table<T>, isLenient: boolean): Offer<T>[] {
    const offers: Offer<T>[] = [];
    // A rename can lead to one module under two names.
    const seen = new Map<string, Set<Module>>();
    let level: { entries: readonly Import[]; local: string; via?: Import }[] = [{ entries: imports, local: name }];
    while (level.length > 0 && offers.length === 0) {
      const next: typeof level = [];
      for (const { entries, local, via } of level) {
        for (const entry of entries) {
          const original = nameBehind(entry, local);
          if (original === undefined || seen.get(original)?.has(entry.module)) continue;
          seen.set(original, (seen.get(original) ?? new Set<Module>()).add(entry.module));
          const def = table(entry.module).get(original);
          if (def && (def.isPublic || (entry.isOpen && !via))) offers.push({ def, via: via ?? entry });
          else next.push({ entries: this.passedOnBy(entry.module, isLenient), local: original, via: via ?? entry });
        }
      }
      level = next;
    }
    return offers;
  }

  /** `start`, and all that its `use` lines lead to. */
  reachedFrom(start: Module): Set<Module> {
    const reached = new Set([start]);
    for (const user of reached) for (const { module, use } of this.of(user)) if (use) reached.add(module);
    return reached;
  }
}
