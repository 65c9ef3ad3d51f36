import { homedir } from "node:os";
import {
  DEFAULT_EDITION,
  type Edition,
  type PackageManifest,
  RULES_OF,
  Search,
} from "../../lib/engine/entries/project-tool.js";
import { entryOf, Resolution } from "./resolve.js";
import { FILES } from "./toml.js";
import type { Project } from "./workspace.js";

export interface ListedDependency {
  readonly name: string;
  /** Undefined for one that is built in, is a single file, or is not found. */
  readonly directory: string | undefined;
  readonly isDirect: boolean;
  /** By its own evidence, or else that of its user; undefined if neither has any. */
  readonly edition: Edition | undefined;
}

/**
 * All that the selected packages declare, and all that those declare, each once and nearest first. A dependency lies
 * where `use` would find it. `edition` is what the user has stated for the selected packages.
 */
export function dependenciesOf(
  project: Project,
  libraryDirectories: readonly string[] = [],
  edition?: Edition,
): ListedDependency[] {
  const resolved = new Resolution(project, undefined, true).closure(project.selected, false);
  const packages = Object.fromEntries(resolved.map((each) => [each.name, entryOf(each)]));
  const surroundings = { files: FILES, environment: process.env, homeDirectory: homedir() };
  const listed = new Map<string, ListedDependency>();
  for (const member of project.selected) {
    const search = new Search(surroundings, { libraryDirectories, packages }, member.entry, () => false);
    const users: [PackageManifest | undefined, entry: string, Edition | undefined][] = [
      [search.catalog.manifestIn(member.directory), member.entry, edition ?? member.edition],
    ];
    for (const [manifest, entry, inherited] of users) {
      for (const name of manifest?.toml.keysOf(["dependencies"]) ?? []) {
        if (listed.has(name) || project.selected.some((each) => each.name === name)) continue;
        const located = search.locate(name, entry, RULES_OF[inherited ?? DEFAULT_EDITION]);
        const path = "path" in located ? located.path : undefined;
        const root = path && search.catalog.rootOf(path);
        const directory = root && search.catalog.entryOf(root, name) === FILES.absolute(path) ? root : undefined;
        const own = directory ? search.catalog.manifestIn(directory) : undefined;
        const isDirect = project.selected.some(({ toml }) => toml.value(["dependencies", name]) !== undefined);
        listed.set(name, { name, directory, isDirect, edition: own?.edition ?? inherited });
        if (path) users.push([own, path, own?.edition ?? inherited]);
      }
    }
  }
  return [...listed.values()];
}
