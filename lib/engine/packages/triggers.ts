/**
 * A package with `[triggers] enabled = true` loads without `use`. It does so only for a name that the
 * checker could not find, so it never takes one from the program, and a correct program pays nothing.
 */

import { sourceText } from "../../syntax/decode.js";
import { type Diagnostic, Diagnostics } from "../../syntax/diagnostic.js";
import { NEWEST_EDITION, RULES_OF } from "../../syntax/editions.js";
import { declaresMethod } from "../../syntax/methods.js";
import { parse } from "../../syntax/parse.js";
import { SourceFile } from "../../syntax/source.js";
import { Problem } from "./problem.js";
import type { Search } from "./search.js";

export class Triggers {
  readonly #search: Search;
  /** By the path of the file that gets them. */
  readonly #packages = new Map<string, Set<string>>();

  constructor(search: Search) {
    this.#search = search;
  }

  /** In the order of their names. */
  packagesOf(user: SourceFile): string[] {
    return [...(this.#packages.get(user.path) ?? [])].sort();
  }

  /** Whether some package can supply a name that these diagnostics miss. */
  learnFrom(diagnostics: readonly Diagnostic[]): boolean {
    const missed = new Map<SourceFile, Set<string>>();
    for (const { code, span } of diagnostics) {
      const { file, start, end } = span;
      if (code === "name" && file.rules.librariesLoadOnDemand)
        missed.set(file, (missed.get(file) ?? new Set<string>()).add(file.text.slice(start, end)));
    }
    let hasLearned = false;
    for (const [user, names] of missed) {
      const loaded = this.#packages.get(user.path) ?? new Set<string>();
      this.#packages.set(user.path, loaded);
      for (const name of this.#search.namesOnOffer(user.path)) {
        const supplied = loaded.has(name) ? [] : this.#triggersOf(name, user).filter((each) => names.delete(each));
        if (supplied.length === 0) continue;
        loaded.add(name);
        hasLearned = true;
      }
    }
    return hasLearned;
  }

  /** All names that would load a package for this file, if its edition had triggers. */
  namesFor(user: SourceFile): Set<string> {
    return new Set([...this.#search.namesOnOffer(user.path)].flatMap((name) => this.#triggersOf(name, user)));
  }

  /** The public methods and types of a package, and the functions that it lists as its builders. */
  #triggersOf(name: string, user: SourceFile): string[] {
    const { catalog } = this.#search;
    try {
      const located = this.#search.locate(name, user.path, RULES_OF[NEWEST_EDITION]);
      if (!("path" in located)) return [];
      const toml = catalog.manifestOf(located.path)?.toml;
      const bytes = catalog.files.read(located.path);
      if (!bytes || toml?.value(["triggers", "enabled"]) !== true) return [];
      const builders = [toml.value(["triggers", "builders"]) ?? []].flat().join().match(/\w+/g) ?? [];
      const { declarations } = parse(new SourceFile("", sourceText(bytes), NEWEST_EDITION), new Diagnostics());
      const triggers = declarations.filter((syntax) =>
        syntax.kind === "function" ? declaresMethod(syntax) : syntax.kind !== "constant",
      );
      return [...builders, ...triggers.filter(({ isPublic }) => isPublic).map((syntax) => syntax.name.text)];
    } catch (error) {
      // Nobody asked for this package, so its damaged manifest must not hide the program's own error.
      if (error instanceof Problem) return [];
      throw error;
    }
  }
}
