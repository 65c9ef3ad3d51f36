/**
 * When a value can stand in for its copy. A copy differs from its original in that it is whole and has no other name,
 * is not locked, has no null collections, and lacks the original's notes.
 */

import { behaviourOf, forEachUse } from "../../ir/effects.js";
import { incomingEdges } from "../../ir/graph.js";
import { ONLY_READS_RESULT, waiversOf } from "../../ir/immediates.js";
import type { Block, Func, Value } from "../../ir/ir.js";
import { isCollection, type Shape } from "../../ir/shape.js";
import { isAssignment, isFresh, useOf } from "../../storage/behaviour.js";
import type { StorageAnalysis } from "./analysis.js";
import { shapesWithin } from "./types.js";

function resultsOf({ blocks }: Func): Value[] {
  return blocks.flatMap(({ end }) => (end.kind === "return" ? end.values : []));
}

/** What the value may have started as, behind joins, direct calls and ops that give an operand back. */
function originsOf(start: Value): Value[] {
  const origins: Value[] = [];
  const met = new Set([start]);
  for (const value of met) {
    const earlier = predecessorsOf(value);
    if (!earlier) origins.push(value);
    for (const each of earlier ?? []) met.add(each);
  }
  return origins;
}

function predecessorsOf(value: Value): Value[] | undefined {
  if (value.op === "const") return undefined;
  if (value.op === "param") {
    const block = value.block as Block;
    return block.id === 0 ? undefined : incomingEdges(block).map(({ args }) => args[block.params.indexOf(value)]);
  }
  const { runs, result } = behaviourOf(value);
  if (runs === "callee") return resultsOf(value.callee as Func);
  if (!result.from.every((source) => source === "first" || source === "second")) return undefined;
  return result.from.flatMap((source) => value.args[source === "first" ? 0 : 1] ?? []);
}

export function mayBeNull(collection: Value): boolean {
  return originsOf(collection).some(
    (origin) =>
      origin.op === "param" ||
      (origin.op === "const" ? origin.data !== undefined : behaviourOf(origin).result.nulls !== "never"),
  );
}

/** Whether the result is storage of its own, and no part of a larger value. */
function isWhole(result: Value): boolean {
  return originsOf(result).every(
    (origin) => origin.op === "const" || (origin.op !== "param" && behaviourOf(origin).result.from.includes("fresh")),
  );
}

/** The shapes in which a program could tell a copy from its original, wherever that was made. */
interface TellingShapes {
  readonly byContent: ReadonlySet<Shape>;
  /** These tell only while the original is in use too. */
  readonly byIdentity: ReadonlySet<Shape>;
}

export class CopyAnalysis {
  readonly storage: StorageAnalysis;
  #telling: TellingShapes | undefined;

  constructor(storage: StorageAnalysis) {
    this.storage = storage;
  }

  /**
   * Whether the result of the instruction `made` is new and as good as this copy of it, provided that the code which made it lets nothing keep it,
   * and does not use it afterwards.
   */
  canStandIn(made: Value, copy: Value): boolean {
    const { type } = made;
    if (holdsWhatOthersOwn(type) || !this.givesNew(made)) return false;
    return !(isCollection(type) && !mayBeNull(copy) && mayBeNull(made)) && this.isAlikeWhenCopied(type, "byContent");
  }

  /** Whether the result of the instruction is whole, and has no other name. */
  givesNew(made: Value): boolean {
    const { runs, result } = behaviourOf(made);
    if (runs !== "callee") return isFresh(result);
    return (
      !(waiversOf(made) & ONLY_READS_RESULT) && isWhole(made) && this.storage.of(made.callee as Func).givesSoleResult
    );
  }

  isAlikeWhenCopied(type: Shape, respect: keyof TellingShapes): boolean {
    this.#telling ??= this.#findTellingShapes();
    const telling = this.#telling[respect];
    return ![...shapesWithin(type)].some((shape) => telling.has(shape));
  }

  #findTellingShapes(): TellingShapes {
    const { functions, shapes } = this.storage.program;
    // A pointer may lead into the original.
    const telling = new Set(
      shapes.flatMap(({ slots }) => slots.filter((slot) => slot.isPointer).map((slot) => slot.shape)),
    );
    const byIdentity = new Set<Shape>();
    const keys = new Set(shapes.flatMap((shape) => shape.keys.map(({ slot }) => slot)));
    const rekeyed = new Set<Shape | undefined>();
    for (const func of functions)
      for (const value of func.instructions()) {
        const behaviour = behaviourOf(value);
        if (behaviour.result.from.includes("fresh") && !behaviour.result.nulls)
          for (const shape of shapesWithin(value.type)) if (holdsCollections(shape)) telling.add(shape);
        forEachUse(value, (operand, { reads, writes, keptIn }, index) => {
          if (reads === "identity" || behaviour.state === "locks" || behaviour.state === "asksErrors")
            byIdentity.add(operand.type);
          if (writes && writes !== "blank" && (!value.slot || keys.has(value.slot))) rekeyed.add(operand.type);
          if (reads === "notes") telling.add(operand.type);
          if (!isCollection(operand.type) || (keptIn !== "first" && keptIn !== "result")) return;
          const [holder, slot] = keptIn === "first" ? [value.args[0], value.slot] : [value, value.type.slots[index]];
          // An assignment leaves no null behind, and a copy keeps one where the type allows it.
          const isCopiedAsItIs = isAssignment(useOf(behaviour, 0)) || (slot ? slot.isNullable : holder.type.holdsNull);
          if (!isCopiedAsItIs && holder.type.role !== "frame" && mayBeNull(operand)) telling.add(holder.type);
        });
      }
    // A copy files each record under the key that it has now.
    for (const shape of shapes) if (shape.kind === "keyed" && rekeyed.has(shape.element)) telling.add(shape);
    return { byContent: telling, byIdentity };
  }
}

function holdsCollections({ slots, element }: Shape): boolean {
  return slots.some(({ shape }) => isCollection(shape)) || (element !== undefined && isCollection(element));
}

export function holdsWhatOthersOwn({ isBorrowed, role }: Shape): boolean {
  return isBorrowed || role === "tuple" || role === "frame";
}
