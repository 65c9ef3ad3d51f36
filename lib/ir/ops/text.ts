/** Characters and text. A text is a string whose units are its UTF-8 bytes. */
import type { Value } from "../ir.js";
import { allOf, type Fast, LENGTH, MAX_SAFE, type Op, rangeOf, within } from "./op.js";
import { cheap, linear, type PlainDetails, type PlainKind, pure } from "./row.js";
import { rounded } from "./scalar.js";

/** An op on a growing text has the number of the place where it grows as its `data`. A parameter may come from several. */
export const ANY_PLACE = 0;

function appending(template: (sum: string) => string): Op {
  return pure(
    ["text", "text"],
    "text",
    ({ data }) => template(data === undefined ? "a + b" : `appendText(a, b, ${data})`),
    {
      onGrowingText: "appends",
    },
  );
}

/** `mirrored` does the same as `plain`, with the mirror `u` of a text that keeps growing. */
export function textReading(
  others: readonly PlainKind[],
  result: PlainKind,
  plain: string,
  mirrored: string,
  details?: PlainDetails,
): Op {
  const js = ({ data }: Value): string => {
    if (data === undefined) return plain;
    const mirror = data === ANY_PLACE ? "mirrorOf(a)" : `mirrorOf(a, ${data})`;
    return `(u = ${mirror}) ? ${mirrored} : ${plain}`;
  };
  return pure(["text", ...others], result, js, { ...details, onGrowingText: "reads" });
}

/** For an op that calls a method which strings and mirrors both have. */
function searching(result: PlainKind, template: (text: string) => string): Op {
  return linear(textReading(["text"], result, template("a"), template("u")));
}

/** No profile tells whether a text will still be growing, so that is never guessed. */
function asciiCharacter(value: Value): Fast {
  const grows = value.data !== undefined;
  const test = allOf(
    grows && "!mayBeRope(a)",
    !within(rangeOf(value, 1), 0, MAX_SAFE) && "b >= 0",
    "b < a.length",
    "(t = a.charCodeAt(b)) < 128",
  );
  return { test, value: "t", isGuess: !grows };
}

export const TEXT_OPS = {
  "char.to.text": pure(["character"], "text", "characterToText(a)"),
  "char.length": pure(["character"], "integer", "a === 0 ? 0 : a < 0x80 ? 1 : a < 0x800 ? 2 : a < 0x10000 ? 3 : 4", {
    range: { min: 0, max: 4 },
  }),
  "char.class": pure(["character", "integer"], "boolean", "hasClass(a, b)"),
  "text.concat": appending((sum) => sum),
  "text.concatOrNull": appending((sum) => `a === "\\0" || b === "\\0" ? "\\0" : ${sum}`),
  "text.shown": pure(["text"], "text", 'a === "\\0" ? "null" : a', { onGrowingText: "passes" }),
  "text.length": cheap(pure(["text"], "integer", "a.length", { range: LENGTH })),
  "text.size": linear(textReading([], "integer", "countCharacters(a)", "u.countCharacters()", { range: LENGTH })),
  "text.eq": linear(pure(["text", "text"], "boolean", "a === b")),
  "text.lt": linear(pure(["text", "text"], "boolean", "a < b")),
  "text.le": linear(pure(["text", "text"], "boolean", "a <= b")),
  /** These two put null before the empty text. */
  "text.below": linear(pure(["text", "text"], "boolean", 'b !== "\\0" && (a < b || a === "\\0")')),
  "text.atMost": linear(pure(["text", "text"], "boolean", 'a === "\\0" || (a <= b && b !== "\\0")')),
  "text.at": textReading(["integer"], "character", "characterAt(a, b)", "u.characterAt(b)", {
    irregular: () => "!(b >= 0) || result === 0 || result > 127",
    fast: asciiCharacter,
  }),
  /** The offset after the character `c`, which is the one at `b`. */
  "text.step": pure(["text", "integer", "character"], "integer", "offsetAfter(a, b, c)", {
    range: LENGTH,
    irregular: () => "c > 127",
    fast: (_, seen) => (seen === undefined ? undefined : { test: "c < 128", value: "b + 1 | 0", isGuess: true }),
  }),
  "text.slice": linear(textReading(["integer", "integer"], "text", "sliceText(a, b, c)", "u.slice(b, c)")),
  "text.startsWith": searching("boolean", (text) => `${text}.startsWith(b)`),
  "text.endsWith": searching("boolean", (text) => `${text}.endsWith(b)`),
  "text.contains": searching("boolean", (text) => `${text}.indexOf(b) >= 0`),
  "text.find": searching("integer", (text) => `(t = ${text}.indexOf(b)) < 0 ? NULL : t`),
  "text.rfind": searching("integer", (text) => `(t = ${text}.lastIndexOf(b)) < 0 ? NULL : t`),
  "text.to.int": linear(pure(["text"], "integer", "textToInt(a)")),
  "text.to.float": linear(pure(["text"], "real", (value) => rounded(value, "textToFloat(a)"))),
  "text.to.enum": linear(pure(["text"], "enum", "k.tagOf(a)", { binds: "result" })),
} satisfies Record<string, Op>;
