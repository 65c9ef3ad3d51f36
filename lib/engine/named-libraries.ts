import type { Libraries } from "../check/modules.js";
import type { FileSystem } from "../host/host.js";
import { decodeSource } from "../syntax/decode.js";
import type { Diagnostics } from "../syntax/diagnostic.js";
import { SourceFile } from "../syntax/source.js";

/** Libraries that `use` finds by their name alone, before it searches. */
export interface NamedLibraries {
  /** Source text. */
  readonly libraries?: Readonly<Record<string, string>>;
  /** The absolute path of each package's entry file. */
  readonly packages?: Readonly<Record<string, string>>;
}

export function withNamed(
  search: Libraries,
  { libraries = {}, packages = {} }: NamedLibraries,
  files: FileSystem,
  diagnostics: Diagnostics,
): Libraries {
  return {
    prelude: () => search.prelude(),
    find(name, user) {
      if (user.path.startsWith("<built-in>")) return search.find(name, user);
      if (Object.hasOwn(libraries, name))
        return { file: new SourceFile(`${name}.loft`, libraries[name]), identity: `<given>/${name}`, isBuiltIn: false };
      const identity = Object.hasOwn(packages, name) ? files.canonical(packages[name]) : undefined;
      if (identity === undefined || identity === files.canonical(user.path)) return search.find(name, user);
      const here = files.canonical(".") + files.separator;
      const path = identity.startsWith(here) ? identity.slice(here.length) : identity;
      const bytes = files.read(identity);
      if (bytes) return { file: decodeSource(path, bytes, diagnostics), identity, isBuiltIn: false };
      return {
        problem: `Package '${name}' has no library: ${path} is missing`,
        hint: "Name its file with `entry` under [library] in its loft.toml.",
      };
    },
  };
}
