/** Makes a box or a view where it is needed, when that is seldom, rather than wherever it was first named. */

import type { Block, Func, Value } from "../../lib/ir/ir.js";
import { opOf } from "../../lib/ir/ops/table.js";
import { bailoutOf, findUses, redirect } from "../../lib/ir/uses.js";
import { copyValue } from "../unit.js";
import { has, prepend } from "./edit.js";

const allocates = (value: Value): boolean => opOf(value).isBoxing === true;

export function sinkAllocations(unit: Func): boolean {
  if (!has(unit, allocates)) return false;
  const uses = findUses(unit);
  let changed = false;
  for (const value of [...unit.instructions()].filter(allocates)) {
    const needs = uses[value.id].filter(({ user }) => !bailoutOf(user));
    const blocks = new Set(needs.map(({ block }) => block));
    if (
      needs.length === 0 ||
      [...blocks].reduce((total, { count }) => total + count, 0) >= (value.block as Block).count
    )
      continue;
    for (const block of blocks) {
      const copy = prepend(block, copyValue(value, [...value.args]));
      for (const use of needs) if (use.block === block) redirect(use, copy);
    }
    changed = true;
  }
  return changed;
}
