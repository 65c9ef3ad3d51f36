import { effectOf, isObservable } from "../../lib/ir/effects.js";
import { incomingEdges, removeParams } from "../../lib/ir/graph.js";
import type { Func, Value } from "../../lib/ir/ir.js";

function mustRun(value: Value, keepsCheckpoints: boolean): boolean {
  const effect = effectOf(value);
  if (effect === "checkpoint") return keepsCheckpoints;
  // Later code relies on what a guard has tested, even if it does not use the result.
  if (value.facts?.checkpoint || isObservable(effect)) return true;
  const fast = value.facts?.fast;
  const isProven = fast !== undefined && !fast.test;
  return (effect === "trap" || effect === "check") && !isProven;
}

/** Removes instructions and parameters that nothing needs. Once guards are placed, only their checkpoints are needed. */
export function removeDeadValues(unit: Func, keepsCheckpoints: boolean): boolean {
  const live = new Set(unit.params);
  for (const { values, end } of unit.blocks)
    for (const value of [...values.filter((each) => mustRun(each, keepsCheckpoints)), ...end.values]) live.add(value);
  const edges = unit.blocks.map((block) => (block.params.length > 0 ? incomingEdges(block) : []));
  for (const value of live) {
    const { op, block, args, facts } = value;
    for (const arg of args) live.add(arg);
    if (facts?.checkpoint) live.add(facts.checkpoint);
    if (op === "param" && block) for (const edge of edges[block.id]) live.add(edge.args[block.params.indexOf(value)]);
  }
  let changed = false;
  for (const block of unit.blocks) {
    const count = block.values.length;
    block.values = block.values.filter((value) => live.has(value));
    changed =
      removeParams(block, (param) => !live.has(param), edges[block.id]) || block.values.length < count || changed;
  }
  return changed;
}
