/** The key-value pairs of log lines, spans and measurements. */
import { formatterFor } from "../../runtime/format.js";
import type { Layout } from "../../runtime/layout.js";
import { decodeText, NULL_TEXT } from "../../runtime/text.js";
import type { Vector } from "../../runtime/vector.js";
import type { Native } from "../common/native.js";

/** In the order of `FieldKind`, whose tags start at 1. */
const KINDS = ["text", "number", "boolean", "null"] as const;
const PLAIN_FORMAT = { style: "", fill: " ", align: "", plus: false, zero: false, alternate: false } as const;

/** The value stays as Loft printed it, so that no digit of a wide integer is lost. */
export type Field = readonly [key: string, kind: (typeof KINDS)[number], value: string];

export function readText(text: string): string {
  return text === NULL_TEXT ? "null" : decodeText(text);
}

export function fieldReader({ element }: Layout): (fields: Vector) => Field[] {
  const [key, kind, value] = element.shape.slots.map(({ property }) => property);
  return (fields) =>
    fields.records().map((field) => {
      const text = readText(field[value] as string);
      const claimed = KINDS[(field[kind] as number) - 1] ?? "text";
      // A program can build a Field by hand, and its value must not break a JSON line.
      const form = claimed === "number" ? /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/ : /^(true|false|null)$/;
      return [readText(field[key] as string), form.test(text) ? claimed : "text", text];
    });
}

function fieldKindOf({ shape: { kind } }: Layout): (typeof KINDS)[number] {
  if (kind === "integer" || kind === "float" || kind === "single") return "number";
  return kind === "boolean" ? "boolean" : "text";
}

export const makeField: Native = ({ parameters: [, layout], result }) => {
  const format = formatterFor(layout, PLAIN_FORMAT);
  const { kind } = layout.shape;
  const own = fieldKindOf(layout);
  return (key: string, value: unknown) => {
    const text = format(value, 0, -1);
    const isNull = kind === "text" ? value === NULL_TEXT : text === "null";
    return new result.Record(key, KINDS.indexOf(isNull ? "null" : own) + 1, isNull ? "null" : text);
  };
};
