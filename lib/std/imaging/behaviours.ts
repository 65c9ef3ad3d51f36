import { type Declaration, READ, STAYS_ON_THREAD } from "../common/behaviours.js";

export const BEHAVIOURS: readonly Declaration[] = [
  [{ ...STAYS_ON_THREAD, operands: [READ, { reads: "all", writes: "all" }] }, "n_load_png"],
  [STAYS_ON_THREAD, "n_save_png loft_save_png"],
];
