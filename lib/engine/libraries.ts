/** Reads the libraries of one program, each in its edition. */

import { type FoundLibrary, type Libraries, OWN_PREFIX } from "../check/modules/modules.js";
import type { FileSystem, Host } from "../host/host.js";
import { decodeSource } from "../syntax/decode.js";
import type { Diagnostic, Diagnostics } from "../syntax/diagnostic.js";
import type { Edition } from "../syntax/editions.js";
import { SourceFile } from "../syntax/source.js";
import { PackageEditions } from "./packages/editions.js";
import { isInside, parentOf, shortened } from "./packages/paths.js";
import { remembering } from "./packages/remembering.js";
import { Search, type SearchPaths } from "./packages/search.js";
import { Triggers } from "./packages/triggers.js";

export { LOFT_VERSION } from "./packages/manifest.js";

const BUILT_IN_PREFIX = "<built-in>/";

export interface LibraryOptions extends SearchPaths {
  readonly host: Host;
  /** Source text, which `use` finds by its name before it searches. */
  readonly libraries?: Readonly<Record<string, string>>;
}

export function builtInSource(host: Host, name: string): SourceFile | undefined {
  const text = host.builtInLibrary(name);
  return text === undefined ? undefined : new SourceFile(`${BUILT_IN_PREFIX}${name}.loft`, text);
}

/** Lasts over all attempts to compile a program in one edition, and learns from each. */
export class LibraryReader {
  readonly #options: LibraryOptions;
  readonly #main: string;
  readonly #files: FileSystem;
  readonly #search: Search;
  readonly #editions: PackageEditions;
  readonly #triggers: Triggers;

  constructor(options: LibraryOptions, main: string, edition: Edition) {
    const { host } = options;
    this.#options = options;
    this.#main = main;
    this.#files = remembering(host.files);
    const surroundings = {
      files: this.#files,
      environment: host.environment,
      get homeDirectory() {
        return host.homeDirectory;
      },
    };
    this.#search = new Search(surroundings, options, main, (name) => name !== "prelude" && !!host.builtInLibrary(name));
    this.#editions = new PackageEditions(this.#search.catalog, main, edition);
    this.#triggers = new Triggers(this.#search);
  }

  /** For one attempt. */
  libraries(diagnostics: Diagnostics): Libraries {
    const decoded = new Map<string, SourceFile>();
    const find = (name: string, user: SourceFile): FoundLibrary => this.#find(name, user, decoded, diagnostics);
    return {
      prelude: () => {
        const prelude = builtInSource(this.#options.host, "prelude");
        if (!prelude) throw new Error("the default library is missing from this installation");
        return prelude;
      },
      find,
      triggeredBy: (user) =>
        this.#triggers
          .packagesOf(user)
          .map((name) => find(name, user))
          .filter((found) => "file" in found),
    };
  }

  /** Whether an attempt with these diagnostics has shown that the next one will read other libraries. */
  learnFrom(diagnostics: readonly Diagnostic[]): boolean {
    const changes = [this.#editions.takeChange(), this.#search.takeChange()];
    return changes.includes(true) || this.#triggers.learnFrom(diagnostics);
  }

  #find(asked: string, user: SourceFile, decoded: Map<string, SourceFile>, diagnostics: Diagnostics): FoundLibrary {
    const { libraries = {} } = this.#options;
    const files = this.#files;
    const isOwn = asked.startsWith(OWN_PREFIX);
    const name = isOwn ? asked.slice(OWN_PREFIX.length) : asked;
    if (user.path.startsWith(BUILT_IN_PREFIX)) return this.#builtIn(name);
    if (Object.hasOwn(libraries, name)) {
      const identity = `<given>/${name}`;
      const file = new SourceFile(
        `${name}.loft`,
        libraries[name],
        this.#editions.assign(identity, user.edition, false),
      );
      return { name, file, identity, isBuiltIn: false };
    }
    const located = isOwn ? this.#search.locateOwn(name, user.path) : this.#search.locate(name, user.path, user.rules);
    if ("problem" in located) return located;
    if ("isBuiltIn" in located) return this.#builtIn(name);

    const path = shortened(files, located.path);
    const identity = files.canonical(path);
    let file = decoded.get(identity);
    if (!file) {
      const bytes = files.read(path);
      if (!bytes) return { problem: `Library '${name}' cannot be read: ${path}` };
      file = decodeSource(path, bytes, diagnostics);
      decoded.set(identity, file);
    }
    const library = { name, file: file.inEdition(this.#editions.assign(file.path, user.edition)), identity };
    if (!user.rules.packagesOwnTheirModules) return { ...library, isBuiltIn: false };
    const isMain = identity === files.canonical(this.#main);
    return { ...library, isBuiltIn: false, isMain, isNear: this.#isNear(identity, user.path) };
  }

  #builtIn(name: string): FoundLibrary {
    const file = builtInSource(this.#options.host, name);
    if (!file) return { problem: `Library '${name}' not found` };
    return { name, file, identity: file.path, isBuiltIn: true };
  }

  /** `#package` opens a file to its own directory, to the one above, and to the tests of its package. */
  #isNear(library: string, user: string): boolean {
    const files = this.#files;
    const [directory, root] = [parentOf(library), this.#search.catalog.rootOf(library)];
    if ([directory, parentOf(directory)].includes(parentOf(files.canonical(user)))) return true;
    return root !== undefined && isInside(files, user, `${root}/tests`);
  }
}
