/**
 * A checkpoint holds what the interpreter needs to take over at one place. Code between two effects can
 * simply be run again, so a failed guard goes back to the last checkpoint, and checkpoints are
 * needed only after effects and where paths with effects meet.
 */

import { Dominators } from "../lib/ir/dominators.js";
import { hasEffect } from "../lib/ir/effects.js";
import { forEachOperandList, isLoopHeader } from "../lib/ir/graph.js";
import type { Block, Func, Value } from "../lib/ir/ir.js";
import type { Frame } from "../lib/ir/tiers.js";

/** The values of `region` that are live into each of its blocks. `leaving` gives those needed along an edge out of it. */
function liveness(region: ReadonlySet<Block>, leaving: (from: Block) => readonly Value[]): Map<Block, Set<Value>> {
  const liveIn = new Map([...region].map((block) => [block, new Set<Value>()]));
  for (const user of region) {
    const use = (operands: readonly Value[]): void => {
      for (const value of operands) {
        if (!value.block || value.block === user || !region.has(value.block)) continue;
        const pending = [user];
        for (let block = pending.pop(); block; block = pending.pop()) {
          const live = liveIn.get(block) as Set<Value>;
          if (block === value.block || live.has(value)) continue;
          live.add(value);
          for (const predecessor of block.predecessors) if (region.has(predecessor)) pending.push(predecessor);
        }
      }
    };
    forEachOperandList(user, use);
    use(leaving(user));
  }
  return liveIn;
}

/** For each block of the region, the frames to put checkpoints at, in order. */
export function planCheckpoints(
  func: Func,
  region: ReadonlySet<Block>,
  leaving: (from: Block) => readonly Value[] = () => [],
): Map<Block, Frame[]> {
  const liveIn = liveness(region, leaving);
  const dominators = new Dominators(func);
  // By block id: how many earlier blocks have an effect or head a loop.
  const effectsBefore = [0];
  for (const block of func.blocks)
    effectsBefore.push(effectsBefore[block.id] + Number(isLoopHeader(block) || block.values.some(hasEffect)));
  const plan = new Map<Block, Frame[]>();
  for (const block of region) {
    const isJoin = block.predecessors.length > 1;
    const atStart =
      block.id === 0 ||
      isLoopHeader(block) ||
      (isJoin && effectsBefore[block.id] > effectsBefore[dominators.parent[block.id].id + 1]);
    if (!atStart && !block.values.some(hasEffect)) continue;
    const live = new Set<Value>();
    const use = (operands: Iterable<Value>): void => {
      for (const value of operands) if (value.block && region.has(value.block)) live.add(value);
    };
    for (const operands of [
      block.end.values,
      leaving(block),
      ...block.end.edges.flatMap(({ target, args }) => [args, liveIn.get(target) ?? []]),
    ])
      use(operands);
    const frames: Frame[] = [];
    for (let index = block.values.length - 1; index >= 0; index--) {
      const value = block.values[index];
      if (hasEffect(value)) frames.push({ func, block, index: index + 1, live: [...live] });
      live.delete(value);
      use(value.args);
    }
    if (atStart) frames.push({ func, block, index: 0, live: [...live] });
    plan.set(block, frames.reverse());
  }
  return plan;
}

export interface ReachingCheckpoints {
  /** The checkpoint that an instruction can go back to. */
  readonly before: ReadonlyMap<Value, Value>;
  /** The same at the end of each block, by id. */
  readonly atEnd: readonly (Value | undefined)[];
}

export function findReachingCheckpoints({ blocks }: Func): ReachingCheckpoints {
  const before = new Map<Value, Value>();
  const atEnd: (Value | undefined)[] = [];
  for (const { id, predecessors, values } of blocks) {
    let current = predecessors.length > 0 ? atEnd[predecessors[0].id] : undefined;
    if (predecessors.some((predecessor) => atEnd[predecessor.id] !== current)) current = undefined;
    for (const value of values) {
      if (current) before.set(value, current);
      if (value.op === "checkpoint") current = value;
      else if (hasEffect(value)) current = undefined;
    }
    atEnd[id] = current;
  }
  return { before, atEnd };
}
