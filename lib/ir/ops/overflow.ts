import { arithmetic } from "./integer.js";
import type { Op } from "./op.js";

/** What `+`, `-` and `*` become when overflow is not to fail. A result that fits is the same, so the shortcuts are too. */
export const OVERFLOW_OPS = {
  "int.add.wrapping": arithmetic("intAddWrapping", "add", "wrapping"),
  "int.sub.wrapping": arithmetic("intSubWrapping", "sub", "wrapping"),
  "int.mul.wrapping": arithmetic("intMulWrapping", "mul", "wrapping"),
  "int.add.saturating": arithmetic("intAddSaturating", "add", "saturating"),
  "int.sub.saturating": arithmetic("intSubSaturating", "sub", "saturating"),
  "int.mul.saturating": arithmetic("intMulSaturating", "mul", "saturating"),
} satisfies Record<string, Op>;
