import type { SourceFile, Span } from "./source.js";

export interface Label {
  readonly span: Span;
  readonly text: string;
}

export interface DiagnosticDetails {
  /** Written under the offending code. */
  readonly label?: string;
  /** The other end of a conflict. */
  readonly related?: readonly Label[];
  /** The next step to take. */
  readonly hint?: string;
}

export type WarningGroup =
  | "unused"
  | "dead-assignment"
  | "unreachable"
  | "missing-return"
  | "constant-zero"
  | "needless"
  | "missing-method"
  | "missing-argument"
  | "binary-width"
  | "stray-brace"
  | "view-copied"
  | "loop-bound"
  | "may-not-fit"
  | "old-spelling";

export type ErrorCode =
  "syntax" | "name" | "type" | "mutability" | "pattern" | "control" | "module" | "limit" | "unsupported";

export interface Diagnostic extends DiagnosticDetails {
  readonly severity: "error" | "warning";
  readonly code: ErrorCode | WarningGroup;
  /** Holds the short phrase that `@EXPECT_ERROR` and `@EXPECT_WARNING` match. */
  readonly message: string;
  readonly span: Span;
}

/** Collects the diagnostics of a compilation, or of one attempt within it. */
export class Diagnostics {
  readonly #all: Diagnostic[] = [];
  readonly #garbled = new Set<string>();
  /** Where a file uses a form or name that only a later edition has. Each has an error too. */
  readonly laterForms: Label[] = [];
  hasErrors = false;

  /** Notes a line that could not be cut into tokens. */
  markGarbled(file: SourceFile, offset: number): void {
    this.#garbled.add(`${file.path}:${file.lineAt(offset)}`);
  }

  isGarbled(file: SourceFile, offset: number): boolean {
    return this.#garbled.size > 0 && this.#garbled.has(`${file.path}:${file.lineAt(offset)}`);
  }

  error(code: ErrorCode, span: Span, message: string, details?: DiagnosticDetails): void {
    this.hasErrors = true;
    this.#all.push({ severity: "error", code, span, message, ...details });
  }

  warn(code: WarningGroup, span: Span, message: string, details?: DiagnosticDetails): void {
    this.#all.push({ severity: "warning", code, span, message, ...details });
  }

  /** Refuses a form of the 2026 edition that loft-jit does not have. `form` is a noun phrase. */
  unsupported(span: Span, form: string, hint?: string): void {
    this.error("unsupported", span, `loft-jit does not support ${form} yet`, { hint });
  }

  addAll(other: Diagnostics, isWanted?: (diagnostic: Diagnostic) => boolean): void {
    this.hasErrors ||= other.hasErrors;
    this.laterForms.push(...other.laterForms);
    for (const diagnostic of other.#all) if (isWanted?.(diagnostic) ?? true) this.#all.push(diagnostic);
  }

  /** In source order, each once: generic bodies and defaults are checked at every use. */
  sorted(): Diagnostic[] {
    const unique = new Map<string, Diagnostic>();
    for (const diagnostic of this.#all) {
      unique.set(`${diagnostic.span.file.path}:${diagnostic.span.start}:${diagnostic.message}`, diagnostic);
    }
    const inOrder = ({ span: a }: Diagnostic, { span: b }: Diagnostic): number => {
      if (a.file.path === b.file.path) return a.start - b.start;
      return a.file.path < b.file.path ? -1 : 1;
    };
    return [...unique.values()].sort(inOrder);
  }
}
