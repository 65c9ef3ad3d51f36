import { behaviourOfOp } from "../ir/effects.js";
import { behaviourOfNative } from "../std/registry.js";
import type { Declarations } from "../storage/behaviour.js";

/** Joins the op table and the table of libraries, for the parts that may import neither. No native is loaded for it. */
export const DECLARED: Declarations = { ofOp: behaviourOfOp, ofNative: behaviourOfNative };
