/** Functions of the default library that are too small, and called too often, to be natives. */

import { LENGTH, type Op } from "./op.js";
import { cheap, linear, pure } from "./row.js";
import { textReading } from "./text.js";

const BYTE = { min: 0, max: 255 };

export const LIBRARY_OPS = {
  /** These two find nothing in the null text. */
  "text.characters": linear(
    textReading([], "integer", 'a === "\\0" ? 0 : countCharacters(a)', "u.countCharacters()", { range: LENGTH }),
  ),
  "text.bytes": pure(["text"], "integer", 'a === "\\0" ? 0 : a.length', { range: LENGTH }),
  "text.byteAt": textReading(
    ["integer"],
    "integer",
    "b >= -a.length && b < a.length ? a.charCodeAt(b < 0 ? b + a.length : b) : 0",
    "u.byteAt(b)",
    { range: BYTE },
  ),
  "float.exp": cheap(
    pure(["real"], "real", ({ type }) => (type.kind === "single" ? "Math.fround(exponential(a))" : "exponential(a)")),
  ),
  /** `float.pow`, where the base `E` stands for the true e. */
  "float.powOrExp": pure(["float", "float"], "float", "a === Math.E ? exponential(b) : power(a, b)"),
} satisfies Record<string, Op>;
