/** The values of one function that may be the same storage, and the stretch of code over which they are needed. */
import { behaviourOf } from "../../ir/effects.js";
import { incomingEdges } from "../../ir/graph.js";
import type { Block, Func, Value } from "../../ir/ir.js";
import { isReference } from "../../ir/shape.js";
import { findUses, instructionsSpannedBy, type Use } from "../../ir/uses.js";
import { isFresh, useOf } from "../../storage/behaviour.js";
import type { StorageAnalysis } from "./analysis.js";

/** Past this many values the answer is "anything", which keeps a huge function cheap. */
const MOST_NAMES = 200;

export function isParameter({ op, block }: Value): boolean {
  return op === "param" && block?.id === 0;
}

/** What the value may be as a whole, one step back; undefined where it starts. */
function earlierNamesOf(value: Value): Value[] | undefined {
  if (value.op === "const" || isParameter(value)) return undefined;
  const block = value.block as Block;
  if (value.op === "param") return incomingEdges(block).map(({ args }) => args[block.params.indexOf(value)]);
  const given = behaviourOf(value).result.from.filter((source) => source !== "fresh");
  if (given.length === 0 || given.some((source) => source !== "first" && source !== "second")) return undefined;
  return given.map((source) => value.args[source === "first" ? 0 : 1]);
}

/** The value, all that it may have been before, and of those the ones where it starts. Null is left out. */
export function historyOf(value: Value): { readonly all: ReadonlySet<Value>; readonly origins: readonly Value[] } {
  const all = new Set(value.op === "const" ? [] : [value]);
  const origins: Value[] = [];
  for (const name of all) {
    const earlier = all.size <= MOST_NAMES ? earlierNamesOf(name) : undefined;
    if (!earlier) origins.push(name);
    for (const each of earlier ?? []) if (each.op !== "const") all.add(each);
  }
  return { all, origins };
}

export class Names {
  readonly #uses: readonly Use[][];
  readonly #storage: StorageAnalysis;

  constructor(func: Func, storage: StorageAnalysis) {
    this.#uses = findUses(func);
    this.#storage = storage;
  }

  usesOf(value: Value): readonly Use[] {
    return this.#uses[value.id];
  }

  spanOf(value: Value): Value[] {
    return instructionsSpannedBy(value, this.usesOf(value));
  }

  /** These values, and all that may be one of them or lie in one; undefined if anything else may keep one. */
  following(starts: ReadonlySet<Value>): Set<Value> | undefined {
    const names = new Set(starts);
    for (const name of names) {
      if (names.size > MOST_NAMES) return undefined;
      for (const { user, edge, index } of this.usesOf(name)) {
        if (edge) names.add(edge.target.params[index]);
        if (!user) continue;
        const behaviour = behaviourOf(user);
        const { runs, result } = behaviour;
        if (runs === "callee") {
          const summary = this.#storage.of(user.callee as Func);
          if (summary.mayKeep(index)) return undefined;
          if (summary.mayReturn(index)) names.add(user);
          continue;
        }
        // An assignment that gives back one of its two sides has merely joined two of the names.
        const isJoined = starts.has(user) && result.from.includes("second");
        if (runs || (useOf(behaviour, index).keptIn && !isJoined)) return undefined;
        if (isReference(user.type) && !isFresh(result)) names.add(user);
      }
    }
    return names;
  }
}
