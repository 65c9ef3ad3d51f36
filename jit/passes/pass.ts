/** What a pass is. It edits a unit in place, and the pipeline tidies up after it. */
import type { CopyAnalysis } from "../../lib/analysis/storage/copies.js";
import type { Func, Value } from "../../lib/ir/ir.js";
import type { Linker } from "../../lib/ir/template.js";
import type { CopyOptions } from "../unit.js";

export interface PassContext extends CopyOptions {
  readonly hasProfile: boolean;
  readonly linker: Linker;
  readonly copies: CopyAnalysis;
  /** Filled by `views`: the reads of a collection from a record or an element that is known not to be null. */
  readonly nonNullReads: Set<Value>;
  isEnabled(pass: string): boolean;
}

/** Gives whether it changed anything. */
export type Pass = (unit: Func, context: PassContext) => boolean;
