/** The edition of each package, as far as manifests and users decide it. See also ../later-forms.ts. */
import { type Edition, NEWEST_EDITION } from "../../syntax/editions.js";
import type { Catalog } from "./catalog.js";
import { statedEdition } from "./manifest.js";
import { isUpstreamLock, scriptLockOf } from "./upstream-lock.js";

/** What the manifest and the lock files of a main file show; undefined if nothing. Throws a `Problem`. */
export function evidentEdition(catalog: Catalog, main: string): Edition | undefined {
  const manifest = catalog.manifestAbove(main);
  if (!isUpstreamLock(catalog.files, scriptLockOf(main))) return manifest?.edition;
  return (manifest && statedEdition(manifest.toml)) ?? NEWEST_EDITION;
}

/** Gives each file of a program its edition. All files of a package have the same. */
export class PackageEditions {
  readonly #catalog: Catalog;
  readonly #program: Edition;
  readonly #ownUnit: string;
  /** Of each package, or file outside any, that has no evidence of its own. */
  #inherited = new Map<string, Edition>();
  /** Those among them that have users of both editions. They get the program's, whatever the order of `use` lines. */
  readonly #disputed = new Set<string>();
  #hasChanged = false;

  constructor(catalog: Catalog, main: string, program: Edition) {
    this.#catalog = catalog;
    this.#program = program;
    this.#ownUnit = this.#unitOf(main);
  }

  /** The edition of a file that is used by one of edition `user`. Without `isOnDisk`, the path is only a name. */
  assign(path: string, user: Edition, isOnDisk = true): Edition {
    const unit = isOnDisk ? this.#unitOf(path) : path;
    if (unit === this.#ownUnit || this.#disputed.has(unit)) return this.#program;
    const evident = isOnDisk ? this.#catalog.manifestOf(path)?.edition : undefined;
    if (evident) return evident;
    const edition = this.#inherited.get(unit) ?? user;
    this.#inherited.set(unit, edition);
    if (edition === user) return edition;
    this.#disputed.add(unit);
    this.#hasChanged = true;
    return edition;
  }

  /** Whether the editions have to be given out again. */
  takeChange(): boolean {
    const hasChanged = this.#hasChanged;
    this.#hasChanged = false;
    this.#inherited = new Map();
    return hasChanged;
  }

  #unitOf(path: string): string {
    return this.#catalog.files.canonical(this.#catalog.rootOf(path) ?? path);
  }
}
