import { COMPUTES, changesFirst, type Declaration, LISTS } from "../common/behaviours.js";

export const BEHAVIOURS: readonly Declaration[] = [
  [{ ...COMPUTES, operands: [{ reads: "notes" }], fails: false }, "vector.capacity"],
  [{ ...COMPUTES, operands: [{ reads: "length" }], fails: false }, "keyed.isEmpty"],
  [COMPUTES, "keyed.hasKeyOf keyed.end"],
  [LISTS, "keyed.copy keyed.toVector keyed.positionsIn"],
  [changesFirst("room"), "vector.reserve"],
  [changesFirst("all"), "vector.dropFirst vector.raiseLast"],
  [changesFirst("members"), "keyed.addRecord keyed.removeEnd keyed.keep"],
];
