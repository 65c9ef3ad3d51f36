/** What the project manager reads from `loft.toml`, beyond what the engine does. */
import { basename, join, resolve } from "node:path";
import type { Span } from "../../lib/engine/entries/project-tool.js";
import {
  type Edition,
  isRequirement,
  type Keys,
  readPackageManifest,
  type TomlFile,
} from "../../lib/engine/entries/project-tool.js";
import { emptyCommand, takeFlag } from "../options/command.js";
import { MANIFEST_FLAGS } from "../options/compiler-flags.js";
import { UsageError } from "../options/flag.js";
import { MANIFEST } from "./find.js";
import { shown } from "./problem.js";
import { FILES } from "./toml.js";

export { MANIFEST_VERSION } from "../../lib/engine/entries/project-tool.js";

export const PACKAGE_NAME = /^[A-Za-z_][\w-]*$/;
const REFERENCES = ["branch", "tag", "rev"] as const;
const DEPENDENCY_KEYS: readonly string[] = ["path", "git", ...REFERENCES, "version"];

export interface GitSource {
  readonly url: string;
  /** `HEAD`, or as in `tag v1.0`. */
  readonly reference: string;
}

/** With neither `path` nor `git`, it is a member of the workspace, or is left to the search of `use`. */
export interface Dependency {
  readonly name: string;
  readonly span: Span;
  readonly isForTests: boolean;
  readonly path?: string;
  readonly git?: GitSource;
  readonly requirement?: string;
}

export interface Manifest {
  readonly directory: string;
  readonly toml: TomlFile;
  readonly name: string;
  readonly version: string | undefined;
  /** What the manifest, or upstream's lock beside it, shows; undefined if nothing. */
  readonly edition: Edition | undefined;
  /** False for the root of a workspace that has no `[package]`. */
  readonly isPackage: boolean;
  /** The absolute paths of the library and of the program. Either file may be absent. */
  readonly entry: string;
  readonly main: string;
  readonly options: readonly string[];
  readonly dependencies: readonly Dependency[];
  /** As written; undefined unless this is the root of a workspace. */
  readonly members: readonly string[] | undefined;
}

export function readManifest(directory: string): Manifest {
  const {
    toml,
    name: written,
    entry,
    edition,
  } = readPackageManifest(FILES, directory, shown(join(directory, MANIFEST)));
  toml.keysOf(["workspace"]);
  if (written !== undefined && !PACKAGE_NAME.test(written))
    toml.fail(["package", "name"], `'${written}' cannot name a package`, "Use letters, digits and `_`.");
  const name = written ?? basename(directory);
  const isWorkspace = toml.value(["workspace"]) !== undefined;
  return {
    directory,
    toml,
    name,
    edition,
    version: toml.text(["package", "version"]),
    isPackage: !isWorkspace || toml.value(["package"]) !== undefined,
    entry: resolve(directory, entry ?? `src/${name}.loft`),
    main: resolve(directory, toml.text(["package", "main"]) ?? "src/main.loft"),
    options: ["workspace", "package"].flatMap((table) => readOptions(toml, [table, "compiler-options"])),
    dependencies: ["dependencies", "test-dependencies"].flatMap((table) =>
      toml.keysOf([table]).map((key) => readDependency(toml, table, key)),
    ),
    members: isWorkspace
      ? (toml.texts(["workspace", "members"]) ?? toml.fail(["workspace"], "a workspace needs a list of `members`"))
      : undefined,
  };
}

function readOptions(toml: TomlFile, keys: Keys): string[] {
  const options = toml.texts(keys) ?? [];
  for (const words = [...options]; words.length > 0; ) {
    if (!Object.hasOwn(MANIFEST_FLAGS, words[0].split("=")[0]))
      toml.fail(keys, `a manifest cannot set '${words[0]}'`, `It can set ${Object.keys(MANIFEST_FLAGS).join(", ")}.`);
    try {
      takeFlag(emptyCommand("run"), words);
    } catch (error) {
      if (error instanceof UsageError) toml.fail(keys, error.message);
      throw error;
    }
  }
  return options;
}

function readDependency(toml: TomlFile, table: string, name: string): Dependency {
  const keys = [table, name];
  if (!PACKAGE_NAME.test(name)) toml.fail(keys, `'${name}' cannot name a package`, "Use letters, digits and `_`.");
  const common = { name, span: toml.spanOf(keys), isForTests: table !== "dependencies" };
  // Upstream's form. Its range only chooses among the copies in upstream's cache.
  if (typeof toml.value(keys) === "string") return common;
  const unknown = toml.keysOf(keys).find((key) => !DEPENDENCY_KEYS.includes(key));
  if (unknown !== undefined)
    toml.fail([...keys, unknown], `unknown key '${unknown}'`, `A dependency has ${DEPENDENCY_KEYS.join(", ")}.`);
  const [path, url, requirement] = ["path", "git", "version"].map((key) => toml.text([...keys, key]));
  const references = REFERENCES.filter((kind) => toml.text([...keys, kind]) !== undefined);
  if (path !== undefined && url !== undefined) toml.fail(keys, `'${name}' has both a path and a git address`);
  if (references.length > 1) toml.fail(keys, `'${name}' has both a ${references[0]} and a ${references[1]}`);
  if (references.length > 0 && url === undefined)
    toml.fail(keys, `'${name}' has a ${references[0]}, but no git address`);
  if (requirement !== undefined && !isRequirement(requirement))
    toml.fail(
      [...keys, "version"],
      `'${requirement}' is not a version requirement`,
      'Write it as ">=1.2, <2" or "^1.2".',
    );
  const reference = references.map((kind) => `${kind} ${toml.text([...keys, kind])}`)[0] ?? "HEAD";
  return { ...common, path, requirement, git: url === undefined ? undefined : { url, reference } };
}
