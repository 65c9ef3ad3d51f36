/** What gets compiled: a private copy of a function, or of one loop, that passes may change. */
import { Dominators, forEachOperandList, loopBlocks, tidy } from "../lib/ir/graph.js";
import { Block, type Edge, Func, jumpTo, type Site, type Terminator, Value } from "../lib/ir/ir.js";
import type { CompiledLoop } from "../lib/ir/tiers.js";

export interface Copied {
  readonly blocks: Map<Block, Block>;
  readonly values: Map<Value, Value>;
}

export function copyValue(original: Value, args: Value[], site = original.site): Value {
  const copy = new Value(original.op, original.type, args, site);
  copy.slot = original.slot;
  copy.callee = original.callee;
  copy.data = original.data;
  copy.name = original.name;
  copy.profile = original.profile;
  return copy;
}

/** Copies blocks that are in reverse postorder. Values from elsewhere, and edges to elsewhere, go through the two functions. */
export function copyBlocks(
  originals: Iterable<Block>,
  outside: {
    value?(value: Value): Value;
    edge?(edge: Edge, from: Block, copied: Copied): Edge;
    site?(site: Site | undefined): Site | undefined;
  },
): Copied {
  const copied: Copied = { blocks: new Map(), values: new Map() };
  const { blocks, values } = copied;
  const operand = (value: Value): Value =>
    values.get(value) ?? (value.block && outside.value ? outside.value(value) : value);
  for (const original of originals) {
    const block = new Block();
    block.count = original.count;
    block.loopSite = original.loopSite;
    blocks.set(original, block);
    for (const param of original.params) values.set(param, block.addParam(param.type, param.name));
    for (const value of original.values)
      values.set(value, block.add(copyValue(value, value.args.map(operand), outside.site?.(value.site))));
  }
  for (const [original, block] of blocks) {
    const edges = original.end.edges.map((edge) => {
      const target = blocks.get(edge.target);
      return target || !outside.edge
        ? { target: target ?? edge.target, args: edge.args.map(operand) }
        : outside.edge(edge, original, copied);
    });
    block.end = { ...original.end, edges, values: original.end.values.map(operand) } as Terminator;
  }
  return copied;
}

function unitOf(func: Func, blocks: Block[]): Func {
  const unit = new Func(func.id, func.name, func.span, func.result, func.origin);
  unit.blocks = blocks;
  tidy(unit);
  return unit;
}

export function functionUnit(func: Func): Func {
  return unitOf(func, [...copyBlocks(func.blocks, {}).blocks.values()]);
}

/** The loop alone, as a function of what it uses from before it. Each way out gives back what the rest needs. */
export function loopUnit(func: Func, header: Block): { unit: Func } & Pick<CompiledLoop, "inputs" | "exits"> {
  const inside = loopBlocks(header);
  const usedAfter = new Set<Value>();
  const note = (operands: Value[]): void => {
    for (const operand of operands) if (operand.block && inside.has(operand.block)) usedAfter.add(operand);
  };
  for (const block of func.blocks) if (!inside.has(block)) forEachOperandList(block, note);
  const dominators = new Dominators(func);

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
  const leave = (edge: Edge, from: Block, { values }: Copied): Edge => {
    const passed = edge.args.filter(({ block }) => block && inside.has(block));
    const outputs = [...new Set([...usedAfter, ...passed])].filter(({ block }) =>
      dominators.dominates(block as Block, from),
    );
    const target = new Block();
    target.count = edge.target.count;
    target.end = {
      kind: "exit",
      exit: exits.push({ edge, outputs }) - 1,
      edges: [],
      values: outputs.map((value) => values.get(value) as Value),
    };
    return { target, args: [] };
  };
  const { blocks } = copyBlocks(inside, { value: input, edge: leave });
  entry.end = jumpTo(blocks.get(header) as Block, starts);
  return { unit: unitOf(func, [entry]), inputs: [...inputs.keys()], exits };
}
