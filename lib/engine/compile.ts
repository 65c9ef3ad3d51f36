import { type FunctionDef, isMethod } from "../check/definitions.js";
import type { FoundLibrary, Libraries } from "../check/modules.js";
import { type CheckedProgram, checkProgram } from "../check/program.js";
import { typeName } from "../check/types.js";
import type { Observer } from "../check/world.js";
import type { Host } from "../host/host.js";
import type { Program } from "../ir/ir.js";
import { lowerProgram } from "../ir/lower.js";
import { decodeSource } from "../syntax/decode.js";
import { type Diagnostic, Diagnostics } from "../syntax/diagnostic.js";
import { DEFAULT_EDITION, type Edition, isEdition } from "../syntax/editions.js";
import { SourceFile, type Span } from "../syntax/source.js";
import type { Coverage } from "./coverage.js";
import { LibrarySearch } from "./libraries.js";
import { type NamedLibraries, withNamed } from "./named-libraries.js";
import type { Phases } from "./phases.js";
import { withTrimmedPrelude } from "./prelude.js";

export interface CompileOptions extends NamedLibraries {
  readonly host: Host;
  /** Further places where `use` looks. */
  readonly libraryDirectories?: readonly string[];
  /** The edition of the program's own package or file, whatever else speaks for another. */
  readonly edition?: Edition;
  readonly coverage?: Coverage;
  readonly phases?: Phases;
}

/** A function of the main file that can be called from outside. */
export interface EntryPoint {
  readonly index: number;
  readonly name: string;
  readonly span: Span;
  /** Types, as Loft spells them. */
  readonly parameters: readonly string[];
  readonly result: string;
}

type PlainFile = readonly [path: string, text: string, edition?: Edition];

function plain({ path, text, edition }: SourceFile): PlainFile {
  return [path, text, edition];
}

/** Every source that went into a program, as plain data: another thread compiles the very same code from it. */
export interface Sources {
  readonly main: PlainFile;
  readonly prelude: PlainFile;
  readonly libraries: readonly { readonly file: PlainFile; readonly identity: string; readonly isBuiltIn: boolean }[];
}

export class Compilation {
  readonly file: SourceFile;
  readonly diagnostics: readonly Diagnostic[];
  readonly hasErrors: boolean;
  readonly entryPoints: readonly EntryPoint[];
  readonly sources: Sources;
  /** The main file says `#cwd`. */
  readonly asksForWorkingDirectory: boolean;
  /** That of the main file. */
  readonly edition: Edition;
  /** One line for stderr, when only the forms in its sources showed the edition of a package. */
  editionNotice?: string;
  /** Nothing spoke for either edition, so a failure may only mean that the other one was meant. */
  isEditionAssumed = false;
  readonly #checked: CheckedProgram;

  constructor(file: SourceFile, libraries: Libraries, diagnostics: Diagnostics, observer?: Observer) {
    const found: Sources["libraries"][number][] = [];
    const prelude = libraries.prelude();
    const recording: Libraries = {
      prelude: () => prelude,
      find(name, user) {
        const library = libraries.find(name, user);
        if ("file" in library) found.push({ ...library, file: plain(library.file) });
        return library;
      },
    };
    this.file = file;
    this.edition = file.edition;
    this.#checked = checkProgram(file, recording, diagnostics, observer);
    this.sources = { main: plain(file), prelude: plain(prelude), libraries: found };
    this.asksForWorkingDirectory = this.#checked.modules.some(
      ({ tree }) => tree.file === file && tree.directives.has("cwd"),
    );
    this.diagnostics = diagnostics.sorted();
    this.hasErrors = diagnostics.hasErrors;
    this.entryPoints = this.#checked.functions.flatMap((def, index) => (isCallable(def) ? [describe(def, index)] : []));
  }

  get files(): SourceFile[] {
    return this.#checked.modules.map(({ tree }) => tree.file);
  }

  /** The IR of these entry points, which become its first functions, and of all that they reach. */
  lower(entries: readonly EntryPoint[]): Program {
    if (this.hasErrors) throw new Error("a program with errors cannot be lowered");
    return lowerProgram(
      this.#checked,
      entries.map(({ index }) => this.#checked.functions[index]),
    );
  }
}

function isCallable(def: FunctionDef): boolean {
  return (
    def.syntax?.body !== undefined &&
    !def.generic &&
    !def.isGenerator &&
    !isMethod(def) &&
    !def.parameters.some(({ byReference }) => byReference)
  );
}

function describe({ name, span, parameters, result }: FunctionDef, index: number): EntryPoint {
  return { index, name, span, parameters: parameters.map(({ type }) => typeName(type)), result: typeName(result) };
}

/** Parses and checks a program. `source` is its text, or the bytes of its file. */
export function compile(path: string, source: string | Uint8Array, options: CompileOptions): Compilation {
  const first = compileWith(true, path, source, options);
  // The hints of errors draw on the whole prelude.
  return first.compilation.hasErrors && first.isTrimmed
    ? compileWith(false, path, source, options).compilation
    : first.compilation;
}

function compileWith(
  mayTrim: boolean,
  path: string,
  source: string | Uint8Array,
  options: CompileOptions,
): { compilation: Compilation; isTrimmed: boolean } {
  const { host, libraryDirectories = [], coverage, phases } = options;
  phases?.enter("parse");
  const diagnostics = new Diagnostics();
  const stated = options.edition ?? host.environment.LOFT_JIT_EDITION;
  const decoded = typeof source === "string" ? new SourceFile(path, source) : decodeSource(path, source, diagnostics);
  const file = decoded.inEdition(isEdition(stated) ? stated : DEFAULT_EDITION);
  const search = withNamed(new LibrarySearch(host, libraryDirectories, diagnostics), options, host.files, diagnostics);
  const libraries: Libraries = {
    prelude: () => search.prelude(),
    find(name, user) {
      const found = search.find(name, user);
      return "file" in found && !found.isBuiltIn ? { ...found, file: found.file.inEdition(user.edition) } : found;
    },
  };
  const trimmed = mayTrim ? withTrimmedPrelude(libraries, file) : undefined;
  const compilation = new Compilation(file, trimmed ?? libraries, diagnostics, {
    parsed: () => phases?.enter("check"),
    statement: coverage && ((span) => coverage.statement(host.files.canonical(span.file.path), span)),
  });
  compilation.isEditionAssumed = stated === undefined;
  phases?.enter(undefined);
  return { compilation, isTrimmed: trimmed !== undefined };
}

export function recompile({ main, prelude, libraries }: Sources): Compilation {
  const remaining = [...libraries];
  const replay: Libraries = {
    prelude: () => new SourceFile(...prelude),
    find(): FoundLibrary {
      const next = remaining.shift() as Sources["libraries"][number];
      return { ...next, file: new SourceFile(...next.file) };
    },
  };
  return new Compilation(new SourceFile(...main), replay, new Diagnostics());
}
