/** Reuses the result of an equal instruction that has certainly run, and that no write has outdated. */

import { ALL_CLASSES, readsOf, writesOf } from "../../lib/analysis/storage/classes.js";
import { Dominators } from "../../lib/ir/dominators.js";
import { effectOf, isNeverNull, isObservable } from "../../lib/ir/effects.js";
import { offsetOf } from "../../lib/ir/immediates.js";
import type { Block, Func, Value } from "../../lib/ir/ir.js";
import { rewrite } from "./edit.js";
import type { PassContext } from "./pass.js";
import { isSharableRead } from "./views.js";

const [MAX_READS, MAX_SEARCHED_BLOCKS] = [64, 200];

type Reads = Map<string, { readonly value: Value; readonly reads: bigint }>;

function operandKey({ op, id, data }: Value): string {
  if (op !== "const") return `${id}`;
  if (typeof data === "string") return JSON.stringify(data);
  return Object.is(data, -0) ? "#-0" : `#${data}`;
}

function keyOf(value: Value, op = value.op, args = value.args): string {
  const { number, ref } = offsetOf(value);
  const type = op === "record.get" ? value.slot?.index : value.type.id;
  return `${op} ${type} ${value.callee?.id} ${number} ${ref} ${args.map((arg) => `${arg.op === "const" ? arg.type.id : ""}:${operandKey(arg)}`).join()}`;
}

function forget(known: Reads, writes: bigint): void {
  if (writes !== 0n) for (const [key, { reads }] of known) if ((reads & writes) !== 0n) known.delete(key);
}

/** What may be written on the way from the end of `dominator` to the start of `block`. */
function writesBetween(dominator: Block, block: Block, written: readonly bigint[]): bigint {
  const between = new Set(block.predecessors);
  let writes = 0n;
  for (const each of between) {
    if (each === dominator) continue;
    if (between.size > MAX_SEARCHED_BLOCKS) return ALL_CLASSES;
    writes |= written[each.id];
    for (const predecessor of each.predecessors) between.add(predecessor);
  }
  return writes;
}

export function numberValues(unit: Func, context: PassContext): boolean {
  const dominators = new Dominators(unit);
  const written = unit.blocks.map(({ values }) => writesOf(values));
  const computed = new Map<string, Value>();
  const readsAtEnd: Reads[] = [];
  let changed = false;
  dominators.walk(unit.blocks[0], (block) => {
    const parent = dominators.parent[block.id];
    const known: Reads = new Map(readsAtEnd[parent.id]);
    readsAtEnd[block.id] = known;
    if (known.size > 0) forget(known, writesBetween(parent, block, written));
    const remember = (key: string, value: Value, reads: bigint): undefined => {
      if (known.size >= MAX_READS) known.delete(known.keys().next().value as string);
      known.set(key, { value, reads });
    };
    const added: string[] = [];
    const visit = (value: Value): Value | undefined => {
      const effect = effectOf(value);
      if (isObservable(effect)) {
        const [record, stored] = value.args;
        const writes = writesOf([value]);
        forget(known, writes);
        // A null record ignores writes, and a slot that is not in use reads as something else.
        const keeps =
          value.op === "record.set" && !value.slot?.isOptional && (record.type.role === "frame" || isNeverNull(record));
        return keeps ? remember(keyOf(value, "record.get", [record]), stored, writes) : undefined;
      }
      if (value.materialisedAt || effect === "alloc" || effect === "checkpoint") return undefined;
      const key = keyOf(value);
      if (effect === "read")
        return isSharableRead(value, context)
          ? (known.get(key)?.value ?? remember(key, value, readsOf(value)))
          : undefined;
      const earlier = computed.get(key);
      if (!earlier) computed.set(key, value);
      if (!earlier) added.push(key);
      return earlier;
    };
    changed = rewrite([block], visit) || changed;
    return () => {
      for (const key of added) computed.delete(key);
    };
  });
  return changed;
}
