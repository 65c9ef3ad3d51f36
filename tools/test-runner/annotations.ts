/** The `// @NAME: text` comments of a test file. */
export interface Expectation {
  readonly kind: "error" | "warning" | "failure";
  /** A part of the message. */
  readonly text: string;
  readonly line: number;
  /** The function that it belongs to; absent if it covers the file. */
  readonly owner?: string;
}

export interface Annotations {
  readonly args: readonly string[];
  readonly expectations: readonly Expectation[];
  readonly isIgnored: boolean;
  readonly ignoredFunctions: ReadonlySet<string>;
}

type Annotation = Expectation | { readonly kind: "ignore" };

const KINDS = { EXPECT_ERROR: "error", EXPECT_WARNING: "warning", EXPECT_FAIL: "failure" } as const;
const ANNOTATION = /^\s*\/\/+\s*@(ARGS|IGNORE|EXPECT_ERROR|EXPECT_WARNING|EXPECT_FAIL)\b:?(.*)/;
const DEFINITION = /^\s*(?:pub\s+)?(?:value\s+)?(fn|struct|enum)\s+([\p{L}\p{N}_]+)/u;
const CODE = /^\s*(?!\/\/)\S/;

/**
 * Annotations before the first definition cover the file, and later ones belong to the next function.
 * With `mustAdjoin` that function has to be the next code; otherwise an expectation covers the file.
 */
export function readAnnotations(source: string, mustAdjoin = false): Annotations {
  const args: string[] = [];
  const expectations: Expectation[] = [];
  const ignoredFunctions = new Set<string>();
  const waiting: Annotation[] = [];
  let [isInHeader, isIgnored] = [true, false];
  const giveTo = (owner?: string): void => {
    for (const annotation of waiting.splice(0)) {
      if (annotation.kind !== "ignore") expectations.push({ ...annotation, owner });
      else if (owner !== undefined) ignoredFunctions.add(owner);
      else isIgnored ||= isInHeader;
    }
  };
  source.split("\n").forEach((written, index) => {
    const [, key, text = ""] = ANNOTATION.exec(written) ?? [];
    if (key === "ARGS") args.push(...text.split(/\s+/).filter(Boolean));
    else if (key === "IGNORE") waiting.push({ kind: "ignore" });
    else if (key) waiting.push({ kind: KINDS[key as keyof typeof KINDS], text: text.trim(), line: index + 1 });
    const [, keyword, name] = DEFINITION.exec(written) ?? [];
    if (keyword === "fn" && !isInHeader) giveTo(name);
    else if (isInHeader || (mustAdjoin && CODE.test(written))) giveTo();
    if (keyword) isInHeader = false;
  });
  giveTo();
  return { args, expectations, isIgnored, ignoredFunctions };
}
