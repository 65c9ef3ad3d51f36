import type { Diagnostic, DiagnosticDetails } from "./diagnostic.js";
import type { Span } from "./source.js";

const COLOURS = { error: "1;31", warning: "1;33", frame: "1;34", strong: "1" } as const;
type Colour = keyof typeof COLOURS;
type Paint = (colour: Colour, text: string) => string;

/** A longer line is cut to a window around the span. */
const MAX_EXCERPT = 160;

export type Report = DiagnosticDetails & Pick<Diagnostic, "severity" | "message" | "span">;

export function describeLocation(span: Span): string {
  const { line, column } = span.file.locate(span.start);
  return `${span.file.path}:${line}:${column}`;
}

/** The one renderer of compile errors, warnings and run-time failures. */
export function renderReport(report: Report, useColour: boolean): string {
  const paint: Paint = (colour, text) => (useColour ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text);
  const related = report.related ?? [];
  const lineNumbers = [report, ...related].map(({ span }) => span.file.lineAt(span.start));
  const gutter = " ".repeat(String(Math.max(...lineNumbers)).length);
  const lines = [
    paint(report.severity, report.severity) + paint("strong", `: ${report.message}`),
    `${gutter}${paint("frame", "-->")} ${describeLocation(report.span)}`,
    ...excerpt(report.span, report.label, report.severity, gutter, paint),
  ];
  for (const { span, text } of related) {
    if (span.file !== report.span.file) lines.push(`${gutter}${paint("frame", ":::")} ${describeLocation(span)}`);
    lines.push(...excerpt(span, text, "frame", gutter, paint));
  }
  if (report.hint) lines.push(`${gutter} ${paint("frame", "=")} ${paint("strong", "hint")}: ${report.hint}`);
  return `${lines.join("\n")}\n`;
}

function excerpt(span: Span, label: string | undefined, colour: Colour, gutter: string, paint: Paint): string[] {
  const { line, column } = span.file.locate(span.start);
  const characters = [...span.file.lineText(line)];
  const from = characters.length > MAX_EXCERPT ? Math.max(0, column - 1 - MAX_EXCERPT / 2) : 0;
  const shown = characters.slice(from, from + MAX_EXCERPT).map(printable);
  const length = [...span.file.text.slice(span.start, Math.min(span.end, span.start + MAX_EXCERPT))].length;
  const before = shown.slice(0, column - 1 - from).join("");
  const marked = shown.slice(column - 1 - from, column - 1 - from + length).join("");
  const marker = (colour === "frame" ? "-" : "^").repeat(Math.max(1, columnsOf(marked)));
  const bar = paint("frame", "|");
  return [
    `${gutter} ${bar}`,
    `${paint("frame", String(line).padStart(gutter.length))} ${bar} ${shown.join("")}`,
    `${gutter} ${bar} ${" ".repeat(columnsOf(before))}${paint(colour, label ? `${marker} ${label}` : marker)}`,
  ];
}

function printable(character: string): string {
  if (character === "\t") return "    ";
  return character < " " || character === "\x7f" ? "\uFFFD" : character;
}

/** Terminal columns, counting East Asian characters and emoji as two. */
function columnsOf(text: string): number {
  const wide = text.match(/[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uff00-\uff60\u{1f300}-\u{1faff}]/gu);
  return [...text].length + (wide?.length ?? 0);
}
