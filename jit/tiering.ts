/** Compiles what tier 0 finds hot, and gives code up again when its guesses keep failing. */
import { type Block, type Func, Profile, type Site, type Value } from "../lib/ir/ir.js";
import { classify } from "../lib/ir/observe.js";
import type { Linker } from "../lib/ir/template.js";
import type { CompiledLoop, Compiler } from "../lib/ir/tiers.js";
import { instantiate } from "../lib/runtime/estree.js";
import { NULL } from "../lib/runtime/integer.js";
import type { Code, Routine } from "../lib/runtime/routine.js";
import { type Emitted, emit, SITE_COMMENT } from "./emit.js";
import { optimise } from "./passes.js";
import { reparse } from "./splice.js";
import { functionUnit, loopUnit } from "./unit.js";

export interface JitOptions {
  /** Calls or loop passes before code is compiled; 0 compiles every function at its first call, without a profile. */
  readonly threshold?: number;
  readonly disabledPasses?: readonly string[];
  /** Verify the IR after every pass, and parse the emitted code again. */
  readonly verifies?: boolean;
  /** Keep the counts that `--stats` shows. */
  readonly measures?: boolean;
  /** For testing: make every n-th guard fail. */
  readonly failsGuardsEvery?: number;
  readonly trace?: (line: string) => void;
}

/** A function or loop that has been compiled at least once. */
export interface UnitRecord {
  readonly func: Func;
  readonly site: Pick<Site, "span">;
  readonly isLoop: boolean;
  compilations: number;
  failedGuards: number;
  milliseconds: number;
}

const DEFAULT_THRESHOLD = 400;
/** A guard that fails now and then is cheaper than a compilation. */
const TOLERATED_MISSES = 50;
/** The last compilation guesses nothing, so it is never given up. */
const MAX_COMPILATIONS = 4;
const UNIT_NAME = /loft-unit-(\d+):(\d+)/;
/** The lines that `new Function` puts before the body. */
const PREAMBLE_LINES = 2;

function whereIs({ span }: Pick<Site, "span">): string {
  return `${span.file.path}:${span.file.lineAt(span.start)}`;
}

function describe({ func, site, isLoop }: UnitRecord): string {
  return `${isLoop ? "loop in " : ""}${func.name} (${whereIs(site)})`;
}

export class Jit implements Compiler {
  readonly threshold: number;
  readonly records = new Map<Func | Block, UnitRecord>();
  readonly #linker: Linker;
  readonly #routineOf: (func: Func) => Routine;
  readonly #options: JitOptions;
  readonly #units: (Emitted & { readonly record: UnitRecord })[] = [];
  #guardsPassed = 0;

  constructor(linker: Linker, routineOf: (func: Func) => Routine, options: JitOptions) {
    this.threshold = options.threshold ?? DEFAULT_THRESHOLD;
    this.#linker = linker;
    this.#routineOf = routineOf;
    this.#options = options;
  }

  compileFunction(func: Func): boolean {
    const routine = this.#routineOf(func);
    const interpreted = routine.code;
    const record = this.#recordOf(func, func, func);
    const code = this.#compile(
      record,
      () => functionUnit(func),
      () => (routine.code = interpreted),
    );
    if (code) routine.code = code;
    return code !== undefined;
  }

  compileLoop(func: Func, header: Block): CompiledLoop | undefined {
    const { unit, inputs, exits } = loopUnit(func, header);
    const run = this.#compile(
      this.#recordOf(header, func, header.loopSite ?? func),
      () => unit,
      () => loop && (loop.isValid = false),
    );
    const loop: CompiledLoop | undefined = run && { inputs, exits, run: run as CompiledLoop["run"], isValid: true };
    return loop;
  }

  /** The code that a function gets without a profile. */
  sourceOf(func: Func): string {
    return this.#emit(functionUnit(func), func, false, (_, result) => result).source;
  }

  /** Where a line of a JavaScript stack is, if it is in compiled code. */
  locate(stackLine: string): { site: Site | undefined; isLoop: boolean } | undefined {
    const [, index, line] = UNIT_NAME.exec(stackLine) ?? [];
    const unit = index === undefined ? undefined : this.#units[Number(index)];
    if (!unit) return undefined;
    const above = unit.source.split("\n", Number(line) - PREAMBLE_LINES);
    const site = unit.sites[above.filter((text) => text.trimStart().startsWith(SITE_COMMENT)).length - 1];
    return { site, isLoop: unit.record.isLoop };
  }

  #recordOf(key: Func | Block, func: Func, site: Pick<Site, "span">): UnitRecord {
    const record = this.records.get(key) ?? {
      func,
      site,
      isLoop: key !== func,
      compilations: 0,
      failedGuards: 0,
      milliseconds: 0,
    };
    this.records.set(key, record);
    return record;
  }

  #emit(unit: Func, self: Func | undefined, guesses: boolean, onMiss: Parameters<typeof emit>[1]["onMiss"]): Emitted {
    const { disabledPasses = [], verifies = false, failsGuardsEvery: period } = this.#options;
    optimise(unit, {
      hasProfile: this.threshold > 0,
      guesses,
      linker: this.#linker,
      disabled: disabledPasses,
      verifies,
    });
    const sabotage = period ? () => ++this.#guardsPassed % period === 0 : undefined;
    const emitted = emit(unit, { linker: this.#linker, guesses, self, onMiss, sabotage });
    if (verifies) reparse(emitted.source);
    return emitted;
  }

  #compile(record: UnitRecord, makeUnit: () => Func, giveUp: () => void): Code | undefined {
    const { trace } = this.#options;
    const start = trace ? performance.now() : 0;
    const guesses = this.threshold > 0 && record.compilations + 1 < MAX_COMPILATIONS;
    let misses = 0;
    const onMiss = (guard: number, result: unknown, a: unknown = 0, b: unknown = 0): unknown => {
      record.failedGuards++;
      if (++misses <= TOLERATED_MISSES)
        this.#learn(record, emitted.guards[guard], classify(result, NULL) | classify(a, NULL) | classify(b, NULL));
      if (misses === TOLERATED_MISSES) {
        trace?.(`gave up ${describe(record)} after ${misses} failed guards`);
        giveUp();
      }
      return result;
    };
    let emitted: Emitted;
    let code: Code;
    try {
      emitted = this.#emit(makeUnit(), record.isLoop ? undefined : record.func, guesses, onMiss);
      code = instantiate(`${emitted.source}//# sourceURL=loft-unit-${this.#units.length}`, emitted.bindings) as Code;
    } catch (error) {
      // Deep in a recursion, or on a huge function, the compiler itself can run out of stack.
      if (!(error instanceof RangeError)) throw error;
      trace?.(`refused ${describe(record)}: ${error.message}`);
      return undefined;
    }
    this.#units.push({ ...emitted, record });
    record.compilations++;
    if (trace) {
      const again = record.compilations > 1 ? ` again${guesses ? "" : ", without guesses"}` : "";
      trace(
        `compiled ${describe(record)}${again}: ${emitted.guards.length} guards, ${(performance.now() - start).toFixed(1)} ms`,
      );
    }
    return code;
  }

  #learn(record: UnitRecord, guard: Value, seen: number): void {
    guard.profile ??= new Profile();
    if ((seen & ~guard.profile.seen) === 0) return;
    guard.profile.seen |= seen;
    this.#options.trace?.(`guard failed: ${guard.op} at ${whereIs(guard.site ?? record.site)} in ${describe(record)}`);
  }
}
