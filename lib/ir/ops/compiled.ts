/** Ops that only the compiler's passes make. */
import { check, holds, INT32, isNumberTest, MAX_SAFE, type Op, pure, rangeOf, SAFE, within } from "./op.js";

const TWO: Op["args"] = ["integer", "integer"];

export const COMPILED_OPS = {
  /** Its operands are the live values of the frames in `data`. */
  checkpoint: { args: [], rest: true, result: "void", effect: "checkpoint", js: "undefined" },
  "check.true": check(["boolean"], "void", holds("a")),
  "check.false": check(["boolean"], "void", holds("!a")),
  "check.number": check(["integer"], "integer", (value) => ({ test: isNumberTest(value, 0), value: "a", range: SAFE })),
  "check.int32": check(["integer"], "integer", (value) => {
    const isProven = within(rangeOf(value, 0), INT32.min, INT32.max);
    return { test: isProven ? undefined : "(a | 0) === a", value: "a | 0", range: INT32 };
  }),
  /** Fails, as `record.require` would, for the view at position `b`; `a` is the null record of its type. */
  "element.require": {
    args: ["record", "integer"],
    result: "void",
    effect: "trap",
    js: "b < 0 && k.storedNull()",
    binds: "operand",
    fast: (value) => ({
      test: within(rangeOf(value, 1), 0, MAX_SAFE) ? undefined : "b >= 0",
      value: "",
      isGuess: true,
    }),
  },
  /** Whether the bits of the mask `b`, below 2^31, are all clear in `a`. */
  "int.lacksBits": pure(TWO, "boolean", "a !== NULL && (lowBits(a) & b) === 0", {
    onIntegers: true,
    fast: (value) => ({ test: isNumberTest(value, 0), value: "(a & b) === 0", isGuess: true }),
  }),
  /** Picks one of two 32-bit integers without a branch. */
  "int.select": pure(["boolean", "integer", "integer"], "integer", "c ^ ((b ^ c) & -a)", {
    onIntegers: true,
    range: INT32,
  }),

  // A text as a builder and a count of its bytes. Appending leaves the earlier bytes alone, so it is no effect.
  "builder.new": { args: ["text"], result: "opaque", effect: "alloc", js: "new TextBuilder(a)" },
  "builder.text": {
    args: ["opaque", "integer", "text"],
    result: "integer",
    effect: "alloc",
    js: "a.addText(b, c)",
    range: INT32,
  },
  "builder.character": {
    args: ["opaque", "integer", "character"],
    result: "integer",
    effect: "alloc",
    js: "a.addCharacter(b, c)",
    range: INT32,
  },
  /** The first `d` bytes, at most four, of the little-endian word `c`. */
  "builder.word": {
    args: ["opaque", "integer", "integer", "integer"],
    result: "integer",
    effect: "alloc",
    js: "a.addWord(b, c, d)",
    range: INT32,
  },
  /** Right-aligned in `d` places, with spaces. */
  "builder.integer": {
    args: ["opaque", "integer", "integer", "integer"],
    result: "integer",
    effect: "alloc",
    js: "a.addInteger(b, c, d)",
    range: INT32,
  },
  "builder.length": pure(["opaque", "integer"], "integer", "a.start.length + b", { range: INT32 }),
  "builder.finish": { args: ["opaque", "integer"], result: "text", effect: "alloc", js: "a.finish(b)" },
} satisfies Record<string, Op>;
