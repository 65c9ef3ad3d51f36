/** What both tiers learn from the whole program. It is found for each function when that is first compiled. */
import { GrowingTexts } from "../lib/analysis/growing-texts.js";
import { StorageAnalysis } from "../lib/analysis/storage/analysis.js";
import { CopyAnalysis } from "../lib/analysis/storage/copies.js";
import { type CopyPlan, NeedlessCopies, NO_PLAN } from "../lib/analysis/storage/needless-copies.js";
import type { Func, Program } from "../lib/ir/ir.js";

export class ProgramFacts {
  readonly copies: CopyAnalysis;
  readonly #needless: NeedlessCopies | undefined;
  readonly #texts: GrowingTexts | undefined;

  constructor(program: Program, disabledPasses: readonly string[] = []) {
    this.copies = new CopyAnalysis(new StorageAnalysis(program));
    this.#needless = disabledPasses.includes("moves") ? undefined : new NeedlessCopies(this.copies);
    this.#texts = disabledPasses.includes("text") ? undefined : new GrowingTexts(program);
  }

  /** Marks the function's ops on texts that grow, and gives the plan of its copies. */
  readonly prepare = (func: Func): CopyPlan => {
    this.#texts?.mark(func);
    return this.#needless?.planOf(func) ?? NO_PLAN;
  };
}
