import { INT32, Seen, UINT32 } from "./ops/op.js";

const [MIN_INT32, MAX_INT32, MAX_UINT32] = [INT32.min, INT32.max, UINT32.max];

/** The `Seen` flags of one integer. Anything boxed but `nullValue` is wide. */
export function classify(integer: unknown, nullValue: unknown, alsoIfWide = 0): number {
  if (typeof integer !== "number") return integer === nullValue ? Seen.null : Seen.wide | alsoIfWide;
  if (integer < 0) return integer < MIN_INT32 ? Seen.negative | Seen.pastInt32 | Seen.pastUint32 : Seen.negative;
  if (integer <= MAX_INT32) return 0;
  return integer <= MAX_UINT32 ? Seen.pastInt32 : Seen.pastInt32 | Seen.pastUint32;
}
