import { relative } from "node:path";
import { renderReport, type Span } from "../../lib/reports.js";

interface Details {
  readonly span?: Span;
  readonly hint?: string;
  readonly related?: readonly { readonly span: Span; readonly text: string }[];
}

/** Something in a project that its user can put right. */
export class Problem extends Error {
  readonly details: Details;

  constructor(message: string, details: Details = {}) {
    super(message);
    this.details = details;
  }

  /** In the form of `--diagnostic-format=json`. */
  toJSON(): object {
    const { span, hint } = this.details;
    const place = span && { file: span.file.path, ...span.file.locate(span.start) };
    return {
      version: 1,
      severity: "error",
      code: "project",
      message: this.message,
      ...place,
      hint,
      rendered: this.render(),
    };
  }

  render(): string {
    const { message } = this;
    const { span, hint } = this.details;
    if (span) return renderReport({ ...this.details, severity: "error", message, span }, false);
    return `error: ${message}\n${hint ? `hint: ${hint}\n` : ""}`;
  }
}

/** A path as the user would type it. */
export function shown(path: string): string {
  return relative(".", path) || ".";
}

/** Progress goes to stderr, since stdout is the program's. */
export function announce(line: string): void {
  process.stderr.write(`${line}\n`);
}
