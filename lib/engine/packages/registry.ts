/** The packages that upstream's `loft install` has unpacked in the home folder. Nothing is ever downloaded. */
import type { Catalog } from "./catalog.js";
import { dependencyOn, type PackageManifest, unmetBound } from "./manifest.js";
import { shortened } from "./paths.js";
import { isUpstreamLock, readUpstreamLock, scriptLockOf, UPSTREAM_LOCK } from "./upstream-lock.js";
import { compareVersions, satisfies } from "./versions.js";

const FOLDER = /^(.+?)-(\d+(?:\.\d+){0,2})([-+].*)?$/;

/** A program has one version of each package, which the lock of its main file names, or else all ranges allow. */
export class Registry {
  readonly #catalog: Catalog;
  readonly #home: () => string;
  readonly #main: string;
  #locked: ReadonlyMap<string, string> | undefined;
  readonly #ranges = new Map<string, Set<string>>();
  readonly #chosen = new Map<string, string>();
  #hasChanged = false;

  /** Finding the home folder takes time, and most programs never ask for it. */
  constructor(catalog: Catalog, home: () => string, main: string) {
    this.#catalog = catalog;
    this.#home = home;
    this.#main = main;
  }

  get #directory(): string {
    return `${this.#home()}/.loft/registry`;
  }

  names(): string[] {
    return [...new Set(this.#copies().map(({ name }) => name))];
  }

  /** The folder of the package, for a file that has this manifest. */
  find(name: string, user: PackageManifest | undefined): string | undefined {
    const ranges = this.#ranges.get(name) ?? new Set<string>();
    this.#ranges.set(name, ranges);
    for (const manifest of [this.#catalog.manifestAbove(this.#main), user]) {
      const range = manifest && dependencyOn(manifest, name)?.range;
      if (range) ranges.add(range);
    }
    const folder = this.#choose(name, [...ranges]);
    if (folder === undefined) return undefined;
    this.#hasChanged ||= (this.#chosen.get(name) ?? folder) !== folder;
    this.#chosen.set(name, folder);
    return folder;
  }

  /** Whether a range has ruled out a version that was already given to another file. The next search avoids it. */
  takeChange(): boolean {
    const hasChanged = this.#hasChanged;
    this.#hasChanged = false;
    return hasChanged;
  }

  /** What `find` looked for, as the end of a sentence. */
  describeSearch(name: string): string {
    const ranges = [...(this.#ranges.get(name) ?? [])];
    const locked = this.#lockedVersions().get(name);
    const wanted = ranges.length > 0 ? `version ${ranges.join(" and ")}` : "any version";
    const place = shortened(this.#catalog.files, this.#directory);
    return `${locked ? `the locked version ${locked}, or else ` : ""}${wanted} in ${place}`;
  }

  #choose(name: string, ranges: readonly string[]): string | undefined {
    const fitting = this.#copies().filter(
      (copy) => copy.name === name && ranges.every((range) => satisfies(copy.version, range, true)),
    );
    if (fitting.length === 0) return undefined;
    const locked = this.#lockedVersions().get(name);
    const releases = fitting.filter(({ isRelease }) => isRelease).sort((a, b) => compareVersions(b.version, a.version));
    const canRun = ({ folder }: Copy): boolean => {
      const manifest = this.#catalog.manifestIn(folder);
      return manifest !== undefined && unmetBound(manifest) === undefined;
    };
    // If none can run, the newest one gets to say why.
    return (fitting.find(({ version }) => version === locked) ?? releases.find(canRun) ?? releases.at(0))?.folder;
  }

  #copies(): Copy[] {
    const directory = this.#directory;
    return this.#catalog.files.list(directory).flatMap((entry) => {
      const [, name, number, suffix = ""] = FOLDER.exec(entry) ?? [];
      const folder = `${directory}/${entry}`;
      return name === undefined ? [] : [{ name, version: number + suffix, isRelease: suffix === "", folder }];
    });
  }

  #lockedVersions(): ReadonlyMap<string, string> {
    if (this.#locked) return this.#locked;
    const { files } = this.#catalog;
    const root = this.#catalog.manifestAbove(this.#main)?.directory;
    const locks = [scriptLockOf(this.#main), ...(root === undefined ? [] : [`${root}/${UPSTREAM_LOCK}`])];
    const lock = locks.find((path) => isUpstreamLock(files, path));
    this.#locked = lock === undefined ? new Map() : readUpstreamLock(files, lock);
    return this.#locked;
  }
}

interface Copy {
  readonly name: string;
  readonly version: string;
  /** Not a prerelease such as `1.0.0-rc1`, which only a lock can ask for. */
  readonly isRelease: boolean;
  readonly folder: string;
}
