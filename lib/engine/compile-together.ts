/** Compiles main files that have the same libraries, and checks those only once. */

import { type Refusal, SharedLibraries } from "../check/shared-libraries.js";
import { sourceFileOf } from "../syntax/decode.js";
import { Diagnostics } from "../syntax/diagnostic.js";
import type { Edition } from "../syntax/editions.js";
import type { SourceFile } from "../syntax/source.js";
import type { CompileOptions, MainFile } from "./attempts.js";
import { Compilation } from "./compilation.js";
import { compile } from "./compile.js";
import { DECLARED } from "./declarations.js";
import { type EditionChoice, editionBeforeCompiling } from "./edition-choice.js";
import { LibraryReader } from "./libraries.js";
import { parentOf } from "./packages/paths.js";
import { Problem } from "./packages/problem.js";
import { scriptLockOf } from "./packages/upstream-lock.js";

const USE_LINE = /^[ \t]*(?:pub[ \t]+)?use[ \t]+(?:self::)?(\w+)/gm;

/** By its lines alone, without parsing it. */
export function namesUsedBy({ text }: Pick<SourceFile, "text">): string[] {
  return Array.from(text.matchAll(USE_LINE), ([, name]) => name);
}

function read({ path, source }: MainFile, edition: Edition, diagnostics: Diagnostics): SourceFile {
  const file = sourceFileOf(path, source, diagnostics);
  return file.inEdition(edition);
}

function librariesOf(first: MainFile, edition: Edition, options: CompileOptions): SharedLibraries | undefined {
  const diagnostics = new Diagnostics();
  const file = read(first, edition, diagnostics);
  if (namesUsedBy(file).length === 0) return undefined;
  const reader = new LibraryReader(options, first.path, edition);
  for (;;) {
    const shared = SharedLibraries.of(file, reader.libraries(diagnostics), DECLARED);
    if (!reader.learnFrom([])) return diagnostics.hasErrors ? undefined : shared;
  }
}

class Batch {
  readonly compilations = new Map<MainFile, Compilation>();
  readonly #shared: SharedLibraries;
  readonly #choice: EditionChoice;
  readonly #options: CompileOptions;
  readonly #directory: string;
  readonly #libraryPaths: ReadonlySet<string>;

  constructor(shared: SharedLibraries, first: MainFile, choice: EditionChoice, options: CompileOptions) {
    const { files } = options.host;
    this.#shared = shared;
    this.#choice = choice;
    this.#options = options;
    this.#directory = parentOf(files.absolute(first.path));
    this.#libraryPaths = new Set(shared.files.map(({ path }) => files.canonical(path)));
  }

  add(main: MainFile): Refusal | undefined {
    const options = this.#options;
    const { files } = options.host;
    const { edition } = this.#choice;
    // The main file's directory decides versions and where libraries are found; so does a lock file of its own.
    const isElsewhere =
      parentOf(files.absolute(main.path)) !== this.#directory || files.describe(scriptLockOf(main.path));
    if (isElsewhere || this.#libraryPaths.has(files.canonical(main.path))) return "unfit";
    const diagnostics = new Diagnostics();
    const file = read(main, edition, diagnostics);
    if (!this.#shared.areReachedFrom(namesUsedBy(file))) return "unfit";
    const libraries = new LibraryReader(options, main.path, edition).libraries(diagnostics);
    const checked = this.#shared.check(file, libraries, diagnostics);
    if (typeof checked === "string") return checked;
    const compilation = new Compilation(
      file,
      checked,
      diagnostics,
      () => compile(main.path, main.source, options).sources,
    );
    this.compilations.set(main, Object.assign(compilation, this.#choice.notes));
    return undefined;
  }
}

/** Each file that has been dealt with, and its compilation unless it has to be compiled alone. */
export type CompiledTogether = Map<MainFile, Compilation | undefined>;

function compileBatch(mains: readonly MainFile[], options: CompileOptions): CompiledTogether {
  const [first] = mains;
  const choice = editionBeforeCompiling(first, options);
  const shared = librariesOf(first, choice.edition, options);
  if (!shared) {
    const usesOf = (main: MainFile): string => namesUsedBy(read(main, choice.edition, new Diagnostics())).join();
    const faulty = usesOf(first);
    return new Map(mains.filter((main) => usesOf(main) === faulty).map((main) => [main, undefined]));
  }
  const batch = new Batch(shared, first, choice, options);
  const { compilations } = batch;
  for (const main of mains) {
    const refusal = batch.add(main);
    if (refusal === undefined || refusal === "unfit") continue;
    const mustRedo = refusal === "spoiling" && compilations.size > 0;
    return new Map([...(mustRedo ? compileBatch([...compilations.keys()], options) : compilations), [main, undefined]]);
  }
  return compilations;
}

/**
 * Compiles those of `mains` that are free of errors and can share the libraries of the first. Each means what it does when
 * compiled alone, and `Compilation.lowerTogether` makes one program of them. Those that are left out may go with others.
 */
export function compileTogether(mains: readonly MainFile[], options: CompileOptions): CompiledTogether {
  // Coverage counts the statements of the libraries for each file anew.
  if (options.coverage) return new Map(mains.map((main) => [main, undefined]));
  if (options.host.files.describe(scriptLockOf(mains[0].path))) return new Map();
  options.phases?.enter("check");
  try {
    return compileBatch(mains, options);
  } catch (error) {
    if (error instanceof Problem) return new Map();
    throw error;
  } finally {
    options.phases?.enter(undefined);
  }
}
