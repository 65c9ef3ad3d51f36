/**
 * Computes both arms of a small branch and picks a result by arithmetic. A branch that goes either
 * way at random costs more than the spare work, and V8 never does this itself.
 */

import { withOverflow } from "../../lib/ir/arithmetic.js";
import { behaviourOf } from "../../lib/ir/effects.js";
import { type Block, type Edge, type Func, jumpTo, type Value } from "../../lib/ir/ir.js";
import { Seen } from "../../lib/ir/ops/op.js";
import { opOf } from "../../lib/ir/ops/table.js";
import { INTEGER } from "../../lib/ir/shape.js";
import { findReachingCheckpoints } from "../checkpoints.js";
import { inserterFor, numberOf, profileExcludes } from "./edit.js";
import type { PassContext } from "./pass.js";

const MAX_OPS = 3;
/** The least share of the rarer arm. */
const MIN_ARM_SHARE = 0.2;
const LARGE = Seen.pastInt32 | Seen.wide | Seen.null | Seen.grows;

function isCheap(value: Value): boolean {
  return (
    opOf(value).isSpeculable === true &&
    profileExcludes(value, LARGE) &&
    (value.op !== "int.div" || (numberOf(value.args[1]) ?? 0) > 0)
  );
}

/** The instructions along one way out of the branch, and the edge by which it then joins the other. */
function armOf(edge: Edge): { values: readonly Value[]; join: Edge; count?: number } {
  const { predecessors, end, values, count } = edge.target;
  return predecessors.length === 1 && end.kind === "jump"
    ? { values, join: end.edges[0], count }
    : { values: [], join: edge };
}

function convert(block: Block): boolean {
  const { end } = block;
  if (end.kind !== "branch") return false;
  const [condition] = end.values;
  const [yes, no] = end.edges.map(armOf);
  const { target } = yes.join;
  const share = (yes.count ?? no.count ?? 0) / block.count;
  if (target !== no.join.target || !(share >= MIN_ARM_SHARE && share <= 1 - MIN_ARM_SHARE)) return false;
  const differing = target.params.filter((_, index) => yes.join.args[index] !== no.join.args[index]);
  if (differing.length === 0 || differing.length > 2 || differing.some(({ type }) => type.kind !== "integer"))
    return false;
  if ([yes, no].some(({ values }) => values.length > MAX_OPS || !values.every(isCheap))) return false;
  // The spare arm may overflow where the program does not. That is held against the branch, not the ops.
  const profile = condition.profile?.part("select");
  if (!profile || !profileExcludes({ profile }, LARGE)) return false;
  const insert = inserterFor(block, { site: condition.site, profile });
  for (const value of [...yes.values, ...no.values]) {
    profile.seen |= value.profile?.seen ?? 0;
    const couldFail = behaviourOf(value).fails;
    block.add(Object.assign(value, { op: withOverflow(value, "null"), profile }));
    // It must not fail now. An overflow gives null instead, which sends the interpreter down the real arm, used or not.
    if (couldFail) insert("check.number", INTEGER, [value]);
  }
  const args = yes.join.args.map((first, index) => {
    const second = no.join.args[index];
    return first === second
      ? first
      : insert("int.select", INTEGER, [
          condition,
          ...[first, second].map((arm) => insert("check.int32", INTEGER, [arm])),
        ]);
  });
  block.end = jumpTo(target, args);
  return true;
}

export function convertBranches(unit: Func, { guesses }: PassContext): boolean {
  if (!guesses) return false;
  const { atEnd } = findReachingCheckpoints(unit);
  return unit.blocks.filter((block) => atEnd[block.id] && convert(block)).length > 0;
}
