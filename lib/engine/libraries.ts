/** Finds the file behind `use name;`, in upstream's order, with the built-in libraries last. */
import type { FoundLibrary, Libraries } from "../check/modules.js";
import type { Host } from "../host/host.js";
import { decodeSource } from "../syntax/decode.js";
import type { Diagnostics } from "../syntax/diagnostic.js";
import { SourceFile } from "../syntax/source.js";

export const LOFT_VERSION = "0.8.4";
const BUILT_IN_PREFIX = "<built-in>/";

function parentOf(path: string): string {
  return path.replace(/[/\\][^/\\]*$/, "");
}

function ancestorsOf(path: string): string[] {
  const parent = parentOf(path);
  return parent === path || parent === "" ? [] : [parent, ...ancestorsOf(parent)];
}

function isNewer(required: string): boolean {
  const [wanted, own] = [required, LOFT_VERSION].map((version) =>
    [...(version.match(/\d+/g) ?? []), 0, 0, 0].slice(0, 3).map(Number),
  );
  return (wanted.map((part, index) => part - own[index]).find((difference) => difference !== 0) ?? 0) > 0;
}

export class LibrarySearch implements Libraries {
  readonly #host: Host;
  readonly #directories: readonly string[];
  readonly #diagnostics: Diagnostics;

  constructor(host: Host, directories: readonly string[], diagnostics: Diagnostics) {
    this.#host = host;
    this.#directories = directories;
    this.#diagnostics = diagnostics;
  }

  prelude(): SourceFile {
    const prelude = this.#builtIn("prelude");
    if (!prelude) throw new Error("the default library is missing from this installation");
    return prelude;
  }

  find(name: string, user: SourceFile): FoundLibrary {
    const { files } = this.#host;
    const own = files.canonical(user.path);
    for (const candidate of user.path.startsWith(BUILT_IN_PREFIX)
      ? []
      : this.#candidates(name, files.absolute(user.path))) {
      const path = candidate.endsWith(".loft") ? candidate : this.#entryOf(candidate, name);
      if (typeof path !== "string") return path;
      const bytes =
        files.describe(path)?.kind === "file" && files.canonical(path) !== own ? files.read(path) : undefined;
      if (bytes)
        return {
          file: decodeSource(this.#shortened(path), bytes, this.#diagnostics),
          identity: files.canonical(path),
          isBuiltIn: false,
        };
    }
    const file = name === "prelude" ? undefined : this.#builtIn(name);
    if (file) return { file, identity: file.path, isBuiltIn: true };
    return {
      problem: `Library '${name}' not found`,
      hint: `Put ${name}.loft beside this file or in lib/, or name its directory with --lib.`,
    };
  }

  #builtIn(name: string): SourceFile | undefined {
    const text = this.#host.builtInLibrary(name);
    return text === undefined ? undefined : new SourceFile(`${BUILT_IN_PREFIX}${name}.loft`, text);
  }

  #shortened(path: string): string {
    const { files } = this.#host;
    const [absolute, here] = [files.absolute(path), files.absolute(".") + files.separator];
    return absolute.startsWith(here) ? absolute.slice(here.length) : absolute;
  }

  /** Files, and directories that may be packages. */
  *#candidates(name: string, user: string): Generator<string> {
    const { files, environment } = this.#host;
    const file = `${name}.loft`;
    const ancestors = ancestorsOf(user);
    const tests = ancestors.find((directory) => /[/\\]tests$/.test(directory));
    const root = ancestors.find((directory) => files.describe(`${directory}/loft.toml`));
    yield* [`lib/${file}`, file, `${parentOf(user)}/lib/${file}`];
    if (tests) yield `${parentOf(tests)}/lib/${file}`;
    if (root) yield* [`${parentOf(root)}/${name}`, `${parentOf(root)}/${file}`];
    yield `${user.replace(/\.loft$/, "")}/${file}`;
    const inPackage = root ? [`${root}/src`, `${root}/lib`] : [];
    const fromEnvironment = environment.LOFT_LIB?.split(files.separator === "/" ? ":" : ";").filter(Boolean) ?? [];
    for (const directories of [[...this.#directories, ...inPackage], fromEnvironment]) {
      yield* directories.map((directory) => `${directory}/${file}`);
      yield* directories.map((directory) => `${directory}/${name}`);
    }
    yield* [`${this.#host.homeDirectory}/.loft/lib/${name}`, `${parentOf(user)}/${file}`];
    if (tests) yield `${parentOf(tests)}/${file}`;
  }

  #entryOf(directory: string, name: string): string | FoundLibrary {
    const bytes = this.#host.files.read(`${directory}/loft.toml`);
    const manifest = bytes ? new TextDecoder().decode(bytes) : "";
    const setting = (key: string): string | undefined =>
      new RegExp(`^\\s*${key}\\s*=\\s*"([^"]*)"`, "m").exec(manifest)?.[1];
    const required = setting("loft");
    if (required && isNewer(required))
      return { problem: `Package '${name}' requires loft ${required}, but this is Loft ${LOFT_VERSION}` };
    return `${directory}/${setting("entry") ?? `src/${name}.loft`}`;
  }
}
