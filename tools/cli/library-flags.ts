import type { Flag } from "./flag.js";

/** The flags of logging and of the limits. */
export const LIBRARY_FLAGS: Readonly<Record<string, Flag>> = {};

export const LIBRARY_HELP = "";
