import { createRequire } from "node:module";
import {
  type Diagnostic,
  type Host,
  plainDiagnostic,
  plainFailure,
  QUIET_WARNINGS,
  type RuntimeFailure,
  renderFailure,
  renderReport,
} from "../../lib/engine/entries/tools.js";
import type { CompilerOptions } from "../options/compiler-flags.js";

const DEFAULT_ERROR_LIMIT = 50;
const JSON_VERSION = 1;

/** Loaded late, since it brings all of Node's streams and sockets with it. */
function isatty(descriptor: number): boolean {
  return (createRequire(import.meta.url)("node:tty") as typeof import("node:tty")).isatty(descriptor);
}

/** Writes errors and warnings to stderr, in the format that the options ask for. */
export class Reporter {
  readonly #host: Host;
  readonly #options: CompilerOptions;

  constructor(host: Host, options: CompilerOptions) {
    this.#host = host;
    this.#options = options;
  }

  get usesColour(): boolean {
    const { NO_COLOR, TERM } = this.#host.environment;
    return this.#options.diagnosticFormat !== "noColor" && !NO_COLOR && TERM !== "dumb" && isatty(2);
  }

  /** Warnings are held back while there are errors, which often cause them. */
  diagnostics(diagnostics: readonly Diagnostic[]): void {
    const { hiddenWarnings = QUIET_WARNINGS, errorLimit = DEFAULT_ERROR_LIMIT } = this.#options;
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    const shown =
      errors.length > 0
        ? errors.slice(0, errorLimit || undefined)
        : diagnostics.filter(({ code }) => !hiddenWarnings.includes(code));
    if (shown.length === 0 || this.#wroteJson(() => shown.map(plainDiagnostic))) return;
    const cut = errors.length > shown.length ? `, of which the first ${shown.length} are shown` : "";
    const count = errors.length > 1 ? [`${errors.length} errors${cut}\n`] : [];
    const { usesColour } = this;
    this.#host.writeError([...shown.map((diagnostic) => renderReport(diagnostic, usesColour)), ...count].join("\n"));
  }

  failure(failure: RuntimeFailure): void {
    const record = (): object[] => {
      const plain = plainFailure(failure);
      const { function: _name, ...place } = plain.stack[0] ?? {};
      return [{ severity: "error", code: "runtime", ...place, ...plain }];
    };
    if (!this.#wroteJson(record)) this.#host.writeError(renderFailure(failure, this.usesColour));
  }

  /** A message that belongs to no place in the source. */
  note(severity: Diagnostic["severity"] | "note", code: "usage" | "profile" | "edition", message: string): void {
    const rendered = `${severity}: ${message}\n`;
    if (!this.#wroteJson(() => [{ severity, code, message, rendered }])) this.#host.writeError(rendered);
  }

  phases(milliseconds: Readonly<Record<string, number>>): void {
    if (this.#wroteJson(() => [{ severity: "note", code: "phases", milliseconds }])) return;
    const total = Object.values(milliseconds).reduce((sum, time) => sum + time);
    for (const [name, time] of Object.entries({ ...milliseconds, total }))
      this.#host.writeError(`[time] ${name.padEnd(5)} ${time.toFixed(1).padStart(9)} ms\n`);
  }

  figures(code: "stats" | "measurement", figures: object, rendered: string): void {
    if (!this.#wroteJson(() => [{ severity: "note", code, ...figures }])) this.#host.writeError(rendered);
  }

  #wroteJson(records: () => readonly object[]): boolean {
    if (this.#options.diagnosticFormat !== "json") return false;
    for (const record of records()) this.#host.writeError(`${JSON.stringify({ version: JSON_VERSION, ...record })}\n`);
    return true;
  }
}
