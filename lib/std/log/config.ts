/** Reads the text of a log.conf. A line that is wrong is reported and left out; the others still count. */
import { FORMATS, LEVEL_NAMES, type LogOptions, OUTPUTS } from "./options.js";

export const CONFIG_VERSION = 1;

export interface LogConfig {
  readonly options: Partial<LogOptions>;
  /** The keys of `[levels]`: files, and folders, which end in a slash. */
  readonly levels: [path: string, level: number][];
  readonly problems: { readonly line: number; readonly message: string }[];
}

interface Kind<T> {
  readonly expected: string;
  read(value: string): T | undefined;
}

function oneOf<T>(expected: string, entries: readonly (readonly [string, T])[]): Kind<T> {
  const known = new Map(entries);
  return { expected, read: (value) => known.get(value.toLowerCase()) };
}

function word<T extends string>(names: readonly T[]): Kind<T> {
  return oneOf(
    names.join(", "),
    names.map((name) => [name, name]),
  );
}

function number(expected: string, form: RegExp): Kind<number> {
  return { expected, read: (value) => (form.test(value) ? Number(value) : undefined) };
}

const LEVEL = oneOf(LEVEL_NAMES.join(", "), [
  ...LEVEL_NAMES.map((name, level) => [name, level] as const),
  ["warning", LEVEL_NAMES.indexOf("warn")],
]);
const SWITCH = oneOf("true or false", [
  ...["true", "1", "yes", "on"].map((name) => [name, true] as const),
  ...["false", "0", "no", "off"].map((name) => [name, false] as const),
]);
const PATH: Kind<string> = { expected: "a path", read: (value) => value || undefined };

function option<K extends keyof LogOptions>(
  name: K,
  { expected, read }: Kind<LogOptions[K]>,
): Kind<Partial<LogOptions>> {
  return { expected, read: (value) => (read(value) === undefined ? undefined : { [name]: read(value) }) };
}

const SECTIONS: ReadonlyMap<string, ReadonlyMap<string, Kind<Partial<LogOptions>>>> = new Map(
  Object.entries({
    log: {
      file: option("file", PATH),
      level: option("level", LEVEL),
      production: option("isProduction", SWITCH),
      output: option("output", word(OUTPUTS)),
      format: option("format", word(FORMATS)),
      version: oneOf(`${CONFIG_VERSION} in this release`, [[`${CONFIG_VERSION}`, {}]]),
    },
    rotation: {
      max_size_mb: option("maxMegabytes", number("a number of megabytes", /^\d{1,9}(\.\d{1,9})?$/)),
      daily: option("isDaily", SWITCH),
      max_files: option("maxFiles", number("a whole number, at least 1", /^(?!0+$)\d{1,9}$/)),
    },
    rate_limit: { per_site: option("perSite", number("a whole number", /^\d{1,15}$/)) },
    levels: {},
  }).map(([section, keys]) => [section, new Map(Object.entries(keys))]),
);

const isComment = (text: string): boolean => /^(?:[#;]|$)/.test(text);

/** A key or value at the front of `text`, and what follows it. Undefined when a quote is not closed. */
function takeWord(text: string, end: RegExp): [word: string, rest: string] | undefined {
  const closing = ({ '"': '"', "'": "'", "“": "”", "‘": "’" } as Record<string, string | undefined>)[text[0]];
  if (closing) {
    const at = text.indexOf(closing, 1);
    return at < 0 ? undefined : [text.slice(1, at), text.slice(at + 1).trim()];
  }
  const at = end.exec(text)?.index ?? text.length;
  return [text.slice(0, at).trim(), text.slice(at).trim()];
}

/** Gives what is wrong with the line, if anything. */
function readSetting(config: LogConfig, section: string | undefined, text: string): string | undefined {
  const [key, afterKey] = takeWord(text, /=/) ?? [];
  if (key === undefined || afterKey === undefined) return "a quote is not closed";
  if (!key || !afterKey.startsWith("=")) return "expected 'key = value' or '[section]'";
  const [value, rest] =
    takeWord(afterKey.slice(1).trim(), section === "log" && /^file$/i.test(key) ? /(^|\s)[#;]/ : /[#;]/) ?? [];
  if (value === undefined || rest === undefined) return "a quote is not closed";
  if (!isComment(rest)) return `unexpected '${rest}' after the value`;
  const refuse = ({ expected }: Kind<unknown>): string =>
    `'${value}' is no value for '${key}', which takes ${expected}`;
  if (section === "levels") {
    const level = LEVEL.read(value);
    if (level === undefined) return refuse(LEVEL);
    config.levels.push([key, level]);
    return undefined;
  }
  const keys = SECTIONS.get(section ?? "");
  const kind = keys?.get(key.toLowerCase());
  if (!kind) {
    const [home] = [...SECTIONS].find(([, others]) => others.has(key.toLowerCase())) ?? [];
    if (home) return `'${key}' belongs in [${home}]`;
    return `unknown key '${key}'${keys ? `: [${section}] has ${[...keys.keys()].join(", ")}` : ""}`;
  }
  const options = kind.read(value);
  Object.assign(config.options, options);
  return options ? undefined : refuse(kind);
}

export function parseLogConfig(text: string): LogConfig {
  const config: LogConfig = { options: {}, levels: [], problems: [] };
  let section: string | undefined;
  for (const [index, whole] of text.split(/\r\n?|\n/).entries()) {
    const [header = "", name] = /^\s*\[([^\]]*)\]/.exec(whole) ?? [];
    const rest = whole.slice(header.length).trim();
    section = name?.trim().toLowerCase() ?? section;
    let message: string | undefined;
    if (section !== undefined && !SECTIONS.has(section))
      message = header && `unknown section [${name}]: there are ${[...SECTIONS.keys()].join(", ")}`;
    else if (!isComment(rest)) message = readSetting(config, section, rest);
    if (message) config.problems.push({ line: index + 1, message });
  }
  return config;
}
