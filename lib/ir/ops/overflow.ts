import { INTEGER_OPS } from "./integer.js";
import type { Op } from "./op.js";

/** A result that fits is the same in every mode, so the shortcuts are too. */
function variantOf(name: "int.add" | "int.sub" | "int.mul", helper: string): Op {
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
