import { effectOf } from "../lib/ir/effects.js";
import { countUses } from "../lib/ir/graph.js";
import type { Func, Value } from "../lib/ir/ir.js";

/** Which instructions are not written as a statement where they stand. */
export interface Schedule {
  /** By id. */
  readonly uses: Int32Array;
  /** Needed only when a guard fails, and made then. */
  readonly deferred: ReadonlySet<Value>;
  /** Conditions that are written inside the `if` that follows them. */
  readonly inlined: ReadonlySet<Value>;
}

export function schedule(unit: Func): Schedule {
  const uses = countUses(unit);
  const forBailouts = new Int32Array(unit.valueCount);
  const deferred = new Set<Value>();
  const inlined = new Set<Value>();
  for (let id = unit.blocks.length - 1; id >= 0; id--) {
    const { values, end } = unit.blocks[id];
    let tested = end.kind === "branch" ? end.values[0] : undefined;
    for (let index = values.length - 1; index >= 0; index--) {
      const value = values[index];
      const effect = effectOf(value);
      const isDeferred =
        value.materialisedAt !== undefined ||
        (effect === "pure" && !value.facts?.checkpoint && uses[value.id] === forBailouts[value.id]);
      if (isDeferred) deferred.add(value);
      if (isDeferred || effect === "checkpoint") {
        for (const arg of value.args) if (arg.block) forBailouts[arg.id]++;
        continue;
      }
      if (value === tested && uses[value.id] === 1 && (effect === "pure" || effect === "read")) inlined.add(value);
      tested = value.op === "check.true" || value.op === "check.false" ? value.args[0] : undefined;
    }
  }
  return { uses, deferred, inlined };
}
