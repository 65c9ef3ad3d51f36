/** A TOML file whose values can be asked for by type, with errors that point at the key. */
import { parse, TomlError } from "smol-toml";
import type { FileSystem } from "../../host/host.js";
import { sourceText } from "../../syntax/decode.js";
import { SourceFile, type Span } from "../../syntax/source.js";
import { Problem } from "./problem.js";

export type Keys = readonly string[];

function isTable(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

function parseSkipping(lines: string[], maySkip: (line: string) => boolean): unknown {
  for (;;) {
    try {
      return parse(lines.join("\n"));
    } catch (error) {
      if (!(error instanceof TomlError) || !lines[error.line - 1] || !maySkip(lines[error.line - 1])) throw error;
      lines[error.line - 1] = "";
    }
  }
}

export class TomlFile {
  readonly #file: SourceFile;
  readonly #root: unknown;

  /** `path` is also what messages call the file. A line that is not TOML is left out if `maySkip` says so. */
  constructor(files: FileSystem, path: string, maySkip: (line: string) => boolean = () => false) {
    const bytes = files.read(path);
    if (!bytes) throw new Problem(`cannot read ${path}`);
    const file = new SourceFile(path, sourceText(bytes));
    this.#file = file;
    if (file.text.includes("\0"))
      this.fail(
        [],
        "the file holds a NUL byte: it is binary, or UTF-16 without a byte-order mark",
        "Save it as UTF-8.",
      );
    try {
      this.#root = parseSkipping(file.text.split("\n"), maySkip);
    } catch (error) {
      if (!(error instanceof TomlError)) throw error;
      const start = file.text
        .split("\n", error.line - 1)
        .reduce((sum, line) => sum + line.length + 1, error.column - 1);
      throw new Problem(error.message.split("\n")[0].replace(/^Invalid TOML document/, "invalid TOML"), {
        span: { file, start, end: start + 1 },
        hint: /[\u00a0\u200b-\u200d\u2018-\u201f\u202f]/.test(file.lineText(error.line))
          ? "This line has a non-breaking space, an invisible character or a curly quote. Type it again plainly."
          : undefined,
      });
    }
  }

  get path(): string {
    return this.#file.path;
  }

  /** The parser keeps no positions, so each key is looked for after the one before it. */
  spanOf(keys: Keys): Span {
    const file = this.#file;
    let span: Span = { file, start: 0, end: 0 };
    for (const key of keys) {
      const name = key.replace(/\W/g, "\\$&");
      const pattern = new RegExp(`(?<=(?:^|^[^#\\n]*[[{,.])[ \\t]*["']?)${name}(?=["']?[ \\t]*[=.\\]])`, "gm");
      pattern.lastIndex = span.end;
      const found = pattern.exec(file.text);
      if (found) span = { file, start: found.index, end: found.index + key.length };
    }
    return span;
  }

  fail(keys: Keys, message: string, hint?: string): never {
    throw new Problem(message, { span: this.spanOf(keys), hint });
  }

  value(keys: Keys): unknown {
    return keys.reduce(
      (table, key) => (isTable(table) && Object.hasOwn(table, key) ? table[key] : undefined),
      this.#root,
    );
  }

  /** The keys of a table; none if it is absent. */
  keysOf(keys: Keys): string[] {
    const value = this.value(keys) ?? {};
    return isTable(value) ? Object.keys(value) : this.fail(keys, `'${keys.join(".")}' must be a table`);
  }

  text(keys: Keys): string | undefined {
    const value = this.value(keys);
    if (value === undefined || (typeof value === "string" && value !== "" && !value.includes("\0"))) return value;
    return this.fail(keys, `'${keys.join(".")}' must be a text in quotes, and not empty`);
  }

  texts(keys: Keys): string[] | undefined {
    const value = this.value(keys);
    if (value === undefined || (Array.isArray(value) && value.every((item) => typeof item === "string"))) return value;
    return this.fail(keys, `'${keys.join(".")}' must be a list of texts`);
  }

  /** An absent version counts as the known one. */
  requireVersion(keys: Keys, known: number): void {
    const version = this.value(keys) ?? known;
    if (version !== known)
      this.fail(
        keys,
        `this file has format ${JSON.stringify(version)}, and this loft-jit reads ${known}`,
        "Update loft-jit.",
      );
  }
}
