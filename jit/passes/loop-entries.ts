/** Tests an integer once as it enters a loop, so that range analysis can leave out the tests inside. */

import { incomingEdges, isLoopHeader, loopBlocks } from "../../lib/ir/graph.js";
import type { Block, Func, Value } from "../../lib/ir/ir.js";
import { INT32, lacks, Seen } from "../../lib/ir/ops/op.js";
import { opOf } from "../../lib/ir/ops/table.js";
import { INTEGER } from "../../lib/ir/shape.js";
import { bailoutOf, findUses, type Use } from "../../lib/ir/uses.js";
import { inserterFor, numberOf, preheaderOf, profileExcludes } from "./edit.js";
import type { PassContext } from "./pass.js";

function addsOrSubtracts(value: Value): boolean {
  const operator = opOf(value).arithmetic?.operator;
  return operator === "add" || operator === "sub";
}

/** A total that the loop only adds to will pass 32 bits sooner or later, so it is not guessed to stay within them. */
function markRunningTotal(param: Value, inside: ReadonlySet<Block>, uses: readonly Use[][]): void {
  const chain = new Set([param]);
  for (const link of chain) {
    for (const { block, user, edge, index } of uses[link.id]) {
      if (!inside.has(block) || bailoutOf(user) || user?.op === "isNull") continue;
      if (user && addsOrSubtracts(user)) chain.add(user);
      else if (!edge) return;
      else if (inside.has(edge.target)) chain.add(edge.target.params[index]);
    }
  }
  const steps = [...chain].filter(({ op }) => op !== "param");
  if (steps.every(({ args }) => args.some(({ op }) => op === "const"))) return;
  for (const { profile } of steps) if (profile) profile.seen |= Seen.grows;
}

/** Whether the operand may have been wide. Only an op on integers says which of its values it was. */
function mayHaveBeenWide(user: Value, operand: number, seen: number): boolean {
  if (user.op === "check.number") return false;
  if (!opOf(user).onIntegers) return (seen & Seen.wide) !== 0;
  return (seen & (operand === 0 ? Seen.wideFirst : Seen.wideSecond)) !== 0;
}

/** What an instruction's flags say of one operand. If only another of its values was wide, this one may still be large. */
function seenOfOperand(user: Value, operand: number, seen: number): number {
  const large = seen & Seen.wide ? Seen.pastInt32 : 0;
  const wide = mayHaveBeenWide(user, operand, seen) ? Seen.wide : 0;
  return (seen & ~Seen.wide) | large | wide;
}

/** What has been seen of a parameter by the instructions that use it, directly or after passing it on. */
function seenOf(param: Value, uses: readonly Use[][]): number | undefined {
  const names = new Set([param]);
  let seen: number | undefined;
  for (const name of names) {
    for (const { user, edge, index } of uses[name.id]) {
      if (edge) names.add(edge.target.params[index]);
      if (user?.profile) seen = (seen ?? 0) | seenOfOperand(user, index, user.profile.seen);
    }
  }
  return seen;
}

/** Whether what the loop gives a variable is small, even if what it computes from it is not. */
function staysSmall(next: Value): boolean {
  const divisor = next.op === "int.rem" || next.op === "half.rem" ? numberOf(next.args.at(-1) as Value) : undefined;
  if (divisor !== undefined) return Math.abs(divisor) - 1 <= INT32.max;
  const isComputed = next.op !== "const" && next.op !== "param" && opOf(next).onIntegers === true;
  return isComputed && profileExcludes(next, Seen.pastInt32 | Seen.grows | Seen.wide);
}

export function checkLoopEntries(unit: Func, { guesses }: PassContext): boolean {
  if (!guesses) return false;
  let changed = false;
  const uses = findUses(unit);
  for (const header of unit.blocks.filter(isLoopHeader)) {
    const preheader = preheaderOf(header);
    if (!preheader) continue;
    const inside = loopBlocks(header);
    const { args } = preheader.end.edges[0] as { args: Value[] };
    header.params.forEach((param, index) => {
      if (param.type.kind !== "integer" || !param.profile) return;
      markRunningTotal(param, inside, uses);
      const seen = seenOf(param, uses);
      const never = (flags: number): boolean => profileExcludes(param, flags) && lacks(seen, flags);
      if (args[index].op === "const" || !never(Seen.wide | Seen.null)) return;
      const insert = inserterFor(preheader, { site: header.loopSite, profile: param.profile });
      const comesBackSmall =
        profileExcludes(param, Seen.pastInt32) &&
        incomingEdges(header)
          .slice(1)
          .every((edge) => staysSmall(edge.args[index]));
      args[index] = insert(
        comesBackSmall || never(Seen.pastInt32 | Seen.grows) ? "check.int32" : "check.number",
        INTEGER,
        [args[index]],
      );
      changed = true;
    });
  }
  return changed;
}
