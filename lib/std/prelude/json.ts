import { type JsonBuilder, JsonError, lineAndColumn, quoteJson, readJson } from "../../runtime/json.js";
import type { Native, Natives } from "../common/native.js";
import { replayer, valueBuilder } from "./json-value.js";

/** What went wrong in the last `json_parse` or `T.parse(json)`, and in the last `T.parse(text)`. */
export function newErrors(): { json: string; text: string } {
  return { json: "", text: "" };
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

export function describeError(source: string, { message, offset, path }: JsonError): string {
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

export function orError<T>(read: () => T): T | JsonError {
  try {
    return read();
  } catch (error) {
    if (error instanceof JsonError) return error;
    throw error;
  }
}

function parser(keepsIntegers: boolean): Native {
  return ({ runtime, result }) => {
    const errors = runtime.state(newErrors);
    // Where the whole program knows them, any other caller is a built-in library that works for it.
    const builder = valueBuilder(result, keepsIntegers || runtime.settings.knowsJsonIntegers === true);
    return (source: string) => {
      const value = orError(() => readJson(source, builder, false));
      errors.json = value instanceof JsonError ? describeError(source, value) : "";
      return value instanceof JsonError ? builder.null() : value;
    };
  };
}

export const NATIVES: Natives = {
  "json.parse": parser(false),
  "json.parseExactly": parser(true),
  "json.errors":
    ({ runtime }) =>
    () =>
      runtime.state(newErrors).json,
  "json.print": ({ parameters }) => replayer(parameters[0], printer(false)),
  "json.printPretty": ({ parameters }) => replayer(parameters[0], printer(true)),
  "json.indent": () => (compact: string) => readJson(compact, printer(true), false),
};
