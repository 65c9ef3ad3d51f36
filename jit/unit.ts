/** What gets compiled: a private copy of a function, or of one loop, that passes may change. */

import type { CopyPlan } from "../lib/analysis/storage/needless-copies.js";
import { Dominators } from "../lib/ir/dominators.js";
import { forEachOperandList, isLoopHeader, loopBlocks, tidy } from "../lib/ir/graph.js";
import { Block, type Edge, Func, jumpTo, Profile, type Site, type Terminator, Value } from "../lib/ir/ir.js";
import { opOf } from "../lib/ir/ops/table.js";
import { INTEGER, VOID } from "../lib/ir/shape.js";
import type { CompiledLoop, Frame } from "../lib/ir/tiers.js";
import { planCheckpoints } from "./checkpoints.js";
import { NO_WAIVERS, type Sparing, sparingBy } from "./sparing.js";

export interface CopyOptions {
  /** Add checkpoints, so that guesses can be made. */
  readonly guesses: boolean;
  /** Leave out branches that the interpreter never took. */
  readonly prunes: boolean;
  /** To be asked before the function is copied. */
  readonly prepare: (func: Func) => CopyPlan;
}

interface Surroundings {
  readonly checkpoints?: ReadonlyMap<Block, readonly Frame[]>;
  /** For inlined code: the calls that it is in, and their live values. */
  readonly outer?: { readonly frames: readonly Frame[]; readonly values: readonly Value[] };
  readonly sparing?: Sparing;
  value?(value: Value): Value;
  edge?(edge: Edge, from: Block, copyOf: (value: Value) => Value): Edge;
  site?(site: Site | undefined): Site | undefined;
}

const loweredNatives = new WeakMap<Value, Value>();

/** A native goes by the declared widths of its operands. Passes may lose those, so it is bound as it was lowered. */
export function loweredNativeOf(copy: Value): Value {
  return loweredNatives.get(copy) ?? copy;
}

export function copyValue(original: Value, args: Value[]): Value {
  const copy = new Value(original.op, original.type, args, original.site);
  copy.slot = original.slot;
  copy.callee = original.callee;
  copy.data = original.data;
  copy.declared = original.declared;
  copy.name = original.name;
  copy.profile = original.profile;
  if (opOf(original).binds === "native") loweredNatives.set(copy, original);
  return copy;
}

export function newCheckpoint(frames: readonly Frame[], values: Value[]): Value {
  const checkpoint = new Value("checkpoint", VOID, values);
  checkpoint.data = frames;
  return checkpoint;
}

/** A counted loop that has always been left early may yet run out. Where that runs no code, keeping it costs nothing. */
function endsLoopFreely(from: Block, cold: Block): boolean {
  let block = cold;
  while (
    block.count === 0 &&
    block.values.length === 0 &&
    block.end.kind === "jump" &&
    block.end.edges[0].target.id > block.id
  )
    block = block.end.edges[0].target;
  return isLoopHeader(from) && (block.count > 0 || (block.values.length === 0 && block.end.kind === "return"));
}

/** Which edge of a branch is the only one ever taken; -1 if there is no such edge. */
function onlyEdge(block: Block, region: ReadonlySet<Block>): number {
  const { edges } = block.end;
  const cold = edges.findIndex(({ target }) => target.count === 0 && region.has(target));
  const isOneSided = edges.length === 2 && cold >= 0 && edges[1 - cold].target.count > 0;
  return isOneSided && !endsLoopFreely(block, (edges[cold] as Edge).target) ? 1 - cold : -1;
}

/** Copies a region, given in reverse postorder from its one entry. Gives the copy of each block that can be reached. */
export function copyRegion(region: ReadonlySet<Block>, prunes: boolean, around: Surroundings): Map<Block, Block> {
  const blocks = new Map<Block, Block>();
  const values = new Map<Value, Value>();
  const copyOf = (value: Value): Value =>
    values.get(value) ?? (value.block && around.value ? around.value(value) : value);
  const blockFor = (original: Block): Block => {
    let block = blocks.get(original);
    if (!block) {
      block = new Block();
      block.count = original.count;
      block.loopSite = original.loopSite;
      blocks.set(original, block);
      for (const param of original.params) {
        const copy = block.addParam(param.type, param.name);
        if (isLoopHeader(original)) copy.profile = param.profile ??= new Profile();
        values.set(param, copy);
      }
    }
    return block;
  };
  blockFor(region.values().next().value as Block);
  for (const original of region) {
    const block = blocks.get(original);
    if (!block) continue;
    const frames = around.checkpoints?.get(original) ?? [];
    let next = 0;
    for (let index = 0; index <= original.values.length; index++) {
      if (frames[next]?.index === index) {
        const frame = frames[next++];
        const { outer = { frames: [], values: [] } } = around;
        // Until it has an effect, an inlined call can go back to before the call.
        if (!(around.outer && original.id === 0 && index === 0))
          block.add(newCheckpoint([...outer.frames, frame], [...outer.values, ...frame.live.map(copyOf)]));
      }
      const value = original.values[index];
      if (!value) continue;
      const args = value.args.map(copyOf);
      const copy = around.sparing?.(value, args) ?? copyValue(value, args);
      values.set(value, copy);
      if (copy !== args[0]) block.add(copy).site = around.site?.(value.site) ?? value.site;
    }
    const copyEdge = (edge: Edge): Edge =>
      region.has(edge.target) || !around.edge
        ? { target: blockFor(edge.target), args: edge.args.map(copyOf) }
        : around.edge(edge, original, copyOf);
    const { end } = original;
    const only = prunes ? onlyEdge(original, region) : -1;
    if (only < 0) block.end = { ...end, edges: end.edges.map(copyEdge), values: end.values.map(copyOf) } as Terminator;
    else {
      const condition = copyOf(end.values[0] as Value);
      block.add(new Value(only === 0 ? "check.true" : "check.false", VOID, [condition], condition.site));
      block.end = { kind: "jump", edges: [copyEdge(end.edges[only])], values: [] };
    }
  }
  return blocks;
}

const plans = new WeakMap<Func, Map<Block, Frame[]>>();

export function checkpointsOf(func: Func): Map<Block, Frame[]> {
  const plan = plans.get(func) ?? planCheckpoints(func, new Set(func.blocks));
  plans.set(func, plan);
  return plan;
}

function unitOf(func: Func, entry: Block): Func {
  const unit = new Func(func.id, func.name, func.span, func.result, func.origin);
  unit.blocks = [entry];
  tidy(unit);
  return unit;
}

export function functionUnit(func: Func, { guesses, prunes, prepare }: CopyOptions): Func {
  const plan = prepare(func);
  const waivers = plan.wanted ? new Value("param", INTEGER) : NO_WAIVERS;
  const checkpoints = guesses ? checkpointsOf(func) : undefined;
  const blocks = copyRegion(new Set(func.blocks), prunes, { checkpoints, sparing: sparingBy(plan, waivers) });
  const entry = blocks.get(func.blocks[0]) as Block;
  if (plan.wanted) waivers.replacement = entry.addParam(INTEGER, "waivers");
  return unitOf(func, entry);
}

/** The loop alone, as a function of what it uses from before it. Each way out gives back what the rest needs. */
export function loopUnit(
  func: Func,
  header: Block,
  { guesses, prunes, prepare }: CopyOptions,
): { unit: Func } & Pick<CompiledLoop, "inputs" | "exits"> {
  const inside = loopBlocks(header);
  const usedAfter = new Set<Value>();
  const note = (operands: Value[]): void => {
    for (const operand of operands) if (operand.block && inside.has(operand.block)) usedAfter.add(operand);
  };
  for (const block of func.blocks) if (!inside.has(block)) forEachOperandList(block, note);
  const dominators = new Dominators(func);
  const outputsOf = (from: Block): Value[] => {
    const ways = from.end.edges.filter(({ target }) => !inside.has(target));
    const needed = ways.length > 0 ? new Set([...usedAfter, ...ways.flatMap(({ args }) => args)]) : [];
    return [...needed].filter(({ block }) => block && inside.has(block) && dominators.dominates(block, from));
  };

  const entry = new Block();
  entry.count = 1;
  const inputs = new Map<Value, Value>();
  const input = (value: Value): Value => {
    const param = inputs.get(value) ?? entry.addParam(value.type, value.name);
    inputs.set(value, param);
    return param;
  };
  const starts = header.params.map(input);
  const exits: CompiledLoop["exits"][number][] = [];
  const leave = (edge: Edge, from: Block, copyOf: (value: Value) => Value): Edge => {
    const outputs = outputsOf(from);
    const target = new Block();
    target.count = edge.target.count;
    target.end = { kind: "exit", exit: exits.push({ edge, outputs }) - 1, edges: [], values: outputs.map(copyOf) };
    return { target, args: [] };
  };
  // The interpreter still has the inputs in its registers, so checkpoints leave them out.
  const checkpoints = guesses ? planCheckpoints(func, inside, outputsOf) : undefined;
  if (guesses) entry.add(newCheckpoint([{ func, block: header, index: 0, live: [] }], []));
  const sparing = sparingBy(prepare(func), NO_WAIVERS);
  const blocks = copyRegion(inside, prunes, { checkpoints, sparing, value: input, edge: leave });
  entry.end = jumpTo(blocks.get(header) as Block, starts);
  return { unit: unitOf(func, entry), inputs: [...inputs.keys()], exits };
}
