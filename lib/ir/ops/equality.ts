/** Comparing by content. The runtime's equality module tells what that is for each type. */

import type { Op } from "./op.js";
import { infallible, reading } from "./row.js";

export const EQUALITY_OPS = {
  /** Both operands have one shape. */
  "content.eq": infallible([reading("any", "all"), reading("any", "all")], "boolean", "k(a, b)", {
    binds: "operand.equals",
  }),
} satisfies Record<string, Op>;
