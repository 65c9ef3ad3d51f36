import {
  type Compilation,
  type CompileOptions,
  compile,
  type Diagnostic,
  EDITIONS,
  type Edition,
  encodeText,
  type Host,
  recompile,
  type StartOptions,
  sourceText,
} from "../../lib/engine/entries/tools.js";
import type { FileKind } from "../files/kinds.js";
import type { OutputFile } from "../files/output-file.js";
import type { Options } from "../options/command.js";
import { oneOf, UsageError } from "../options/flag.js";
import { Reporter } from "./reporter.js";

/** What is measured or learned over all the files of one command travels with its hosts. */
export type MeasuringHost = Host & Pick<CompileOptions, "coverage" | "phases" | "surveys">;
export type HostMaker = (directory?: string) => MeasuringHost;

function whyUnreadable(kind: string | undefined): string {
  if (kind === undefined) return "no such file";
  return kind === "directory" ? "it is a directory" : "permission denied";
}

/** The host and options that one file is compiled and run with. */
export class Session {
  readonly host: MeasuringHost;
  /** Paths on the command line start where the user is, even with `--project`. */
  readonly startHost: Host;
  readonly reporter: Reporter;
  readonly #options: Options;

  constructor(options: Options, makeHost: HostMaker) {
    const { project } = options;
    this.#options = options;
    this.startHost = makeHost();
    if (project !== undefined && this.startHost.files.describe(project)?.kind !== "directory")
      throw new UsageError(`--project: '${project}' is not a directory`);
    this.host = project === undefined ? this.startHost : makeHost(this.startHost.files.absolute(project));
    this.reporter = new Reporter(this.host, options);
  }

  get usesColour(): boolean {
    return this.reporter.usesColour;
  }

  get machineOptions(): StartOptions {
    const { settings, tracesJit, skippedPasses = [] } = this.#options;
    const { host } = this;
    return {
      ...settings,
      disabledPasses: [...skippedPasses, ...(settings.disabledPasses ?? [])],
      host,
      natives: host.coverage?.natives,
      phases: host.phases,
      trace: tracesJit ? (line) => host.writeError(`[jit] ${line}\n`) : undefined,
    };
  }

  print(text: string): void {
    this.host.write(encodeText(text));
  }

  load(path: string): [shown: string, Uint8Array] {
    const { files } = this.startHost;
    const isElsewhere = this.host !== this.startHost && files.describe(path) !== undefined;
    const shown = isElsewhere ? files.absolute(path) : path;
    const kind = this.host.files.describe(shown)?.kind;
    const bytes = kind === "file" ? this.host.files.read(shown) : undefined;
    if (!bytes) throw new UsageError(`cannot read '${path}': ${whyUnreadable(kind)}`);
    return [shown, bytes];
  }

  read(path: string): string {
    return sourceText(this.load(path)[1]);
  }

  /** Refuses a file that must not be replaced, so ask before the work starts. */
  async outputFile(path: string, kind: FileKind): Promise<OutputFile> {
    const { OutputFile } = await import("../files/output-file.js");
    return new OutputFile(path, kind, this.startHost.files.absolute("."));
  }

  /** The edition that the user has chosen for this command, if any. */
  get edition(): Edition | undefined {
    const stated = this.host.environment.LOFT_JIT_EDITION;
    return this.#options.edition ?? (stated ? oneOf("LOFT_JIT_EDITION", EDITIONS, stated) : undefined);
  }

  get compileOptions(): CompileOptions {
    const { host, edition } = this;
    const { project, packages } = this.#options;
    const given = this.#options.libraryDirectories.map((directory) => this.startHost.files.absolute(directory));
    const libraryDirectories = project ? [...given, "lib"] : given;
    const { coverage, phases, surveys } = host;
    return { host, edition, libraryDirectories, packages, coverage, phases, surveys };
  }

  compile(path: string): Compilation {
    const { sources } = this.#options;
    return sources ? recompile(sources) : compile(...this.load(path), this.compileOptions);
  }

  report(diagnostics: readonly Diagnostic[]): void {
    this.reporter.diagnostics(diagnostics);
  }
}
