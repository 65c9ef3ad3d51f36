import { isatty } from "node:tty";
import {
  type Compilation,
  compile,
  type Diagnostic,
  encodeText,
  type Host,
  type MachineOptions,
  renderReport,
  sourceText,
} from "../../lib/index.js";
import type { Options } from "./command.js";
import { UsageError } from "./flag.js";

const MAX_SHOWN_ERRORS = 50;

export type HostMaker = (directory?: string) => Host;

/** The host and options that one file is compiled and run with. */
export class Session {
  readonly host: Host;
  readonly #options: Options;
  readonly #startHost: Host;

  constructor(options: Options, makeHost: HostMaker) {
    const { project } = options;
    this.#options = options;
    this.#startHost = makeHost();
    if (project !== undefined && this.#startHost.files.describe(project)?.kind !== "directory")
      throw new UsageError(`--project: '${project}' is not a directory`);
    this.host = project === undefined ? this.#startHost : makeHost(this.#startHost.files.absolute(project));
  }

  get usesColour(): boolean {
    const { NO_COLOR, TERM } = this.host.environment;
    return !NO_COLOR && TERM !== "dumb" && isatty(2);
  }

  get machineOptions(): MachineOptions {
    const { settings, tracesJit, showsStats } = this.#options;
    return {
      ...settings,
      measures: showsStats,
      host: this.host,
      trace: tracesJit ? (line) => this.host.writeError(`[jit] ${line}\n`) : undefined,
    };
  }

  print(text: string): void {
    this.host.write(encodeText(text));
  }

  /** Paths on the command line start where the user is, even with `--project`. */
  #load(path: string): [shown: string, Uint8Array] {
    const { files } = this.#startHost;
    const isElsewhere = this.host !== this.#startHost && files.describe(path) !== undefined;
    const shown = isElsewhere ? files.absolute(path) : path;
    const kind = this.host.files.describe(shown)?.kind;
    const bytes = kind === "file" ? this.host.files.read(shown) : undefined;
    if (!bytes)
      throw new UsageError(
        `cannot read '${path}': ${kind === "directory" ? "it is a directory" : kind ? "permission denied" : "no such file"}`,
      );
    return [shown, bytes];
  }

  read(path: string): string {
    return sourceText(this.#load(path)[1]);
  }

  compile(path: string): Compilation {
    const { files } = this.#startHost;
    const libraryDirectories = this.#options.libraryDirectories.map((directory) => files.absolute(directory));
    return compile(...this.#load(path), {
      host: this.host,
      libraryDirectories: this.#options.project ? [...libraryDirectories, "lib"] : libraryDirectories,
    });
  }

  /** Warnings are held back while there are errors, which often cause them. */
  report(diagnostics: readonly Diagnostic[]): void {
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    const shown =
      errors.length > 0 ? errors.slice(0, MAX_SHOWN_ERRORS) : this.#options.hidesWarnings ? [] : diagnostics;
    if (shown.length === 0) return;
    const count =
      errors.length > 1
        ? [
            `${errors.length} errors${errors.length > shown.length ? `, of which the first ${shown.length} are shown` : ""}\n`,
          ]
        : [];
    const { usesColour } = this;
    this.host.writeError([...shown.map((diagnostic) => renderReport(diagnostic, usesColour)), ...count].join("\n"));
  }
}
