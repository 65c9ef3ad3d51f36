/** One entry as one line, whatever its text holds. */
import type { Field } from "../telemetry/fields.js";
import type { SpanContext } from "../telemetry/trace-context.js";
import { LEVEL_NAMES, type LogOptions } from "./options.js";

export interface Entry {
  readonly time: number;
  readonly level: number;
  readonly message: string;
  readonly fields?: readonly Field[];
  readonly span?: SpanContext;
}

export interface Origin {
  readonly shown: string;
  readonly line: number;
}

/** All that a reader or a terminal could take for the end of a line, or for a command. */
const UNSAFE = /(?!\t)[\p{Cc}\u2028\u2029]/gu;
const LABELS = LEVEL_NAMES.map((name) => name.toUpperCase());

function escaped(character: string): string {
  if (character === "\n") return "\\n";
  if (character === "\r") return "\\r";
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

export function oneLine(text: string): string {
  return text.replace(UNSAFE, escaped);
}

function textWord(text: string): string {
  return /^[^\s"=]+$/.test(text) ? text : JSON.stringify(text);
}

function textLine({ time, level, message, fields = [], span }: Entry, { shown, line }: Origin): string {
  const pairs = fields.map(([key, , value]) => `${textWord(key)}=${textWord(value)}`);
  if (span) pairs.push(`trace_id=${span.traceId}`, `span_id=${span.spanId}`);
  const stamp = new Date(time).toISOString();
  const head = `${stamp.slice(0, 10)} ${stamp.slice(11, 19)} ${LABELS[level].padEnd(5)}  ${shown}:${line}  ${message}`;
  return pairs.length > 0 ? `${head}  ${pairs.join(" ")}` : head;
}

function jsonLine({ time, level, message, fields = [], span }: Entry, { shown, line }: Origin): string {
  const head = JSON.stringify({
    timestamp: new Date(time).toISOString(),
    level: LABELS[level],
    file: shown,
    line,
    msg: message,
    trace_id: span?.traceId,
    span_id: span?.spanId,
  });
  if (fields.length === 0) return head;
  const values = new Map(fields.map(([key, kind, value]) => [key, kind === "text" ? JSON.stringify(value) : value]));
  const members = [...values].map(([key, value]) => `${JSON.stringify(key)}:${value}`);
  return `${head.slice(0, -1)},"fields":{${members.join(",")}}}`;
}

export function formatLine(format: LogOptions["format"], entry: Entry, origin: Origin): string {
  return `${oneLine((format === "json" ? jsonLine : textLine)(entry, origin))}\n`;
}
