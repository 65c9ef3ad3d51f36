/** From a path as a program writes it to one that the host takes. One setting decides for the whole program. */
import { decodeText, NULL_TEXT } from "../../runtime/text.js";
import type { Runtime } from "./runtime.js";

export function directoryOf(path: string): string {
  return path.replace(/(?<=.)[/\\][^/\\]*$/, "");
}

/** The directory that the program stands in. Like the next, it is absolute. */
export function programDirectory({ host, script, settings }: Runtime): string {
  const moved = settings.pathsStartAt && settings.programDirectory;
  return moved || host.files.absolute(`${script}/..`);
}

export function baseDirectory(runtime: Runtime): string {
  return runtime.settings.pathsStartAt === "program" ? programDirectory(runtime) : runtime.host.files.absolute(".");
}

function rootOf({ host }: Runtime, path: string): string {
  return (host.files.separator === "/" ? /^\// : /^([A-Za-z]:)?\//).exec(path)?.[0] ?? "";
}

/** Puts the program's base before a relative path, and refuses none. */
export function pathFromBase(runtime: Runtime, written: string): string {
  if (!runtime.settings.pathsStartAt) return written;
  const path = written.replaceAll("\\", "/");
  return path === "" || rootOf(runtime, path) ? path : `${baseDirectory(runtime)}/${path}`;
}

export function climbsOut(path: string): boolean {
  let depth = 0;
  for (const part of path.split(/[/\\]/)) {
    if (part === "..") depth--;
    else if (part !== "." && part !== "") depth++;
    if (depth < 0) return true;
  }
  return false;
}

/** What Windows cannot hold: certain characters, a dot or space at the end, and the names of its devices. */
const UNPORTABLE = /[<>:"|?*]|[^ -\uffff]|[. ]$|^(con|prn|aux|nul|com[1-9]|lpt[1-9])(\.|$)/i;

/** A server may be asked for any number of names, so what is known of them is dropped after so many. */
const REMEMBERED_PATHS = 100_000;

/** Lets through the paths that mean the same on every system. */
class PortablePaths {
  readonly #runtime: Runtime;
  /** By directory and lower-case name, how that name was last seen spelled. It saves listing a directory each time. */
  readonly #spellings = new Map<string, Map<string, string>>();
  readonly #reported = new Set<string>();
  /** A binary file is read a few bytes at a time. */
  #latest: readonly [written: string, path: string] | undefined;
  #count = 0;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  resolve(written: string): string | undefined {
    if (this.#latest?.[0] === written) return this.#latest[1];
    if (++this.#count % REMEMBERED_PATHS === 0) for (const known of [this.#spellings, this.#reported]) known.clear();
    const problem = this.#problemWith(written.replaceAll("\\", "/"));
    if (!problem) {
      this.#latest = [written, pathFromBase(this.#runtime, written)];
      return this.#latest[1];
    }
    const text = `warning: the path '${written}' counts as missing: ${problem}\n`;
    if (!this.#reported.has(written)) this.#runtime.host.writeError(text);
    this.#reported.add(written);
    return undefined;
  }

  #problemWith(path: string): string | undefined {
    const root = rootOf(this.#runtime, path);
    let directory = root || baseDirectory(this.#runtime);
    for (const name of path.slice(root.length).split("/")) {
      if (!/^\.{0,2}$/.test(name)) {
        if (UNPORTABLE.test(name)) return `not every system can hold the name '${name}'`;
        const twin = this.#twinOf(directory, name);
        if (twin) return `'${name}' differs from the existing '${twin}' only in case`;
      }
      directory += `/${name}`;
    }
    return undefined;
  }

  /** The entry that some systems would take for `name`, if there is none of that very name. */
  #twinOf(directory: string, name: string): string | undefined {
    const { files } = this.#runtime.host;
    const [key, folded] = [files.absolute(directory), name.toLowerCase()];
    const known = this.#spellings.get(key) ?? new Map(files.list(key).map((each) => [each.toLowerCase(), each]));
    this.#spellings.set(key, known);
    if ((known.get(folded) ?? name) !== name) {
      const alike = files.list(key).filter((each) => each.toLowerCase() === folded);
      if (alike.length > 0 && !alike.includes(name)) return alike[0];
    }
    known.set(folded, name);
    return undefined;
  }
}

function newPortablePaths(runtime: Runtime): PortablePaths {
  return new PortablePaths(runtime);
}

/** The path for `host.files` of the Loft text `text`; undefined when such a file cannot exist for the program. */
export function hostPath(runtime: Runtime, text: string): string | undefined {
  if (!runtime.settings.pathsStartAt) return climbsOut(text) ? undefined : decodeText(text);
  return text === "" || text === NULL_TEXT ? undefined : runtime.state(newPortablePaths).resolve(decodeText(text));
}
