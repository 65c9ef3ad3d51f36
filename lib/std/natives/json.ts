import { Decoder, PARSED, type Parsed } from "../../runtime/decode.js";
import { floatToText } from "../../runtime/float.js";
import { type JsonBuilder, JsonError, lineAndColumn, quoteJson, readJson } from "../../runtime/json.js";
import type { Layout } from "../../runtime/layout.js";
import { quickDecoder } from "../../runtime/quick-decode.js";
import type { LoftRecord } from "../../runtime/shape.js";
import type { Vector } from "../../runtime/vector.js";
import type { Natives } from "../native.js";

/** The tags of the prelude's `JsonValue`. */
const [J_NULL, J_BOOL, J_NUMBER, J_STRING, J_ARRAY, J_OBJECT] = [1, 2, 3, 4, 5, 6];

/** What went wrong in the last `json_parse` or `T.parse(json)`, and in the last `T.parse(text)`. */
function newErrors(): { json: string; text: string } {
  return { json: "", text: "" };
}

/** A JsonValue has the slots tag, boolean, number, text, items and fields; a JsonField has name and value. */
function valueBuilder({ Record, slots }: Layout): JsonBuilder<LoftRecord> {
  const [, , , , items, fields] = slots;
  return {
    null: () => new Record(J_NULL, false, 0, "", null, null),
    boolean: (value) => new Record(J_BOOL, value, 0, "", null, null),
    number: (digits) => new Record(J_NUMBER, false, Number(digits), "", null, null),
    text: (value) => new Record(J_STRING, false, 0, value, null, null),
    list(values) {
      const vector = items.create(values.length) as Vector;
      for (const value of values) vector.push(value);
      return new Record(J_ARRAY, false, 0, "", vector, null);
    },
    object(names, values) {
      const vector = fields.create(names.length) as Vector;
      for (let index = 0; index < names.length; index++)
        vector.push(new fields.element.Record(names[index], values[index]));
      return new Record(J_OBJECT, false, 0, "", null, vector);
    },
  };
}

function verbatim(layout: Layout): JsonBuilder<LoftRecord> | undefined {
  const { name, variants } = layout.shape;
  return name === "JsonValue" && variants[J_OBJECT - 1]?.name === "JObject" ? valueBuilder(layout) : undefined;
}

/** Feeds a JsonValue to a builder, as if it were being read. */
function replayer<T>(layout: Layout, builder: JsonBuilder<T>): (value: LoftRecord) => T {
  const { valuesOf: partsOfField } = layout.slots[5].element;
  const replay = (value: unknown): T => {
    const parts = layout.valuesOf(value as LoftRecord) as [
      tag: number,
      boolean,
      number,
      string,
      items: Vector,
      fields: Vector,
    ];
    switch (parts[0]) {
      case J_BOOL:
        return builder.boolean(parts[1]);
      case J_NUMBER:
        return Number.isFinite(parts[2]) ? builder.number(floatToText(parts[2])) : builder.null();
      case J_STRING:
        return builder.text(parts[3]);
      case J_ARRAY:
        return builder.list(parts[4].values().map(replay));
      case J_OBJECT: {
        const members = parts[5].records().map(partsOfField);
        return builder.object(
          members.map((member) => member[0] as string),
          members.map((member) => replay(member[1])),
          [],
        );
      }
      default:
        return builder.null();
    }
  };
  return replay;
}

function printer(isPretty: boolean): JsonBuilder<string> {
  // Text is escaped by now, so every line break in a part is one of ours.
  const enclose = (open: string, parts: string[], close: string): string =>
    isPretty && parts.length > 0
      ? `${open}\n  ${parts.join(",\n").replaceAll("\n", "\n  ")}\n${close}`
      : open + parts.join(",") + close;
  return {
    null: () => "null",
    boolean: (value) => `${value}`,
    number: (digits) => digits,
    text: quoteJson,
    list: (items) => enclose("[", items, "]"),
    object: (names, values) =>
      enclose(
        "{",
        names.map((name, index) => `${quoteJson(name)}:${isPretty ? " " : ""}${values[index]}`),
        "}",
      ),
  };
}

function describeError(source: string, { message, offset, path }: JsonError): string {
  const [line, column] = lineAndColumn(source, offset);
  const from = Math.max(0, column - 60);
  const excerpt = source.slice(offset - column + 1 + from, offset + 60).split("\n")[0];
  const pointer = path.map((step) => `/${step.replaceAll("~", "~0").replaceAll("/", "~1")}`).join("") || "(root)";
  const margin = `    ${line} `;
  const bar = "\xe2\x94\x82";
  return [
    `parse error at line ${line} col ${column} (byte ${offset}):`,
    `  path: ${pointer}`,
    `  ${message}`,
    `${margin}${bar} ${excerpt}`,
    `${" ".repeat(margin.length)}${bar} ${" ".repeat(column - 1 - from)}^`,
    "",
  ].join("\n");
}

function orError<T>(read: () => T): T | JsonError {
  try {
    return read();
  } catch (error) {
    if (error instanceof JsonError) return error;
    throw error;
  }
}

export const NATIVES: Natives = {
  "json.parse": ({ runtime, result }) => {
    const errors = runtime.state(newErrors);
    const builder = valueBuilder(result);
    return (source: string) => {
      const value = orError(() => readJson(source, builder, false));
      errors.json = value instanceof JsonError ? describeError(source, value) : "";
      return value instanceof JsonError ? builder.null() : value;
    };
  },
  "json.errors":
    ({ runtime }) =>
    () =>
      runtime.state(newErrors).json,
  "json.print": ({ parameters }) => replayer(parameters[0], printer(false)),
  "json.printPretty": ({ parameters }) => replayer(parameters[0], printer(true)),

  "parse.text": ({ runtime, result }) => {
    const errors = runtime.state(newErrors);
    const defaults = new Decoder(true, verbatim);
    const decodeQuickly = quickDecoder(result, (layout) => defaults.absent(layout));
    return (source: string) => {
      errors.text = "";
      const plain = decodeQuickly(source);
      if (plain !== undefined) return plain;
      const parsed = orError(() => readJson(source, PARSED, true));
      const decoder = new Decoder(true, verbatim);
      const value = parsed instanceof JsonError ? decoder.absent(result) : decoder.decode(parsed, result);
      const problem =
        parsed instanceof JsonError ? { offset: parsed.offset, path: parsed.path.join(".") } : decoder.mismatches[0];
      if (problem) errors.text = `line ${lineAndColumn(source, problem.offset).join(":")} path:${problem.path}`;
      return value;
    };
  },
  "parse.json": ({ runtime, parameters, result }) => {
    const replay: (value: LoftRecord) => Parsed = replayer(parameters[0], PARSED);
    return (json: LoftRecord) => {
      const decoder = new Decoder(false, verbatim);
      const value = decoder.decode(replay(json), result);
      const errors = runtime.state(newErrors);
      errors.json = [errors.json, ...decoder.mismatches.map(({ description }) => description)]
        .filter(Boolean)
        .slice(-100)
        .join("\n");
      return value;
    };
  },
  "parse.errors":
    ({ runtime }) =>
    () =>
      runtime.state(newErrors).text,
};
