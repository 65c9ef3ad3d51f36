/**
 * A call's result, and a local that is returned, are moved rather than copied when the source shows no other name for
 * them. Lowering leaves such a copy in place, and it stays if a lock or a function value would give the move away.
 */
import { behaviourOf, forEachUse } from "../ir/effects.js";
import { renumber } from "../ir/graph.js";
import type { Func, Program, Value } from "../ir/ir.js";
import { isReference } from "../ir/shape.js";
import { StorageAnalysis } from "./storage/analysis.js";

function canWatch(value: Value): boolean {
  let isKeptAside = false;
  forEachUse(value, (_, { keptIn }) => {
    isKeptAside ||= keptIn === "lock" || keptIn === "aside";
  });
  const capturesStorage =
    behaviourOf(value).runs === "later" && value.args[0]?.type.slots.some(({ shape }) => isReference(shape));
  return isKeptAside || capturesStorage;
}

export function settleProvisionalCopies(program: Program): void {
  const { functions, provisionalCopies } = program;
  if (provisionalCopies.size === 0) return;
  // Most programs have neither, and are not analysed.
  const mayWatch = functions.some(({ blocks }) => blocks.some(({ values }) => values.some(canWatch)));
  const storage = new StorageAnalysis(program);
  const watchedIn = (func: Func, copies: readonly Value[]): Value[] =>
    mayWatch ? storage.flowIn(func).watchedAmong(copies.map(({ args }) => args[0])) : [];
  const watched = new Set([...provisionalCopies].flatMap(([func, copies]) => watchedIn(func, copies)));
  for (const [func, copies] of provisionalCopies) {
    for (const copy of copies) {
      const [source] = copy.args;
      if (watched.has(source)) continue;
      copy.replacement = source;
      if (source.block) source.name ??= copy.name;
    }
    renumber(func);
  }
}
