/** Makes room once for all that a counted loop will add to a vector, which would otherwise double its way there. */

import { Dominators } from "../../lib/ir/dominators.js";
import { isLoopHeader, loopBlocks } from "../../lib/ir/graph.js";
import type { Block, Func, Value } from "../../lib/ir/ir.js";
import { VOID } from "../../lib/ir/shape.js";
import { countingOf } from "./counting.js";
import { has, inserterFor, integer, preheaderOf } from "./edit.js";

/** A check without a profile stands for a branch that was left out, and that may have led out of the loop. */
function mayLeave({ end, values }: Block, inside: ReadonlySet<Block>): boolean {
  const isPruned = ({ op, profile }: Value): boolean => (op === "check.true" || op === "check.false") && !profile;
  return end.edges.some(({ target }) => !inside.has(target)) || values.some(isPruned);
}

/** For a loop that ends in no other way than by counting. */
function boundsOf(header: Block, inside: ReadonlySet<Block>): [from: Value, to: Value] | undefined {
  const counting = countingOf(header, inside);
  const runsThrough = [...inside].every((block) => block === header || !mayLeave(block, inside));
  return counting && runsThrough && !counting.isInclusive ? [counting.from, counting.to] : undefined;
}

/** How many elements each vector from before the loop gets in every pass. */
function additionsIn(header: Block, inside: ReadonlySet<Block>, dominators: Dominators): Map<Value, number> {
  const additions = new Map<Value, number>();
  for (const block of inside) {
    if (header.predecessors.some((last) => inside.has(last) && !dominators.dominates(block, last))) continue;
    for (const { op, args } of block.values)
      if (op === "vector.extend" && args[0].block && !inside.has(args[0].block))
        additions.set(args[0], (additions.get(args[0]) ?? 0) + 1);
  }
  return additions;
}

export function reserveBeforeLoops(unit: Func): boolean {
  if (!has(unit, ({ op }) => op === "vector.extend")) return false;
  const dominators = new Dominators(unit);
  let changed = false;
  for (const header of unit.blocks.filter(isLoopHeader)) {
    const preheader = preheaderOf(header);
    const inside = loopBlocks(header);
    const bounds = preheader && boundsOf(header, inside);
    if (!preheader || !bounds) continue;
    const insert = inserterFor(preheader, { site: header.loopSite, profile: undefined });
    for (const [vector, count] of additionsIn(header, inside, dominators)) {
      insert("vector.expect", VOID, [vector, ...bounds, integer(count)]);
      changed = true;
    }
  }
  return changed;
}
