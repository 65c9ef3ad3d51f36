/** What a function or a loop has done so far, and how large it would be as an optimised unit. */

import { effectOf } from "../../lib/ir/effects.js";
import type { Block, Func, Value } from "../../lib/ir/ir.js";
import { Loops } from "../../lib/ir/loops.js";
import { Seen } from "../../lib/ir/ops/op.js";
import { opOf } from "../../lib/ir/ops/table.js";
import { isReference } from "../../lib/ir/shape.js";
import { inliningCostOf, MAX_UNIT_SIZE } from "../passes/inline.js";

/** A function, whose `head` is its entry, or one of its loops. */
export interface Region {
  readonly func: Func;
  readonly head: Block;
}

/** Both in instructions. */
export interface Weight {
  /** How many have run, with those that gain more from optimising counted several times. */
  work: number;
  /** How many there are. */
  size: number;
}

/** How far down the estimate follows calls. */
const INLINED_LEVELS = 3;

/** What the optimiser can save on a call that it inlines, and on storage that it need not make, in plain instructions. */
const [CALL_WORTH, STORAGE_WORTH] = [5, 30];

function makesStorage(value: Value): boolean {
  // A wide integer is a box.
  if (value.profile && value.profile.seen & Seen.wide) return true;
  return isReference(value.type) && (opOf(value).isBoxing === true || effectOf(value) === "alloc");
}

export class Regions {
  readonly #worths = new Map<Block, number>();
  readonly #loops = new Map<Func, Loops>();
  readonly #calls = new Map<Func, { readonly caller: Func; readonly call: Value }[]>();

  loopsOf(func: Func): Loops {
    let loops = this.#loops.get(func);
    if (!loops) {
      loops = new Loops(func);
      this.#loops.set(func, loops);
    }
    return loops;
  }

  /** The function itself, and each of its loops. */
  of(func: Func): Region[] {
    return [func.blocks[0], ...this.loopsOf(func).headers].map((head) => ({ func, head }));
  }

  /** Notes the calls of a function that has started to run, so that its callees can find it. */
  addCaller(caller: Func): void {
    for (const { values } of caller.blocks)
      for (let index = 0; index < values.length; index++) {
        const call = values[index];
        if (call.op !== "call" || call.callee === caller) continue;
        const callee = call.callee as Func;
        if (!this.#calls.get(callee)?.push({ caller, call })) this.#calls.set(callee, [{ caller, call }]);
      }
  }

  callerCountOf(func: Func): number {
    return new Set(this.#calls.get(func)?.map(({ caller }) => caller)).size;
  }

  /** The loop or function around a loop. Around a function: the code that makes most of its calls, if that would inline it. */
  around({ func, head }: Region): Region | undefined {
    if (head.id > 0) return { func, head: this.loopsOf(func).outer[head.id] ?? func.blocks[0] };
    const callsBy = new Map<Block, number>();
    for (const { caller, call } of this.#calls.get(func) ?? []) {
      const block = call.block as Block;
      const around = this.loopsOf(caller).innermost[block.id] ?? caller.blocks[0];
      callsBy.set(around, (callsBy.get(around) ?? 0) + block.count);
      if ((callsBy.get(around) as number) * 2 > head.count && inliningCostOf(call, around.count) !== undefined)
        return { func: caller, head: around };
    }
    return undefined;
  }

  #worthOf(block: Block): number {
    let worth = this.#worths.get(block);
    if (worth === undefined) {
      worth = block.values.reduce((sum, value) => sum + (makesStorage(value) ? STORAGE_WORTH : 1), 1);
      this.#worths.set(block, worth);
    }
    return worth;
  }

  /** With what it would inline. The work of a loop in `done`, which has its own optimised code, is left out. */
  weigh({ func, head }: Region, done: (header: Block) => boolean, levels = INLINED_LEVELS): Weight {
    const loops = this.loopsOf(func);
    const weight = { work: 0, size: 0 };
    for (let id = head.id; id < func.blocks.length; id++) {
      const block = func.blocks[id];
      if (block.count === 0 || (head.id > 0 && !loops.holds(head, block))) continue;
      const { values } = block;
      let work = this.#worthOf(block);
      weight.size += values.length + 1;
      for (let index = 0; levels > 0 && index < values.length; index++) {
        const call = values[index];
        if (call.op !== "call" || call.callee === func || weight.size > MAX_UNIT_SIZE) continue;
        const callee = call.callee as Func;
        const [entry] = callee.blocks;
        if (entry.count === 0 || inliningCostOf(call, head.count) === undefined) continue;
        const inlined = this.weigh({ func: callee, head: entry }, done, levels - 1);
        work += CALL_WORTH + inlined.work / entry.count;
        weight.size += inlined.size;
      }
      let loop = loops.innermost[id];
      while (loop && loop !== head && !done(loop)) loop = loops.outer[loop.id];
      if (!loop || loop === head) weight.work += work * block.count;
    }
    return weight;
  }
}
