/** The helpers with which passes inspect and edit a unit. */

import { removeParams, resolveAll, resolved } from "../../lib/ir/graph.js";
import type { Immediate } from "../../lib/ir/immediates.js";
import { Block, type Constant, constant, type Edge, type Func, jumpTo, Value } from "../../lib/ir/ir.js";
import { lacks, Seen } from "../../lib/ir/ops/op.js";
import type { OpName } from "../../lib/ir/ops/table.js";
import { INTEGER, type Shape, VOID } from "../../lib/ir/shape.js";

interface Details<Name extends OpName> extends Partial<Pick<Value, "slot" | "callee" | "profile" | "materialisedAt">> {
  readonly data?: Immediate<Name>;
}
export type Insert = <Name extends OpName>(op: Name, type: Shape, args: Value[], details?: Details<Name>) => Value;

/** The replacement of an instruction that gives nothing and is not needed. */
export const REMOVE: Value = constant(undefined, VOID);

/** Adds instructions to the end of the block, with the source position and profile of `like`. */
export function inserterFor(block: Block, like?: Pick<Value, "site" | "profile">): Insert {
  return (op, type, args, details) => {
    const value = new Value(op, type, args, like?.site);
    value.profile = like?.profile;
    return block.add(Object.assign(value, details));
  };
}

/** `visit` may insert instructions before the one that it is given, and give a replacement; or that one, if it changed it. */
export function rewrite(blocks: Iterable<Block>, visit: (value: Value, insert: Insert) => Value | undefined): boolean {
  let changed = false;
  for (const block of blocks) {
    const { values } = block;
    if (values.length === 0) continue;
    const current: Pick<Value, "site" | "profile"> = { site: undefined, profile: undefined };
    const insert = inserterFor(block, current);
    block.values = [];
    for (let index = 0; index < values.length; index++) {
      const value = values[index];
      resolveAll(value.args);
      current.site = value.site;
      current.profile = value.profile;
      const result = visit(value, insert);
      changed ||= result !== undefined;
      if (result && result !== value) value.replacement = result;
      else block.add(value);
    }
  }
  return changed;
}

export function has(unit: Func, test: (value: Value) => boolean): boolean {
  return unit.blocks.some(({ values }) => values.some(test));
}

export function integer(data: Constant): Value {
  return constant(data, INTEGER);
}

export function numberOf({ op, data }: Value): number | undefined {
  return op === "const" && typeof data === "number" ? data : undefined;
}

/** Whether the instruction has a profile, which shows none of these `Seen` flags and no shortcut that failed. */
export function profileExcludes({ profile }: Pick<Value, "profile">, flags = 0): boolean {
  return lacks(profile?.seen, flags | Seen.irregular);
}

export function prepend(block: Block, value: Value): Value {
  value.block = block;
  block.values.unshift(value);
  return value;
}

/** Passes a parameter in parts, which `partsOf` takes from each argument. `join` adds their parameters and makes the whole again. */
export function splitParam(
  param: Value,
  partsOf: (whole: Value, insert: Insert) => Value[],
  join: (block: Block) => Value,
): void {
  const block = param.block as Block;
  const position = block.params.indexOf(param);
  for (const predecessor of block.predecessors) {
    for (const { target, args } of predecessor.end.edges)
      if (target === block) args.push(...partsOf(resolved(args[position]), inserterFor(predecessor)));
  }
  param.replacement = prepend(block, join(block));
  removeParams(block, (each) => each === param);
}

/** Puts an empty block on the edge. */
export function splitEdge(edge: Edge, count: number): Block {
  const block = new Block();
  block.count = count;
  block.end = jumpTo(edge.target, edge.args);
  edge.target = block;
  edge.args = [];
  return block;
}

/** The one block that enters the loop, if it leads nowhere else. */
export function preheaderOf(header: Block): Block | undefined {
  const outside = header.predecessors.filter(({ id }) => id < header.id);
  return outside.length === 1 && outside[0].end.kind === "jump" ? outside[0] : undefined;
}
