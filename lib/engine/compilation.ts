import { analyseProgram } from "../analysis/program.js";
import type { Libraries } from "../check/modules/modules.js";
import type { Observer } from "../check/modules/world.js";
import { type CheckedProgram, checkProgram } from "../check/program.js";
import { type FunctionDef, isMethod } from "../check/types/definitions.js";
import { typeName } from "../check/types/types.js";
import type { Program } from "../ir/ir.js";
import { lowerProgram } from "../lower/program.js";
import type { Diagnostic, Diagnostics, Label } from "../syntax/diagnostic.js";
import type { Edition } from "../syntax/editions.js";
import type { SourceFile, Span } from "../syntax/source.js";
import { DECLARED } from "./declarations.js";
import { Recording, type Sources } from "./sources.js";

/** A function of the main file that can be called from outside. */
export interface EntryPoint {
  readonly index: number;
  readonly name: string;
  readonly span: Span;
  /** Types, as Loft spells them. */
  readonly parameters: readonly string[];
  readonly result: string;
}

export interface ProgramPart {
  readonly compilation: Compilation;
  readonly entries: readonly EntryPoint[];
}

export class Compilation {
  readonly file: SourceFile;
  readonly diagnostics: readonly Diagnostic[];
  readonly hasErrors: boolean;
  /** Where a file uses a form that only a later edition has. */
  readonly laterForms: readonly Label[];
  readonly entryPoints: readonly EntryPoint[];
  /** The main file says `#cwd`. */
  readonly asksForWorkingDirectory: boolean;
  /** That of the main file. */
  readonly edition: Edition;
  /** One line for stderr, when only the forms in its sources showed the edition of a package. */
  editionNotice?: string;
  /** Nothing spoke for either edition, so a failure may only mean that the other one was meant. */
  isEditionAssumed = false;
  readonly #checked: CheckedProgram;
  readonly #sources: () => Sources;

  static of(file: SourceFile, libraries: Libraries, diagnostics: Diagnostics, observer?: Observer): Compilation {
    const recording = new Recording(libraries);
    const checked = checkProgram(file, recording, DECLARED, diagnostics, observer);
    const sources = recording.sourcesOf(file);
    return new Compilation(file, checked, diagnostics, () => sources);
  }

  constructor(file: SourceFile, checked: CheckedProgram, diagnostics: Diagnostics, sources: () => Sources) {
    this.file = file;
    this.edition = file.edition;
    this.#checked = checked;
    this.#sources = sources;
    this.asksForWorkingDirectory = this.#checked.modules.some(
      ({ tree }) => tree.file === file && tree.directives.has("cwd"),
    );
    this.diagnostics = diagnostics.sorted();
    this.hasErrors = diagnostics.hasErrors;
    this.laterForms = diagnostics.laterForms;
    this.entryPoints = this.#checked.functions.flatMap((def, index) => (isCallable(def) ? [describe(def, index)] : []));
  }

  get files(): SourceFile[] {
    return this.#checked.modules.map(({ tree }) => tree.file);
  }

  get sources(): Sources {
    return this.#sources();
  }

  /** The IR of these entry points, which become its first functions, and of all that they reach. */
  lower(entries: readonly EntryPoint[]): Program {
    return Compilation.lowerTogether([{ compilation: this, entries }]);
  }

  /** The same for several compilations that `compileTogether` made at once. */
  static lowerTogether(parts: readonly ProgramPart[]): Program {
    if (parts.some(({ compilation }) => compilation.hasErrors))
      throw new Error("a program with errors cannot be lowered");
    const program = lowerProgram(
      parts[0].compilation.#checked,
      parts.flatMap(({ compilation, entries }) => entries.map(({ index }) => compilation.#checked.functions[index])),
    );
    analyseProgram(program, DECLARED);
    return program;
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
