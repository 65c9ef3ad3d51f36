/** Parsing the whole default library would take longer than running a short script. */
import type { Libraries } from "../check/modules.js";
import { DEFAULT_EDITION } from "../syntax/editions.js";
import { SourceFile } from "../syntax/source.js";

/** What the checker uses without the program naming it, by the word that can lead to that. */
export const IMPLIED: ReadonlyMap<string, string> = new Map([
  ["File", "current_size read_value write_value exists set_file_size"],
  ["JsonValue", "to_json to_json_pretty"],
  ["sort", "sort_values"],
  ["fields", "StructField"],
  ["fn", "next"],
]);

/** The prelude is laid out so: a declaration starts a line, and any further lines are indented or close it. */
const DECLARATION = /^(?:pub )?(fn|struct|enum|interface) (\w+).*(?:\n[ }].*)*/gm;
const VARIANT = /(?<=[{,]\s+)[A-Z]\w*/g;
const WORD = /[A-Za-z_]\w*/g;

/** The prelude without the declarations that `program` cannot reach by name. Lines keep their numbers. */
export function preludeFor(program: SourceFile, prelude: SourceFile): SourceFile {
  const words = new Set(program.text.match(WORD));
  if (words.has("use")) return prelude;
  const leadsTo = new Map(IMPLIED);
  for (const { 0: text, 1: kind, 2: name } of prelude.text.matchAll(DECLARATION)) {
    leadsTo.set(name, `${leadsTo.get(name) ?? ""} ${text}`);
    if (kind === "enum") for (const variant of text.match(VARIANT) ?? []) leadsTo.set(variant, name);
  }
  for (const word of words) for (const used of leadsTo.get(word)?.match(WORD) ?? []) words.add(used);
  const trimmed = prelude.text.replace(DECLARATION, (text, _, name: string) =>
    words.has(name) ? text : text.replace(/.+/g, ""),
  );
  return new SourceFile(prelude.path, trimmed);
}

/** The same libraries with only as much of the prelude as `main` needs; undefined when it needs all. */
export function withTrimmedPrelude(libraries: Libraries, main: SourceFile): Libraries | undefined {
  if (main.edition !== DEFAULT_EDITION) return undefined;
  const whole = libraries.prelude();
  const trimmed = preludeFor(main, whole);
  return trimmed === whole ? undefined : { prelude: () => trimmed, find: (name, user) => libraries.find(name, user) };
}
