/** Moves what a loop computes the same way in every iteration to just before the loop. */

import { readsOf, writesOf } from "../../lib/analysis/storage/classes.js";
import { effectOf } from "../../lib/ir/effects.js";
import { isLoopHeader, loopBlocks } from "../../lib/ir/graph.js";
import type { Block, Func, Value } from "../../lib/ir/ir.js";
import { opOf } from "../../lib/ir/ops/table.js";
import { preheaderOf } from "./edit.js";
import type { PassContext } from "./pass.js";
import { isSharableRead } from "./views.js";

/** Code that runs in a smaller share of the iterations stays where it is. */
const MIN_FREQUENCY = 0.25;

function hoistFrom(header: Block, preheader: Block, context: PassContext): boolean {
  const inside = loopBlocks(header);
  const writes = [...inside].reduce((all, { values }) => all | writesOf(values), 0n);
  const checked: Value[] = [];
  const canMove = (value: Value): boolean => {
    if (value.materialisedAt || value.args.some(({ block }) => block && inside.has(block))) return false;
    if (value.op === "closure.environment")
      return checked.some(
        ({ op, args, callee }) =>
          op === "closure.made" && args[0] === value.args[0] && callee?.params.at(-1)?.type === value.type,
      );
    const effect = effectOf(value);
    // A check that moved may fail where the original would not have run. Its profile then bars it.
    if (effect === "check") return value.profile !== undefined;
    // The loop may never have needed a result that is costly to make.
    if (effect === "pure") return value.type.kind !== "text" && opOf(value).cost !== "linear";
    return isSharableRead(value, context) && (readsOf(value) & writes) === 0n;
  };
  const before = preheader.values.length;
  for (const block of inside) {
    if (block.count < header.count * MIN_FREQUENCY) continue;
    block.values = block.values.filter((value) => {
      if (!canMove(value)) return true;
      if (value.op === "check.true") checked.push(value.args[0]);
      preheader.add(value);
      return false;
    });
  }
  return preheader.values.length > before;
}

export function hoistInvariants(unit: Func, context: PassContext): boolean {
  let changed = false;
  for (const header of unit.blocks.filter(isLoopHeader).reverse()) {
    const preheader = preheaderOf(header);
    if (preheader) changed = hoistFrom(header, preheader, context) || changed;
  }
  return changed;
}
