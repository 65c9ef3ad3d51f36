/** The types of the embedding API. This file imports nothing, since its declarations ship with the package. */

/** A Loft value in JavaScript. An integer past 2^53 is a bigint; a struct-enum names its variant in `$variant`. */
export type LoftValue =
  null | boolean | number | bigint | string | readonly LoftValue[] | { readonly [field: string]: LoftValue };

/** Lines and columns count from 1, columns in characters. The end is just past the last character. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

export interface LoftDiagnostic extends Location {
  readonly severity: "error" | "warning";
  /** The kind of an error, or the group of a warning. */
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
  /** The other ends of a conflict. */
  readonly related: readonly (Location & { readonly message: string })[];
  /** As the command line shows it, without colour. */
  readonly rendered: string;
}

/** Why a running program stopped. */
export interface LoftFailure {
  readonly message: string;
  readonly hint?: string;
  /** The Loft calls, innermost first. */
  readonly stack: readonly (Location & { readonly function: string })[];
  readonly rendered: string;
}

export type LoftEdition = "0.8.4" | "2026";

export interface SourceOptions {
  /** The edition of Loft that the source is written in. Default: chosen as on the command line. */
  readonly edition?: LoftEdition;
  /** Groups of warnings to report although they are off by default. */
  readonly warnOn?: readonly string[];
  /** The name of the source in messages, and the place from which `use` searches. Default: `main.loft`. */
  readonly path?: string;
  /** Source text by library name; `use` looks here first. */
  readonly libraries?: Readonly<Record<string, string>>;
  /** Further directories where `use` looks. */
  readonly libraryDirectories?: readonly string[];
  /** The program's working directory. Default: that of the process. */
  readonly directory?: string;
  /** The program's environment variables. Default: those of the process. */
  readonly environment?: Readonly<Record<string, string | undefined>>;
}

/** Its parameters are those of the Loft declaration, so annotate them with the types that you declared there. */
export type NativeFunction = (...args: never[]) => unknown;

export interface LoadOptions {
  readonly tier?: "auto" | "interp" | "jit" | "quick";
  readonly overflow?: "throwing" | "wrapping" | "saturating";
  /** What `arguments()` and `main(args)` get. */
  readonly args?: readonly string[];
  /** The bodies of functions that the program declares without one, by their name or `#native` symbol. */
  readonly natives?: Readonly<Record<string, NativeFunction>>;
  /** Receives the output as it is printed, which is then not collected. */
  readonly onOutput?: (text: string) => void;
  /** The same for what the command line would write to stderr. */
  readonly onErrorOutput?: (text: string) => void;
}

export interface RunResult {
  readonly output: string;
  readonly errorOutput: string;
  /** What the command line would exit with. */
  readonly exitCode: number;
  readonly failure?: LoftFailure;
}

export interface LoftFunction {
  readonly name: string;
  /** Types, as Loft spells them. */
  readonly parameters: readonly string[];
  readonly result: string;
}

/** A program with state of its own, whose functions can be called many times. */
export interface LoftInstance {
  /** Gives undefined if the function returns nothing. Throws a `LoftError` if it fails, a `TypeError` for bad arguments. */
  call(name: string, ...args: LoftValue[]): LoftValue | undefined;
  /** What has been printed since the last time that this was called. */
  takeOutput(): string;
  /** Flushes logs and closes files. */
  close(): void;
}

export interface LoftProgram {
  /** False if there are errors; `run`, `load` and `dump` then reject with a `LoftError`. */
  readonly ok: boolean;
  /** The edition that the source was read in. */
  readonly edition: LoftEdition;
  /** If no edition was stated and the source itself decided, a line that says where. */
  readonly editionNotice: string | undefined;
  readonly diagnostics: readonly LoftDiagnostic[];
  /** What `call` accepts. */
  readonly functions: readonly LoftFunction[];
  /** Runs `main` from a fresh state. A failure is part of the result. */
  run(options?: LoadOptions): Promise<RunResult>;
  load(options?: LoadOptions): Promise<LoftInstance>;
  dump(form: "ir" | "js" | "layout" | "quick"): Promise<string>;
}

/** The program has compile errors, or a call failed. */
export class LoftError extends Error {
  override readonly name: string = "LoftError";
  readonly diagnostics: readonly LoftDiagnostic[];
  readonly failure: LoftFailure | undefined;

  constructor(diagnostics: readonly LoftDiagnostic[], failure?: LoftFailure) {
    super((failure?.rendered ?? diagnostics.map(({ rendered }) => rendered).join("\n")).trimEnd());
    this.diagnostics = diagnostics;
    this.failure = failure;
  }
}
