/** The `// @NAME: text` comments of a test file. */
export interface Expectations {
  readonly errors: string[];
  readonly warnings: string[];
  readonly failures: string[];
  isIgnored: boolean;
}

export interface Annotations {
  readonly args: string[];
  /** Those before the first definition. */
  readonly file: Expectations;
  /** Later ones belong to the next function. */
  readonly functions: ReadonlyMap<string, Expectations>;
}

const LISTS = { EXPECT_ERROR: "errors", EXPECT_WARNING: "warnings", EXPECT_FAIL: "failures" } as const;

function none(): Expectations {
  return { errors: [], warnings: [], failures: [], isIgnored: false };
}

export function readAnnotations(source: string): Annotations {
  const args: string[] = [];
  const file = none();
  const functions = new Map<string, Expectations>();
  let current = file;
  for (const line of source.split("\n")) {
    const [, key, text = ""] =
      /^\s*\/\/+\s*@(ARGS|IGNORE|EXPECT_ERROR|EXPECT_WARNING|EXPECT_FAIL)\b:?(.*)/.exec(line) ?? [];
    if (key === "ARGS") args.push(...text.split(/\s+/).filter(Boolean));
    else if (key === "IGNORE") current.isIgnored = true;
    else if (key) current[LISTS[key as keyof typeof LISTS]].push(text.trim());
    const [, keyword, name] = /^\s*(?:pub\s+)?(fn|struct|enum)\s+([\p{L}\p{N}_]+)/u.exec(line) ?? [];
    if (keyword === "fn" && current !== file && !functions.has(name)) functions.set(name, current);
    if (keyword === "fn" || (keyword && current === file)) current = none();
  }
  // What follows the last function has none to belong to.
  if (current !== file) for (const list of Object.values(LISTS)) file[list].push(...current[list]);
  return { args, file, functions };
}
