/** Moves code between the tiers. The interpreter and quick code count, an alarm brings them here, and the policy decides. */

import type { Block, Func, Program } from "../lib/ir/ir.js";
import type { Linker } from "../lib/ir/template.js";
import type { CompiledLoop, Compiler, QuickLoop } from "../lib/ir/tiers.js";
import type { Code, Routine } from "../lib/runtime/routine.js";
import { Optimiser, type OptimiserOptions } from "./optimiser.js";
import { Policy, type Thresholds } from "./policy/policy.js";
import type { Region } from "./policy/regions.js";
import { ProgramFacts } from "./program-facts.js";
import { QuickCode } from "./quick/quick-code.js";
import { describe, type Location, newRecord, type UnitRecord, Units } from "./units.js";

export interface JitOptions extends Thresholds, OptimiserOptions {
  /** Runs each compilation, for whoever wants its time. */
  readonly timed?: <T>(compile: () => T) => T;
}

const NEVER = Number.POSITIVE_INFINITY;
/** In instructions. V8 takes at most 65,535 bindings, and such a function is better served loop by loop. */
const LARGEST_QUICK = 20_000;
/** While hot code waits for the code around it, its count may grow by this factor. */
const PATIENCE = 1.4;

export class Jit implements Compiler {
  readonly quickRecords = new Map<Func, UnitRecord>();
  resume: Compiler["resume"];
  blocksInterpreted: Compiler["blocksInterpreted"];
  readonly #program: Program;
  readonly #linker: Linker;
  readonly #routineOf: (func: Func) => Routine;
  readonly #options: JitOptions;
  readonly #units: Units;
  readonly #facts: ProgramFacts;
  readonly #optimiser: Optimiser;
  readonly #policy: Policy;
  /** The code that interprets each function that has run. */
  readonly #interpreted = new Map<Func, Code>();
  readonly #quick = new Map<Func, QuickCode>();
  /** By the head of each region that now has optimised code. */
  readonly #optimised = new Map<Block, CompiledLoop | Code>();
  /** By head: the count at which a region is looked at again. */
  readonly #due = new Map<Block, number>();
  /** Functions that get no quick code, and the heads of regions that are not optimised. */
  readonly #refused = new Set<Func | Block>();

  constructor(program: Program, linker: Linker, routineOf: (func: Func) => Routine, options: JitOptions) {
    this.#program = program;
    this.#linker = linker;
    this.#routineOf = routineOf;
    this.#options = options;
    this.#units = new Units(options.verifies ?? false);
    const hasProfile = options.threshold !== 0;
    this.#facts = new ProgramFacts(program, options.disabledPasses);
    this.#optimiser = new Optimiser(
      { facts: this.#facts, linker, units: this.#units, interpreter: this, hasProfile },
      options,
    );
    this.#policy = new Policy(options, program.functions.length, (head) => this.#optimised.has(head));
  }

  /** Of optimised code. */
  get records(): ReadonlyMap<Func | Block, UnitRecord> {
    return this.#optimiser.records;
  }

  watch(func: Func): void {
    if (this.#interpreted.has(func)) return;
    this.#interpreted.set(func, this.#routineOf(func).code);
    const { regions, firstAlarm } = this.#policy;
    for (const { head } of regions.of(func)) head.alarm = Math.min(head.alarm, firstAlarm);
    regions.addCaller(func);
  }

  /** Has the function optimised at its next call. */
  expectHot({ blocks: [entry] }: Func): void {
    this.#policy.promote(entry);
    entry.alarm = 0;
  }

  reconsider(func: Func): boolean {
    const routine = this.#routineOf(func);
    const before = routine.code;
    const [head] = func.blocks;
    if (!this.#optimised.has(head)) this.#advance({ func, head });
    return routine.code !== before;
  }

  loopCode(func: Func, head: Block): CompiledLoop | QuickLoop | undefined {
    if (!this.#optimised.has(head)) {
      const due = this.#due.get(head) ?? 0;
      // The passes that the interpreter ran have brought the alarm nearer.
      this.#quick.get(func)?.counters.arm(head, due);
      if (head.count > due) this.#advance({ func, head });
    }
    return (this.#optimised.get(head) as CompiledLoop | undefined) ?? this.#quick.get(func)?.loopAt(head);
  }

  /** Brings the counts of all blocks up to date. */
  settleCounts(): void {
    for (const { counters } of this.#quick.values()) counters.settle();
  }

  compileFunction(func: Func): void {
    this.watch(func);
    this.settleCounts();
    this.#optimise({ func, head: func.blocks[0] });
  }

  /** The code that a function gets without a profile. */
  sourceOf(func: Func, tier: UnitRecord["tier"] = "optimised"): string {
    if (tier === "optimised") return this.#optimiser.sourceOf(func);
    const record = newRecord(tier, func);
    this.#makeQuick(record, true);
    return record.source;
  }

  locate(stackLine: string): Location | undefined {
    return this.#units.locate(stackLine);
  }

  /** Has the region looked at again when its count passes `count`. */
  #setAlarm({ func, head }: Region, count: number): void {
    const quick = this.#quick.get(func);
    this.#due.set(head, count);
    quick?.counters.arm(head, count);
    // Where there is better code, the interpreter is to ask at once.
    head.alarm = quick || this.#optimised.has(head) ? 0 : count;
  }

  #advance(region: Region): void {
    const { func, head } = region;
    const policy = this.#policy;
    const mayTurnQuick = !this.#quick.has(func) && !this.#refused.has(func);
    const quickAt = mayTurnQuick ? policy.quickAt(region) : NEVER;
    if (mayTurnQuick && !policy.isDue(region, quickAt) && !policy.maySkipQuick(region))
      return this.#setAlarm(region, quickAt);
    this.settleCounts();
    const optimiseAt = this.#optimiseAt(region);
    if (policy.isDue(region, optimiseAt)) {
      const around = policy.waitsFor(region);
      if (!around) return this.#optimise(region);
      // Its own alarm may be sooner, for quick code.
      this.#setAlarm(around, Math.min(this.#due.get(around.head) ?? 0, this.#optimiseAt(around)));
      return this.#setAlarm(region, head.count * PATIENCE + 1);
    }
    if (policy.isDue(region, quickAt)) this.#turnQuick(func);
    this.#setAlarm(
      region,
      this.#quick.has(func) || this.#refused.has(func) ? optimiseAt : Math.min(quickAt, optimiseAt),
    );
  }

  #optimiseAt(region: Region): number {
    return this.#refused.has(region.head) ? NEVER : this.#policy.optimiseAt(region);
  }

  /** Deep in a recursion, or on a huge function, the compiler itself can run out of stack. */
  #attempt<T>(subject: Func | Block, name: string, compile: () => T): T | undefined {
    try {
      this.#policy.noteCompilation();
      return this.#options.timed ? this.#options.timed(compile) : compile();
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      this.#options.trace?.(`refused ${name}: ${error.message}`);
      this.#refused.add(subject);
      return undefined;
    }
  }

  #makeQuick(record: UnitRecord, isForReading: boolean): QuickCode {
    const { func } = record;
    return new QuickCode(func, {
      linker: this.#linker,
      functions: this.#program.functions,
      routine: this.#routineOf(func),
      loops: this.#policy.regions.loopsOf(func),
      plan: this.#facts.prepare(func),
      isForReading,
      reconsider: () => this.reconsider(func),
      resume: (bailout) => this.resume?.(bailout),
      instantiate: (written) => this.#units.instantiate(written, record),
    });
  }

  #turnQuick(func: Func): void {
    const { trace } = this.#options;
    const start = trace ? performance.now() : 0;
    const record = newRecord("quick", func);
    const quick = this.#attempt(func, func.name, () => {
      if (func.valueCount > LARGEST_QUICK) throw new RangeError("it is too long for quick code");
      return this.#makeQuick(record, false);
    });
    if (!quick) return;
    this.#quick.set(func, quick);
    this.quickRecords.set(func, record);
    if (!this.#optimised.has(func.blocks[0])) this.#routineOf(func).code = quick.code;
    for (const region of this.#policy.regions.of(func))
      this.#setAlarm(region, this.#optimised.has(region.head) ? 0 : this.#optimiseAt(region));
    trace?.(`quick code for ${describe(record)}: ${(performance.now() - start).toFixed(2)} ms`);
  }

  #optimise(region: Region): void {
    const { func, head } = region;
    const routine = this.#routineOf(func);
    const giveUp = (): void => {
      this.#optimised.delete(head);
      if (head.id === 0) routine.code = this.#quick.get(func)?.code ?? (this.#interpreted.get(func) as Code);
      this.#setAlarm(region, this.#policy.retryAt(region));
    };
    const code = this.#attempt(head, func.name, () =>
      head.id === 0 ? this.#optimiser.compileFunction(func, giveUp) : this.#optimiser.compileLoop(func, head, giveUp),
    );
    if (code) this.#optimised.set(head, code);
    if (typeof code === "function") routine.code = code;
    this.#setAlarm(region, code ? 0 : NEVER);
  }
}
