/** Diagnostics and failures as data that holds no source file. */
import type { Diagnostic } from "../../syntax/diagnostic.js";
import { renderReport } from "../../syntax/render.js";
import type { Span } from "../../syntax/source.js";
import { type RuntimeFailure, renderFailure } from "../failures.js";
import type { Location, LoftDiagnostic, LoftFailure } from "./types.js";

function locationOf({ file, start, end }: Span): Location {
  const last = file.locate(end);
  return { file: file.path, ...file.locate(start), endLine: last.line, endColumn: last.column };
}

export function plainDiagnostic(diagnostic: Diagnostic): LoftDiagnostic {
  const { severity, code, message, span, hint, related = [] } = diagnostic;
  return {
    severity,
    code,
    message,
    ...locationOf(span),
    ...(hint && { hint }),
    related: related.map((other) => ({ message: other.text, ...locationOf(other.span) })),
    rendered: renderReport(diagnostic, false),
  };
}

export function plainFailure(failure: RuntimeFailure): LoftFailure {
  const { message, hint, frames } = failure;
  return {
    message,
    ...(hint && { hint }),
    stack: frames.map(({ functionName, span }) => ({ function: functionName, ...locationOf(span) })),
    rendered: renderFailure(failure, false),
  };
}
