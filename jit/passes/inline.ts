/** Replaces calls by the callee's body, one level each round. */

import { isLoopHeader } from "../../lib/ir/graph.js";
import { immediateOf, waiversOf } from "../../lib/ir/immediates.js";
import { Block, constant, type Func, jumpTo, type Site, type Value } from "../../lib/ir/ir.js";
import { BOOLEAN, VOID } from "../../lib/ir/shape.js";
import { sparingBy } from "../sparing.js";
import { checkpointsOf, copyRegion } from "../unit.js";
import { has, type Insert, integer, profileExcludes, rewrite } from "./edit.js";
import type { PassContext } from "./pass.js";

/** Sizes in instructions. V8 does not optimise a function that is too long, and is slow to optimise a long one. */
const [TINY_SIZE, MAX_CALLEE_SIZE, MAX_RECURSIVE_SIZE] = [12, 150, 24];
export const MAX_UNIT_SIZE = 500;
const MAX_RECURSION_DEPTH = 3;
/** A call that runs more instructions than this costs little next to its work. */
const MAX_WORK = 120;
/** What the call itself costs, in instructions. */
const CALL_WORK = 20;
/** Each inlined instruction must gain this share of what one in the unit's hottest block does, since it costs as much to compile. */
const LEAST_SHARE = 1 / 4;
const NO_RESULT_YET = constant(undefined, VOID);

export function sizeOf(blocks: readonly Block[], skipsUnused = false): number {
  let size = 0;
  for (let id = 0; id < blocks.length; id++) {
    const { values, count } = blocks[id];
    if (skipsUnused && count === 0) continue;
    size++;
    for (let index = 0; index < values.length; index++) if (values[index].op !== "checkpoint") size++;
  }
  return size;
}

function depthIn(callee: Func, site: Site | undefined): number {
  return site ? Number(site.func === callee) + depthIn(callee, site.caller) : 0;
}

/** The size that inlining would add, if it is worth it in a unit whose most frequent block has run `hottest` times. */
export function inliningCostOf(
  { callee, site, args, block }: Value,
  hottest: number,
  hasProfile = true,
  prunes = true,
): number | undefined {
  const { blocks } = callee as Func;
  const calls = blocks[0].count;
  const size = sizeOf(blocks, prunes && calls > 0);
  const depth = depthIn(callee as Func, site);
  if (depth === 0 && size <= TINY_SIZE && !blocks.some(isLoopHeader)) return size;
  if (!hasProfile || calls === 0 || block?.count === 0 || size > MAX_CALLEE_SIZE) return undefined;
  if (depth > 0) return depth <= MAX_RECURSION_DEPTH && size <= MAX_RECURSIVE_SIZE ? size : undefined;
  const work = blocks.reduce((sum, { count, values }) => sum + count * values.length, 0) / calls;
  if (args.some(({ op }) => op === "closure.new")) return size;
  const gain = (block as Block).count * (work + CALL_WORK);
  return work <= MAX_WORK && gain >= size * hottest * LEAST_SHARE ? size : undefined;
}

/** The same call, made straight to the function that the function value is known to be. */
export function callDirectly({ args: [closure, ...args], type }: Value, callee: Func, insert: Insert): Value {
  if (callee.takesEnvironment)
    args.push(
      closure.op === "closure.new"
        ? closure.args[0]
        : insert("closure.environment", callee.params[args.length].type, [closure]),
    );
  return insert("call", type, args, { callee });
}

function guessTarget(value: Value, insert: Insert): Value | undefined {
  if (value.op !== "invoke" || value.profile?.targets.length !== 1 || !profileExcludes(value)) return undefined;
  const [callee] = value.profile.targets;
  insert("check.true", VOID, [insert("closure.made", BOOLEAN, [value.args[0]], { callee })]);
  return callDirectly(value, callee, insert);
}

function inline(call: Value, { guesses, prunes, prepare }: PassContext): void {
  const [block, callee] = [call.block as Block, call.callee as Func];
  const after = new Block();
  after.count = block.count;
  after.end = block.end;
  for (const value of block.values.splice(block.values.indexOf(call)).slice(1)) after.add(value);
  const [checkpoint] = after.values;
  const blocks = copyRegion(new Set(callee.blocks), prunes, {
    checkpoints: guesses ? checkpointsOf(callee) : undefined,
    outer: guesses
      ? {
          frames: immediateOf(checkpoint, "checkpoint"),
          values: checkpoint.args.map((arg) => (arg === call ? NO_RESULT_YET : arg)),
        }
      : undefined,
    sparing: sparingBy(prepare(callee), integer(waiversOf(call))),
    site: (site) => site && { ...site, caller: call.site },
  });
  if (call.type !== VOID) call.replacement = after.addParam(call.type, call.name);
  const share = block.count / Math.max(1, callee.blocks[0].count);
  for (const copy of blocks.values()) {
    copy.count *= share;
    copy.loopSite &&= { ...copy.loopSite, caller: call.site };
    if (copy.end.kind === "return") copy.end = jumpTo(after, copy.end.values.slice(0, after.params.length));
  }
  block.end = jumpTo(blocks.get(callee.blocks[0]) as Block, call.args);
}

export function inlineCalls(unit: Func, context: PassContext): boolean {
  let changed = context.guesses && has(unit, ({ op }) => op === "invoke") && rewrite(unit.blocks, guessTarget);
  if (!has(unit, ({ op }) => op === "call")) return changed;
  let room = MAX_UNIT_SIZE - sizeOf(unit.blocks);
  const hottest = unit.blocks.reduce((most, { count }) => Math.max(most, count), 0);
  const calls = [...unit.instructions()].filter(({ op }) => op === "call");
  for (const call of calls.sort((a, b) => (b.block as Block).count - (a.block as Block).count)) {
    const cost = inliningCostOf(call, hottest, context.hasProfile, context.prunes);
    if (cost === undefined || cost > room) continue;
    // An earlier step of this round may have replaced the call's result in its checkpoint.
    rewrite([call.block as Block], () => undefined);
    inline(call, context);
    room -= cost;
    changed = true;
  }
  return changed;
}
