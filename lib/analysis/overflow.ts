/** Applies the `overflow` setting to a lowered program. */

import { withOverflow } from "../ir/arithmetic.js";
import type { Program } from "../ir/ir.js";
import { opOf } from "../ir/ops/table.js";

export type Overflow = "throwing" | "wrapping" | "saturating";

/** Marks an op that gives null on overflow only because its edition does. */
const UNLESS_ASKED = "unlessAsked";

/**
 * Without a mode each op keeps the behaviour that the checker chose. The step of a `for` loop, which has other
 * `data`, is always left alone: if it wrapped, the loop might never end.
 */
export function applyOverflow({ functions }: Program, mode: Overflow | undefined): void {
  if (mode === undefined) return;
  for (const func of functions)
    for (const value of func.instructions()) {
      const onOverflow = opOf(value).arithmetic?.onOverflow;
      const followsMode = onOverflow === "throwing" ? value.data === undefined : value.data === UNLESS_ASKED;
      if (followsMode) value.op = withOverflow(value, mode);
    }
}
