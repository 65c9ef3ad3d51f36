/** Writes out a loop of a few known passes, so that what depends on its counter can be folded. V8 never does. */
import { Builder, type Register } from "../../lib/ir/builder.js";
import { hasEffect } from "../../lib/ir/effects.js";
import { forEachOperandList, isLoopHeader, loopBlocks, resolved, tidy } from "../../lib/ir/graph.js";
import { type Block, constant, type Edge, type Func, jumpTo, type Value } from "../../lib/ir/ir.js";
import { copyRegion } from "../unit.js";
import { countingOf } from "./counting.js";
import { integer, numberOf, preheaderOf } from "./edit.js";
import { sizeOf } from "./inline.js";
import type { PassContext } from "./pass.js";

const MOST_PASSES = 8;
/** In instructions, before any is folded: of a loop that is written out, and of the unit with it. */
const [MAX_UNROLLED_SIZE, MAX_SIZE_OF_UNIT] = [450, 900];
/** A loop that runs less than this share of the unit's hottest block is not worth the code. */
const LEAST_SHARE = 1 / 4;

interface ShortLoop {
  readonly header: Block;
  readonly inside: ReadonlySet<Block>;
  /** Of the counter among the header's parameters. */
  readonly position: number;
  readonly first: number;
  readonly passes: number;
  readonly hasEffects: boolean;
}

function shortLoopAt(header: Block, room: number): ShortLoop | undefined {
  const inside = loopBlocks(header);
  const counting = preheaderOf(header) && countingOf(header, inside);
  const [first, last] = counting ? [counting.from, counting.to].map(numberOf) : [];
  if (!counting || first === undefined || last === undefined) return undefined;
  const passes = last - first + Number(counting.isInclusive);
  const body = [...inside].slice(1);
  if (passes < 1 || passes > MOST_PASSES || body.some(isLoopHeader) || !Number.isSafeInteger(last + 1))
    return undefined;
  if (sizeOf([...inside]) * passes > Math.min(MAX_UNROLLED_SIZE, room)) return undefined;
  const hasEffects = [...inside].some(({ values }) => values.some(hasEffect));
  // The code after an early exit would be reached from several checkpoints, and so have none to go back to.
  if (hasEffects && body.some(({ end }) => end.edges.some(({ target }) => !inside.has(target)))) return undefined;
  return { header, inside, position: counting.position, first, passes, hasEffects };
}

/** Gives the copies of the blocks for each pass, and then that of the header alone for the test that ends the loop. */
function writeOut({ header, inside, position, first, passes, hasEffects }: ShortLoop): Map<Value, [Block, Value]>[] {
  const definitions: Map<Value, [Block, Value]>[] = [];
  const keepTarget = ({ target, args }: Edge, _: Block, copyOf: (value: Value) => Value): Edge => ({
    target,
    args: args.map(copyOf),
  });
  let entering: Edge[] = [...(preheaderOf(header) as Block).end.edges];
  for (let pass = 0; pass <= passes; pass++) {
    const blocks = copyRegion(pass < passes ? inside : new Set([header]), false, { edge: keepTarget });
    const top = blocks.get(header) as Block;
    const { target, args } = top.end.edges[pass < passes ? 0 : 1] as Edge;
    top.end = jumpTo(target, args);
    top.loopSite = undefined;
    for (const edge of entering) {
      edge.target = top;
      edge.args[position] = integer(first + pass);
    }
    entering = [...blocks.values()].flatMap(({ end }) => end.edges.filter((edge) => edge.target === top));
    const defined = new Map<Value, [Block, Value]>();
    for (const [original, block] of blocks) {
      const copies = [...block.params, ...block.values];
      for (const [index, value] of [...original.params, ...original.values].entries())
        defined.set(value, [block, copies[index]]);
      block.count /= passes;
      // Without effects, every guard can go back to the start of the first pass.
      const start = pass === 0 && block === top ? block.values[0] : undefined;
      if (!hasEffects) block.values = block.values.filter((value) => value.op !== "checkpoint" || value === start);
    }
    definitions.push(defined);
  }
  return definitions;
}

/** The code after the loop still names its values. Each becomes that of the pass which was the last. */
function renameAfterLoop(unit: Func, { inside }: ShortLoop, definitions: readonly Map<Value, [Block, Value]>[]): void {
  const builder = new Builder(unit);
  const registers = new Map<Value, Register>();
  const registerFor = (value: Value): Register => {
    const { type, name } = value;
    const register = { type, name, initial: () => constant(null, type) };
    for (const [block, copy] of definitions.flatMap((defined) =>
      defined.has(value) ? [defined.get(value) as [Block, Value]] : [],
    )) {
      builder.current = block;
      builder.write(register, resolved(copy));
    }
    registers.set(value, register);
    return register;
  };
  for (const block of unit.blocks)
    forEachOperandList(block, (operands) => {
      for (const [index, operand] of operands.entries()) {
        if (!operand.block || !inside.has(operand.block)) continue;
        const register = registers.get(operand) ?? registerFor(operand);
        builder.current = block;
        operands[index] = builder.read(register);
      }
    });
  builder.finish();
}

/** One loop each round, inner ones first. */
export function unrollShortLoops(unit: Func, { hasProfile }: PassContext): boolean {
  const hottest = unit.blocks.reduce((most, { count }) => Math.max(most, count), 0);
  const headers = unit.blocks.filter(
    (block) => isLoopHeader(block) && (!hasProfile || block.count >= hottest * LEAST_SHARE),
  );
  const room = headers.length > 0 ? MAX_SIZE_OF_UNIT - sizeOf(unit.blocks) : 0;
  for (const header of headers.reverse()) {
    const loop = shortLoopAt(header, room);
    if (!loop) continue;
    const definitions = writeOut(loop);
    tidy(unit);
    renameAfterLoop(unit, loop, definitions);
    return true;
  }
  return false;
}
