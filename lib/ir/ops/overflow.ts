import type { Op } from "./op.js";

/** What `+`, `-` and `*` become when overflow is not to fail. */
export const OVERFLOW_OPS = {} satisfies Record<string, Op>;
