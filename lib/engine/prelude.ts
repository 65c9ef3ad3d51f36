/** Parsing the whole default library would take longer than running a short script. */
import type { Libraries } from "../check/modules/modules.js";
import { DEFAULT_EDITION } from "../syntax/editions.js";
import { SourceFile } from "../syntax/source.js";

/** What the checker uses without the program naming it, by the words that can lead to that. */
export const IMPLIED: ReadonlyMap<string, string> = new Map([
  ["File", "current_size read_value write_value exists set_file_size"],
  ["JsonValue", "to_json to_json_pretty"],
  ["sort", "sort_values sort_ordered"],
  ["sort_by", "ascending_positions reorder"],
  ["min_by max_by", "extreme_position element_at"],
  ["sum_by", "sum"],
  ["sum", "sum_integers"],
  ["reserve", "reserve_elements"],
  ["exit", "end_program"],
  ["errors", "parse_errors"],
  ["to_json_pretty", "indented_json"],
  ["compare", "ordering"],
  ["fields", "StructField"],
  ["fn", "next"],
]);

/** The prelude is laid out so: a declaration starts a line, and any further lines are indented or close it. */
const DECLARATION = /^(?:pub )?(fn|struct|enum|interface) (\w+).*(?:\n[ }].*)*/gm;
const VARIANT = /(?<=[{,]\s+)[A-Z]\w*/g;
const WORD = /[A-Za-z_]\w*/g;

/** The words that `program` can reach through these files; undefined when it has libraries, which may need any. */
function wordsReached(program: SourceFile, preludes: readonly SourceFile[]): Set<string> | undefined {
  const words = new Set(program.text.match(WORD));
  if (words.has("use")) return undefined;
  const leadsTo = new Map([...IMPLIED].flatMap(([keys, used]) => keys.split(" ").map((key) => [key, used])));
  for (const prelude of preludes)
    for (const { 0: text, 1: kind, 2: name } of prelude.text.matchAll(DECLARATION)) {
      leadsTo.set(name, `${leadsTo.get(name) ?? ""} ${text}`);
      if (kind === "enum") for (const variant of text.match(VARIANT) ?? []) leadsTo.set(variant, name);
    }
  for (const word of words) for (const used of leadsTo.get(word)?.match(WORD) ?? []) words.add(used);
  return words;
}

/** Lines keep their numbers. */
function keepOnly(words: ReadonlySet<string>, { path, text, edition }: SourceFile): SourceFile {
  const kept = text.replace(DECLARATION, (whole, _, name: string) =>
    words.has(name) ? whole : whole.replace(/.+/g, ""),
  );
  return new SourceFile(path, kept, edition);
}

function declarationsOutside(words: ReadonlySet<string>, { path, text, edition }: SourceFile): SourceFile {
  const others = [...text.matchAll(DECLARATION)].filter(([, , name]) => !words.has(name));
  return new SourceFile(path, others.map(([whole]) => whole).join("\n"), edition);
}

/** Whether it may have a library that no `use` names. */
function mayLoadOnDemand(main: SourceFile, libraries: Libraries): boolean {
  return main.rules.librariesLoadOnDemand && (main.text.includes("::") || !!libraries.triggeredBy?.(main).length);
}

/** The same libraries with only as much of the default library as `main` needs; undefined when it needs all. */
export function withTrimmedPrelude(libraries: Libraries, main: SourceFile): Libraries | undefined {
  const whole = libraries.prelude();
  const found = main.edition === DEFAULT_EDITION ? undefined : libraries.find(`prelude-${main.edition}`, whole);
  const later = found && "file" in found ? found : undefined;
  const preludes = later ? [whole, later.file] : [whole];
  const words = wordsReached(main, preludes);
  if (!words || mayLoadOnDemand(main, libraries)) return undefined;
  const [trimmed, trimmedLater] = preludes.map((prelude) => keepOnly(words, prelude));
  return {
    prelude: () => trimmed,
    // Such a program asks for nothing else.
    find: (name) => (later ? { ...later, file: trimmedLater } : { problem: `Library '${name}' not found` }),
    restOfPreludes: () => preludes.map((prelude) => declarationsOutside(words, prelude)),
  };
}
