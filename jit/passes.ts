import { tidy } from "../lib/ir/graph.js";
import type { Func } from "../lib/ir/ir.js";
import type { Linker } from "../lib/ir/template.js";
import { verify } from "../lib/ir/verify.js";

export interface PassContext {
  readonly hasProfile: boolean;
  readonly guesses: boolean;
  readonly linker: Linker;
  readonly disabled: readonly string[];
  readonly verifies: boolean;
}

export function optimise(unit: Func, context: PassContext): void {
  tidy(unit);
  if (context.verifies) verify(unit, "copy");
}
