import { Seen } from "./ops/op.js";

/** The `Seen` flags of one integer. Anything boxed but `nullValue` is wide. */
export function classify(integer: unknown, nullValue: unknown, alsoIfWide = 0): number {
  if (typeof integer !== "number") return integer === nullValue ? Seen.null : Seen.wide | alsoIfWide;
  if (integer < 0) return integer < -2147483648 ? Seen.negative | Seen.pastInt32 | Seen.pastUint32 : Seen.negative;
  return integer <= 2147483647 ? 0 : integer <= 4294967295 ? Seen.pastInt32 : Seen.pastInt32 | Seen.pastUint32;
}
