/** Ops that only the compiler's passes make. */

import { INT32, isNumberTest, MAX_SAFE, type Op, rangeOf, SAFE, within } from "./op.js";
import { check, fallible, fresh, holds, infallible, type PlainKind, pure, reading } from "./row.js";

const TWO: readonly PlainKind[] = ["integer", "integer"];
const BUILDER = reading("opaque", "nothing");

/** Adds to the builder `a` after its first `b` bytes, and gives the new count. */
function appending(pieces: readonly PlainKind[], js: string): Op {
  return infallible([BUILDER, "integer", ...pieces], "integer", js, { placement: "fixed", range: INT32 });
}

export const COMPILED_OPS = {
  /** Its operands are the live values of the frames in `data`. */
  checkpoint: infallible([], "void", "undefined", { others: { reads: "all" }, placement: "checkpoint" }),
  "check.true": check(["boolean"], "void", holds("a")),
  "check.false": check(["boolean"], "void", holds("!a")),
  "check.number": check(["integer"], "integer", (value) => ({ test: isNumberTest(value, 0), value: "a", range: SAFE })),
  "check.int32": check(["integer"], "integer", (value) => {
    const isProven = within(rangeOf(value, 0), INT32.min, INT32.max);
    return { test: isProven ? undefined : "(a | 0) === a", value: "a | 0", range: INT32 };
  }),
  /** Fails, as `record.require` would, for the view at position `b`; `a` is the null record of its type. */
  "element.require": fallible([reading("record", "nothing"), "integer"], "void", "b < 0 && k.storedNull()", {
    binds: "operand",
    fast: (value) => ({
      test: within(rangeOf(value, 1), 0, MAX_SAFE) ? undefined : "b >= 0",
      value: "",
      isGuess: true,
    }),
  }),
  /** A loop from `b` up to `c` will add `d` elements in each pass. No program can see the room, but making it may fail. */
  "vector.expect": fallible([reading("vector", "nothing"), ...TWO, "integer"], "void", "a.expect((c - b) * d)"),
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
  "builder.new": infallible(["text"], fresh("opaque", "never"), "new TextBuilder(a)"),
  "builder.text": appending(["text"], "a.addText(b, c)"),
  "builder.character": appending(["character"], "a.addCharacter(b, c)"),
  /** The first `d` bytes, at most four, of the little-endian word `c`. */
  "builder.word": appending(TWO, "a.addWord(b, c, d)"),
  /** Right-aligned in `d` places, with spaces. */
  "builder.integer": appending(TWO, "a.addInteger(b, c, d)"),
  "builder.length": infallible([BUILDER, "integer"], "integer", "a.start.length + b", { range: INT32 }),
  "builder.finish": infallible([reading("opaque", "all"), "integer"], "text", "a.finish(b)", { placement: "fixed" }),
} satisfies Record<string, Op>;
