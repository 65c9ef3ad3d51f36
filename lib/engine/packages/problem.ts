import { renderReport } from "../../syntax/render.js";
import type { Span } from "../../syntax/source.js";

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
