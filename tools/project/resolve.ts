/** Follows dependencies. `use` knows a library by its name alone, so a project has one package of each name. */
import { existsSync, realpathSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import type { Span } from "../../lib/engine/entries/project-tool.js";
import { DEFAULT_EDITION, RULES_OF, satisfies } from "../../lib/engine/entries/project-tool.js";
import { MANIFEST } from "./find.js";
import { addressOf, checkoutOf, fetchCommit } from "./git.js";
import { type Pin, readLock, writeLock } from "./lock.js";
import { type Dependency, type Manifest, readManifest } from "./manifest.js";
import { Problem, shown } from "./problem.js";
import { hasManifest, type Project } from "./workspace.js";

export interface Package {
  readonly name: string;
  readonly directory: string;
  /** Absent for a folder that has only `src/NAME.loft`. */
  readonly manifest: Manifest | undefined;
  readonly pin?: Pin;
  /** The git checkout that it lies in. */
  readonly checkout?: string;
  /** Equal for all dependencies that mean this package. */
  readonly source: string;
  readonly askedAt: Span;
  /** No `target` means that `use` has to find it: built in, installed, or on the library path. */
  readonly edges: { readonly dependency: Dependency; target: Package | undefined }[];
}

export function entryOf({ manifest, directory, name }: Package): string {
  const isNamed = manifest?.toml.value(["library", "entry"]) !== undefined;
  return manifest && isNamed ? manifest.entry : join(directory, "src", `${name}.loft`);
}

function namesNoSource({ path, git }: Dependency): boolean {
  return path === undefined && git === undefined;
}

function isAbsentInUpstreams({ path }: Dependency, { directory, manifest, checkout }: Package): boolean {
  const isUpstreams = manifest?.toml.value(["manifest-version"]) === undefined;
  return isUpstreams && checkout === undefined && path !== undefined && !existsSync(resolve(directory, path));
}

export class Resolution {
  readonly packages = new Map<string, Package>();
  readonly locked: ReadonlyMap<string, Pin>;
  readonly #root: string;
  readonly #isUpdated: (name: string) => boolean;

  /**
   * Fetches what is missing, and brings the lock file up to date. With `leavesToSearch`, a path that
   * leads nowhere in a manifest of upstream's is no error yet: as there, `use` may find the package elsewhere.
   */
  constructor({ root, members }: Project, isUpdated: (name: string) => boolean = () => false, leavesToSearch = false) {
    this.#root = root.directory;
    this.#isUpdated = isUpdated;
    this.locked = readLock(root.directory);
    for (const manifest of members) {
      const { name, directory, toml } = manifest;
      const askedAt = toml.spanOf(["package", "name"]);
      this.packages.set(name, { name, directory, manifest, source: directory, askedAt, edges: [] });
    }
    // A map's iterator also visits what is added on the way.
    for (const user of this.packages.values()) {
      const isMember = members.some((member) => member === user.manifest);
      for (const dependency of user.manifest?.dependencies ?? [])
        if (isMember || !dependency.isForTests) {
          const isSearched = namesNoSource(dependency) || (leavesToSearch && isAbsentInUpstreams(dependency, user));
          user.edges.push({ dependency, target: isSearched ? undefined : this.#locate(dependency, user) });
        }
    }
    for (const { edges, manifest } of this.packages.values())
      for (const edge of edges) {
        edge.target ??= this.packages.get(edge.dependency.name);
        if (edge.target) checkVersion(edge.dependency, edge.target, manifest?.edition);
      }
    const finished = new Set<Package>();
    for (const start of this.packages.values()) rejectCycles([start], finished);
    const pins = new Map([...this.packages].flatMap(([name, { pin }]) => (pin ? [[name, pin]] : [])));
    writeLock(root.directory, pins, this.locked);
  }

  /** The given members, and all that they can use. */
  closure(members: readonly Manifest[], withTests: boolean): Package[] {
    const starts = members.map(({ name }) => this.packages.get(name) as Package);
    const reached = new Set(starts);
    for (const user of reached)
      for (const { dependency, target } of user.edges)
        if (target && (!dependency.isForTests || (withTests && starts.includes(user)))) reached.add(target);
    return [...reached];
  }

  #locate(dependency: Dependency, user: Package): Package {
    const { name, span, git } = dependency;
    const place = git ? addressOf(git, user.directory) : pathOf(dependency, user);
    const source = git ? `${place.replace(/(\.git)?\/?$/, "")} ${git.reference}` : place;
    const known = this.packages.get(name);
    if (known?.source === source) return known;
    if (known)
      throw new Problem(`conflict: '${name}' is asked for from two sources`, {
        span,
        related: [{ span: known.askedAt, text: "the other source" }],
        hint: "A program has one library of each name, so give both the same path, or the same address and reference.",
      });
    const locked = this.#isUpdated(name) ? undefined : this.locked.get(name);
    const pinned = locked?.url === git?.url && locked?.reference === git?.reference ? locked?.commit : undefined;
    const pin = git && { ...git, commit: fetchCommit(this.#root, dependency, place, pinned) };
    const directory = pin ? checkoutOf(this.#root, name, pin.commit) : place;
    const manifest = hasManifest(directory) ? readManifest(directory) : undefined;
    const checkout = pin ? directory : user.checkout;
    const found: Package = { name, directory, manifest, pin, checkout, source, askedAt: span, edges: [] };
    if (manifest?.toml.value(["package", "name"]) !== undefined && manifest.name !== name)
      throw new Problem(`the package there is named '${manifest.name}', not '${name}'`, {
        span,
        related: [{ span: manifest.toml.spanOf(["package", "name"]), text: "its name" }],
      });
    if (!manifest && !existsSync(entryOf(found)))
      throw new Problem(`'${name}' is not a package: it has neither ${MANIFEST} nor src/${name}.loft`, { span });
    if (
      checkout &&
      !(existsSync(entryOf(found)) ? realpathSync(entryOf(found)) : checkout + sep).startsWith(checkout + sep)
    )
      throw new Problem(`the entry of '${name}' lies outside its repository`, { span });
    this.packages.set(name, found);
    return found;
  }
}

function pathOf({ name, span, path }: Dependency, { directory, checkout }: Package): string {
  const wanted = resolve(directory, path as string);
  if (!existsSync(wanted)) throw new Problem(`the path of '${name}' does not exist: ${shown(wanted)}`, { span });
  const real = realpathSync(wanted);
  if (checkout && !(real + sep).startsWith(checkout + sep))
    throw new Problem(`the path of '${name}' leads out of the repository that names it`, { span });
  return real;
}

function checkVersion({ name, span, requirement }: Dependency, { manifest }: Package, edition = DEFAULT_EDITION): void {
  const isTight = RULES_OF[edition].versionBoundsAreTight;
  if (requirement === undefined || satisfies(manifest?.version ?? "0", requirement, isTight)) return;
  throw new Problem(`conflict: '${name}' must have version ${requirement}, but has ${manifest?.version ?? "none"}`, {
    span,
    related: manifest && [{ span: manifest.toml.spanOf(["package", "version"]), text: "its version" }],
  });
}

/** Tests are no part of a library, so a test dependency may use the package that it tests. */
function rejectCycles(route: readonly Package[], finished: Set<Package>): void {
  const last = route[route.length - 1];
  if (finished.has(last)) return;
  for (const { dependency, target } of last.edges) {
    if (!target || dependency.isForTests) continue;
    if (route.includes(target)) {
      const names = [...route.slice(route.indexOf(target)), target].map(({ name }) => name);
      throw new Problem(`dependency cycle: ${names.join(" -> ")}`, {
        span: dependency.span,
        hint: "Move what they share into a package of its own.",
      });
    }
    rejectCycles([...route, target], finished);
  }
  finished.add(last);
}
