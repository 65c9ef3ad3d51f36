/** Drops the copy of a value that this unit made, that nothing else has seen, and that is not used again. */

import { behaviourOf } from "../../lib/ir/effects.js";
import type { Block, Func, Value } from "../../lib/ir/ir.js";
import { isReference } from "../../lib/ir/shape.js";
import { findUses, type Use } from "../../lib/ir/uses.js";
import { isFresh, useOf } from "../../lib/storage/behaviour.js";
import { has } from "./edit.js";
import type { PassContext } from "./pass.js";

/** Every use of the value and of what leads into it; undefined if one of them may keep it. */
function usesOfStorage(root: Value, uses: readonly Use[][]): Use[] | undefined {
  const all: Use[] = [];
  const parts = new Set([root]);
  for (const part of parts) {
    for (const use of uses[part.id]) {
      const { user, index } = use;
      if (!user) return undefined;
      const behaviour = behaviourOf(user);
      if (behaviour.runs || useOf(behaviour, index).keptIn) return undefined;
      all.push(use);
      if (isReference(user.type) && !isFresh(behaviour.result)) parts.add(user);
    }
  }
  return all;
}

/** Whether one of the uses can run after the copy, before the value is made anew. */
function isUsedAfter(copy: Value, root: Value, uses: readonly Use[]): boolean {
  const block = copy.block as Block;
  const later = new Set<Block>();
  const addTargets = ({ end }: Block): void => {
    for (const { target } of end.edges) if (target !== root.block) later.add(target);
  };
  addTargets(block);
  for (const each of later) addTargets(each);
  return uses.some((use) => later.has(use.block) || (use.block === block && (use.user as Value).id > copy.id));
}

export function moveLastUses(unit: Func, { copies }: PassContext): boolean {
  if (!has(unit, ({ op }) => op === "copy")) return false;
  const uses = findUses(unit);
  let changed = false;
  for (const copy of unit.instructions()) {
    if (copy.op !== "copy") continue;
    const [source] = copy.args;
    const root = source.op === "record.require" ? source.args[0] : source;
    const all = root.op !== "param" && root.op !== "const" && usesOfStorage(root, uses);
    if (!all || isUsedAfter(copy, root, all) || !copies.canStandIn(root, copy)) continue;
    copy.replacement = source;
    changed = true;
  }
  return changed;
}
