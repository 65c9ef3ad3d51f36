/** Parsing the whole default library would take longer than running a short script. */
import { SourceFile } from "../syntax/source.js";

/** The checker calls these without the program naming them. */
export const CALLED_BY_CHECKER =
  "sort_values current_size read_value write_value exists set_file_size next to_json to_json_pretty";

/** The prelude is laid out so: a function starts a line, and any further lines are indented or close it. */
const FUNCTION = /^(?:pub )?fn (\w+).*(?:\n[ }].*)*/gm;
const WORD = /[A-Za-z_]\w*/g;

/** The prelude without the functions that `program` cannot reach by name. Lines keep their numbers. */
export function preludeFor(program: SourceFile, prelude: SourceFile): SourceFile {
  const words = new Set(`${CALLED_BY_CHECKER} ${program.text}`.match(WORD));
  if (words.has("use")) return prelude;
  const definitions = new Map<string, string>();
  for (const [text, name] of prelude.text.matchAll(FUNCTION))
    definitions.set(name, `${definitions.get(name) ?? ""} ${text.slice(text.indexOf("{") >>> 0)}`);
  for (const word of words) for (const used of definitions.get(word)?.match(WORD) ?? []) words.add(used);
  return new SourceFile(
    prelude.path,
    prelude.text.replace(FUNCTION, (text, name: string) => (words.has(name) ? text : text.replace(/.+/g, ""))),
  );
}
