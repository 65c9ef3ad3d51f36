/** In the order of their first run. Apart from the passes, so that naming one does not load the compiler. */
export const PASS_NAMES = [
  "prune",
  "inline",
  "fold",
  "unroll",
  "moves",
  "views",
  "scalars",
  "numbering",
  "hoist",
  "reserve",
  "halves",
  "text",
  "select",
  "sink",
  "ranges",
  "sweep",
] as const;

export type PassName = (typeof PASS_NAMES)[number];
