/** How the tools treat each group of warnings. The checker itself reports them all. */
import type { WarningGroup } from "../../syntax/diagnostic.js";

/** Real projects are full of these, so they are shown only when asked for. */
export const QUIET_WARNINGS: readonly WarningGroup[] = ["old-spelling"];

/** Advice is about correct code, so it never fails a file. */
export const ADVICE: readonly WarningGroup[] = ["view-copied", "old-spelling"];
