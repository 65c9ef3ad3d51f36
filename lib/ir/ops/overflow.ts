import type { Program } from "../ir.js";
import { INTEGER_OPS } from "./integer.js";
import type { Op } from "./op.js";

export type Overflow = "throwing" | "wrapping" | "saturating";

const TRAPPING = ["int.add", "int.sub", "int.mul"] as const;

/** A result that fits is the same in every mode, so the shortcuts are too. */
function variantOf(name: (typeof TRAPPING)[number], helper: string): Op {
  return { ...INTEGER_OPS[name], effect: "pure", js: `${helper}(a, b)` };
}

/** What `+`, `-` and `*` become when overflow is not to fail. */
export const OVERFLOW_OPS = {
  "int.add.wrapping": variantOf("int.add", "intAddWrapping"),
  "int.sub.wrapping": variantOf("int.sub", "intSubWrapping"),
  "int.mul.wrapping": variantOf("int.mul", "intMulWrapping"),
  "int.add.saturating": variantOf("int.add", "intAddSaturating"),
  "int.sub.saturating": variantOf("int.sub", "intSubSaturating"),
  "int.mul.saturating": variantOf("int.mul", "intMulSaturating"),
} satisfies Record<string, Op>;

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
