/** Applies the `overflow` setting to a lowered program. */
import type { Program } from "../ir/ir.js";

export type Overflow = "throwing" | "wrapping" | "saturating";

const TRAPPING = ["int.add", "int.sub", "int.mul"] as const;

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
      const name = TRAPPING.find((op) => (value.data === UNLESS_ASKED ? `${op}OrNull` : op) === value.op);
      if (name && (value.data === undefined || value.data === UNLESS_ASKED))
        value.op = mode === "throwing" ? name : `${name}.${mode}`;
    }
}
