/** Comparing by content. The runtime's equality module tells what that is for each type. */
import type { Op } from "./op.js";

export const EQUALITY_OPS = {
  /** Both operands have one shape. It reads all that they hold, so no write may pass it. */
  "content.eq": { args: ["any", "any"], result: "boolean", effect: "read", js: "k(a, b)", binds: "operand.equals" },
} satisfies Record<string, Op>;
