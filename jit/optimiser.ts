/** Takes a function or loop through the passes, and has its code given up again when the guesses keep failing. */

import { immediateOf } from "../lib/ir/immediates.js";
import type { Block, Func, Value } from "../lib/ir/ir.js";
import type { Linker } from "../lib/ir/template.js";
import { Bailout, type CompiledLoop, type Compiler } from "../lib/ir/tiers.js";
import type { Code } from "../lib/runtime/routine.js";
import { type EmitOptions, type Emitted, emit } from "./emit.js";
import { GuardWatch } from "./guard-watch.js";
import { optimise } from "./passes.js";
import type { ProgramFacts } from "./program-facts.js";
import { type CopyOptions, functionUnit, loopUnit } from "./unit.js";
import { describe, newRecord, type UnitRecord, type Units, whereIs } from "./units.js";

export interface OptimiserOptions {
  readonly disabledPasses?: readonly string[];
  /** Verify the IR after every pass, and parse the emitted code again. */
  readonly verifies?: boolean;
  /** For testing: make every n-th guard fail. */
  readonly failsGuardsEvery?: number;
  readonly trace?: (line: string) => void;
}

export interface OptimiserSurroundings {
  readonly facts: ProgramFacts;
  readonly linker: Linker;
  readonly units: Units;
  readonly interpreter: Pick<Compiler, "resume" | "blocksInterpreted">;
  readonly hasProfile: boolean;
}

/** Later compilations keep the branches that never ran; the last guesses nothing, so it is never given up. */
const [PRUNED_COMPILATIONS, MAX_COMPILATIONS] = [4, 8];

export class Optimiser {
  readonly records = new Map<Func | Block, UnitRecord>();
  readonly #surroundings: OptimiserSurroundings;
  readonly #options: OptimiserOptions;
  #guardsPassed = 0;

  constructor(surroundings: OptimiserSurroundings, options: OptimiserOptions) {
    this.#surroundings = surroundings;
    this.#options = options;
  }

  compileFunction(func: Func, giveUp: () => void): Code {
    const record = this.records.get(func) ?? newRecord("optimised", func);
    this.records.set(func, record);
    return this.#compile(record, (copying) => functionUnit(func, copying), giveUp);
  }

  compileLoop(func: Func, header: Block, giveUp: () => void): CompiledLoop {
    const record = this.records.get(header) ?? newRecord("optimised", func, header.loopSite ?? func);
    this.records.set(header, record);
    let made: ReturnType<typeof loopUnit> | undefined;
    const run = this.#compile(record, (copying) => (made = loopUnit(func, header, copying)).unit, giveUp);
    const { inputs, exits } = made as ReturnType<typeof loopUnit>;
    return { inputs, exits, run: run as CompiledLoop["run"] };
  }

  /** The code that a function gets without a profile. */
  sourceOf(func: Func): string {
    const copying = { guesses: false, prunes: false, prepare: this.#surroundings.facts.prepare };
    const target = { self: func, bail: () => undefined, isForReading: true };
    return this.#emit(functionUnit(func, copying), copying, target).source;
  }

  readonly #isEnabled = (pass: string): boolean => !this.#options.disabledPasses?.includes(pass);

  #emit(unit: Func, copying: CopyOptions, target: Omit<EmitOptions, "linker">): Emitted & Pick<UnitRecord, "passes"> {
    const { verifies = false, failsGuardsEvery: period } = this.#options;
    const { linker, hasProfile, facts } = this.#surroundings;
    const passes = optimise(
      unit,
      { ...copying, hasProfile, linker, copies: facts.copies, nonNullReads: new Set(), isEnabled: this.#isEnabled },
      verifies,
    );
    const forcesFailure = period ? () => ++this.#guardsPassed % period === 0 : undefined;
    return { ...emit(unit, { ...target, linker, forcesFailure }), passes: [...passes] };
  }

  #compile(record: UnitRecord, makeUnit: (copying: CopyOptions) => Func, giveUp: () => void): Code {
    const { trace } = this.#options;
    const { hasProfile, interpreter, units, facts } = this.#surroundings;
    const start = trace ? performance.now() : 0;
    const guesses = hasProfile && record.compilations + 1 < MAX_COMPILATIONS;
    const prunes = guesses && record.compilations < PRUNED_COMPILATIONS && this.#isEnabled("prune");
    let watch: GuardWatch | undefined = new GuardWatch();
    const bail = (index: number, values: unknown[]): unknown => {
      const guard = guards[index];
      record.failedGuards++;
      if (watch && !watch.failed.has(guard))
        trace?.(`guard failed: ${guard.op} at ${whereIs(guard.site ?? record.site)} in ${describe(record)}`);
      if (watch?.note(guard, interpreter.blocksInterpreted?.() ?? 0)) {
        trace?.(`gave up ${describe(record)}`);
        watch.teach();
        watch = undefined;
        giveUp();
      }
      const bailout = new Bailout(immediateOf(guard.facts?.checkpoint as Value, "checkpoint"), values);
      return record.isLoop ? bailout : interpreter.resume?.(bailout);
    };
    const copying = { guesses, prunes, prepare: facts.prepare };
    const emitted = this.#emit(makeUnit(copying), copying, { self: record.isLoop ? undefined : record.func, bail });
    const { guards } = emitted;
    const code = units.instantiate(emitted, record);
    record.passes = emitted.passes;
    const again = record.compilations > 1 ? ` again${guesses ? "" : ", without guesses"}` : "";
    trace?.(
      `compiled ${describe(record)}${again}: ${guards.length} guards, ${(performance.now() - start).toFixed(1)} ms`,
    );
    return code;
  }
}
