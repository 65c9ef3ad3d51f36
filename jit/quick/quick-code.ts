import type { CopyPlan } from "../../lib/analysis/storage/needless-copies.js";
import type { Block, Func } from "../../lib/ir/ir.js";
import type { Loops } from "../../lib/ir/loops.js";
import type { Linker } from "../../lib/ir/template.js";
import { Bailout, type Frame, type QuickLoop } from "../../lib/ir/tiers.js";
import type { Code, Routine } from "../../lib/runtime/routine.js";
import type { Written } from "../code/writer.js";
import { Counters } from "./counters.js";
import { emitQuick, type QuickEmitted } from "./emit.js";
import { SlowPaths } from "./slow-paths.js";

/** The name, in a JavaScript stack, of the step from an interpreted call into its quick code. */
export const ENTRY_MARKER = "loft-quick-entry";
const enter = new Function("code", "entry", `return code.call(entry);\n//# sourceURL=${ENTRY_MARKER}`) as (
  code: Code,
  entry: [loop: number, registers: unknown[]],
) => unknown;

export interface QuickSurroundings {
  readonly linker: Linker;
  readonly functions: readonly Func[];
  readonly routine: Routine;
  readonly loops: Loops;
  readonly plan: CopyPlan;
  readonly isForReading?: boolean;
  /** Gives whether it replaced the routine's code. */
  reconsider(): boolean;
  resume(bailout: Bailout): unknown;
  instantiate(written: Written): Code;
}

/** The quick code of one function, with its counters and the ways into its loops. */
export class QuickCode {
  readonly code: Code;
  readonly counters: Counters;
  readonly #loops = new Map<Block, QuickLoop>();

  constructor(func: Func, surroundings: QuickSurroundings) {
    const { linker, functions, routine, loops, plan, isForReading } = surroundings;
    this.counters = new Counters(func);
    const leave = (header: number, values: unknown[], receiver: unknown): unknown => {
      const bailout = new Bailout([emitted.loops.get(header)?.frame as Frame], values, true);
      // The interpreter counts this pass again.
      this.counters.cells[header]--;
      // A call that came from the interpreter returns to it, so going to and fro never deepens the stack.
      return Array.isArray(receiver) ? bailout : surroundings.resume(bailout);
    };
    const isReplaced = (): boolean => surroundings.reconsider() || routine.code !== this.code;
    const slowPaths = new SlowPaths(linker, functions);
    const counts = this.counters.cells;
    const emitted: QuickEmitted = emitQuick(func, {
      linker,
      loops,
      plan,
      isForReading,
      routine,
      counts,
      slowPaths,
      isReplaced,
      leave,
    });
    this.code = surroundings.instantiate(emitted);
    for (const { frame, entry } of emitted.loops.values()) {
      const finish = (registers: unknown[]): unknown => {
        // The interpreter has counted this pass already.
        counts[frame.block.id]--;
        return enter(this.code, [entry, registers]);
      };
      this.#loops.set(frame.block, { finish });
    }
  }

  loopAt(header: Block): QuickLoop {
    return this.#loops.get(header) as QuickLoop;
  }
}
