/** Finds the file behind `use name;`, in upstream's order. */
import type { Host } from "../../host/host.js";
import type { Rules } from "../../syntax/editions.js";
import { Catalog } from "./catalog.js";
import { dependencyOn, type PackageManifest, unmetBound } from "./manifest.js";
import { ancestorsOf, isFile, isInside, parentOf, shortened } from "./paths.js";
import { Registry } from "./registry.js";

export type Surroundings = Pick<Host, "files" | "environment" | "homeDirectory">;

export interface SearchPaths {
  /** Further places where `use` looks. */
  readonly libraryDirectories?: readonly string[];
  /** The absolute path of the entry file of each package that the project has resolved. */
  readonly packages?: Readonly<Record<string, string>>;
}

type Place =
  | { readonly kind: "file" | "package" | "resolved"; readonly path: string }
  /** Where the built-in libraries come in the order. */
  | { readonly kind: "built-in" };

export type Located =
  { readonly path: string } | { readonly isBuiltIn: true } | { readonly problem: string; readonly hint?: string };

function refusalOf(manifest: PackageManifest | undefined, name: string): Located | undefined {
  const unmet = manifest && unmetBound(manifest);
  return unmet && { problem: `Package '${name}' ${unmet.text}` };
}

/** One for each program, since its main file decides the versions. */
export class Search {
  readonly catalog: Catalog;
  readonly registry: Registry;
  readonly #surroundings: Surroundings;
  readonly #paths: SearchPaths;
  readonly #main: string;
  readonly #isBuiltIn: (name: string) => boolean;
  /** A program has one package of each name, whichever of its files could find another. */
  readonly #entries = new Map<string, string>();

  constructor(surroundings: Surroundings, paths: SearchPaths, main: string, isBuiltIn: (name: string) => boolean) {
    const { files, environment } = surroundings;
    this.catalog = new Catalog(files);
    this.registry = new Registry(this.catalog, () => environment.LOFT_HOME || surroundings.homeDirectory, main);
    this.#surroundings = surroundings;
    this.#paths = paths;
    this.#main = main;
    this.#isBuiltIn = isBuiltIn;
  }

  /** Whether the program has to be searched again, because a version that it was given does not suit all of it. */
  takeChange(): boolean {
    this.#entries.clear();
    return this.registry.takeChange();
  }

  locate(name: string, user: string, { packagesOwnTheirModules: ownsModules }: Rules): Located {
    const { files } = this.catalog;
    const own = ownsModules ? this.#ownModule(name, user) : undefined;
    if (own !== undefined) return { path: own };
    const manifest = this.catalog.manifestOf(user);
    // A file that happens to have the name of a declared dependency must not stand in for it.
    const closed = ownsModules && manifest && dependencyOn(manifest, name) ? manifest.directory : undefined;
    const tried: Place[] = [];
    for (const place of this.#places(name, files.absolute(user), ownsModules)) {
      if (place.kind === "file" && closed !== undefined && isInside(files, place.path, closed)) continue;
      const found = this.#try(place, name, user);
      if (found && "path" in found && ownsModules && place.kind !== "file") {
        if (!this.#entries.has(name)) this.#entries.set(name, found.path);
        return { path: this.#entries.get(name) as string };
      }
      if (found) return found;
      tried.push(place);
    }
    return { problem: `Library '${name}' not found`, hint: this.#describe(name, tried, closed !== undefined) };
  }

  /** For `use self::name`. A file outside any package owns those beside it. */
  locateOwn(name: string, user: string): Located {
    const { files } = this.catalog;
    const root = this.catalog.rootOf(user);
    const path = `${root === undefined ? parentOf(files.absolute(user)) : `${root}/src`}/${name}.loft`;
    if (isFile(files, path)) return { path };
    return { problem: `Module '${name}' not found: there is no ${shortened(files, path)}` };
  }

  /** The packages that a file might get without asking: its own, those it declares, and those that lie ready. */
  namesOnOffer(user: string): Set<string> {
    const { catalog, registry } = this;
    const manifest = catalog.manifestOf(user);
    return new Set([
      ...(manifest?.name === undefined ? [] : [manifest.name]),
      ...(manifest?.toml.keysOf(["dependencies"]) ?? []),
      ...(this.#paths.libraryDirectories ?? []).flatMap((directory) =>
        catalog.files.list(directory).filter((name) => catalog.hasManifest(`${directory}/${name}`)),
      ),
      ...registry.names(),
    ]);
  }

  #ownModule(name: string, user: string): string | undefined {
    const { catalog } = this;
    const root = catalog.rootOf(user);
    if (root === undefined) return undefined;
    const manifest = catalog.manifestIn(root);
    const entry = manifest?.name === name ? catalog.entryOf(root, name) : undefined;
    if (entry !== undefined || (manifest && dependencyOn(manifest, name))) return entry;
    const path = `${root}/src/${name}.loft`;
    return this.#isOther(path, user) ? path : undefined;
  }

  /** A script may have the name of the library that it uses. */
  #isOther(path: string, user: string): boolean {
    const { files } = this.catalog;
    return isFile(files, path) && files.canonical(path) !== files.canonical(user);
  }

  #try(place: Place, name: string, user: string): Located | undefined {
    const { catalog } = this;
    if (place.kind === "built-in") return this.#isBuiltIn(name) ? { isBuiltIn: true } : undefined;
    if (place.kind === "file") return this.#isOther(place.path, user) ? { path: place.path } : undefined;
    if (place.kind === "resolved") return this.#tryResolved(place.path, name, user);
    const refusal = refusalOf(catalog.manifestIn(place.path), name);
    const path = catalog.entryOf(place.path, name);
    return refusal ?? (path !== undefined && this.#isOther(path, user) ? { path } : undefined);
  }

  #tryResolved(entry: string, name: string, user: string): Located | undefined {
    const { catalog } = this;
    const path = catalog.files.canonical(entry);
    if (!isFile(catalog.files, path))
      return {
        problem: `Package '${name}' has no library: ${shortened(catalog.files, path)} is missing`,
        hint: "Name its file with `entry` under [library] in its loft.toml.",
      };
    // This tells the catalog of a package without a manifest, which may lie inside the project's `target`.
    if (/[/\\]src$/.test(parentOf(path))) catalog.entryOf(parentOf(parentOf(path)), name);
    return this.#isOther(path, user) ? (refusalOf(catalog.manifestOf(path), name) ?? { path }) : undefined;
  }

  *#places(name: string, user: string, ownsModules: boolean): Generator<Place> {
    const { files, environment, homeDirectory } = this.#surroundings;
    const { libraryDirectories = [], packages = {} } = this.#paths;
    const fileIn = (directory: string): Place => ({ kind: "file", path: `${directory}/${name}.loft` });
    const packageIn = (directory: string): Place => ({ kind: "package", path: `${directory}/${name}` });
    const resolved: Place[] = Object.hasOwn(packages, name) ? [{ kind: "resolved", path: packages[name] }] : [];
    const tests = ancestorsOf(user).find((directory) => /[/\\]tests$/.test(directory));
    const root = this.catalog.manifestAbove(user)?.directory;

    if (!ownsModules) yield* resolved;
    yield* ["lib", ".", `${parentOf(user)}/lib`].map(fileIn);
    if (tests) yield fileIn(`${parentOf(tests)}/lib`);
    if (ownsModules) yield* [...resolved, ...this.#declaredPaths(name, user)];
    if (root) yield* [packageIn(parentOf(root)), fileIn(parentOf(root))];
    yield fileIn(user.replace(/\.loft$/, ""));
    const inPackage = root ? [`${root}/src`, `${root}/lib`] : [];
    const fromEnvironment = environment.LOFT_LIB?.split(files.separator === "/" ? ":" : ";").filter(Boolean) ?? [];
    for (const directories of [[...libraryDirectories, ...inPackage], fromEnvironment])
      yield* [...directories.map(fileIn), ...directories.map(packageIn)];
    yield* [packageIn(`${homeDirectory}/.loft/lib`), fileIn(parentOf(user))];
    if (ownsModules) yield* this.#cached(name, user);
    if (tests) yield fileIn(parentOf(tests));
    yield { kind: "built-in" };
    if (ownsModules) return;
    // The first release did not look here, so nothing that it found can be hidden.
    yield* this.#declaredPaths(name, user);
    yield* this.#cached(name, user);
  }

  /** What the user's manifest says, and then that of the program. */
  #declaredPaths(name: string, user: string): Place[] {
    return [user, this.#main].flatMap((file): Place[] => {
      const manifest = this.catalog.manifestAbove(file);
      const path = manifest && dependencyOn(manifest, name)?.path;
      if (!manifest || path === undefined) return [];
      return [{ kind: "package", path: /^([/\\]|\w:)/.test(path) ? path : `${manifest.directory}/${path}` }];
    });
  }

  #cached(name: string, user: string): Place[] {
    const path = this.registry.find(name, this.catalog.manifestAbove(user));
    return path === undefined ? [] : [{ kind: "package", path }];
  }

  #describe(name: string, tried: readonly Place[], isDeclared: boolean): string {
    const list = (kind: Place["kind"], show: (path: string) => string): string => {
      const paths = tried.flatMap((place) => (place.kind === kind && "path" in place ? [show(place.path)] : []));
      return [...new Set(paths.map((path) => shortened(this.catalog.files, path)))].join(", ");
    };
    const cure = isDeclared
      ? "Run upstream's `loft install`, give the dependency a `path`, or name its directory with --lib."
      : `Put ${name}.loft beside this file or in lib/, or name its directory with --lib.`;
    return [
      cure,
      `Looked for ${name}.loft in ${list("file", parentOf)};`,
      `for a package at ${list("package", (path) => path)};`,
      `and for ${this.registry.describeSearch(name)}.`,
    ].join("\n    ");
  }
}
