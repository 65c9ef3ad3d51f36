/** Compiles what tier 0 finds hot, and gives code up again when its guesses keep failing. */

import { StorageAnalysis } from "../lib/analysis/storage/analysis.js";
import { CopyAnalysis } from "../lib/analysis/storage/copies.js";
import { immediateOf } from "../lib/ir/immediates.js";
import type { Block, Func, Program, Site, Value } from "../lib/ir/ir.js";
import type { Linker } from "../lib/ir/template.js";
import { Bailout, type CompiledLoop, type Compiler } from "../lib/ir/tiers.js";
import { instantiate } from "../lib/runtime/estree.js";
import type { Code, Routine } from "../lib/runtime/routine.js";
import { type EmitOptions, type Emitted, emit } from "./emit.js";
import { GuardWatch } from "./guard-watch.js";
import { optimise } from "./passes.js";
import { siteAtLine } from "./sites.js";
import { reparse } from "./splice.js";
import { type CopyOptions, functionUnit, loopUnit } from "./unit.js";

export interface JitOptions {
  /** Calls or loop iterations before code is compiled; 0 compiles every function at its first call, without a profile. */
  readonly threshold?: number;
  readonly disabledPasses?: readonly string[];
  /** Verify the IR after every pass, and parse the emitted code again. */
  readonly verifies?: boolean;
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
  /** Of the latest compilation: its code, and the passes that changed something. */
  source: string;
  passes: readonly string[];
}

const DEFAULT_THRESHOLD = 200;
/** Later compilations keep the branches that never ran; the last guesses nothing, so it is never given up. */
const [PRUNED_COMPILATIONS, MAX_COMPILATIONS] = [4, 8];
const UNIT_NAME = /loft-unit-(\d+):(\d+)/;

function whereIs({ span }: Pick<Site, "span">): string {
  return `${span.file.path}:${span.file.lineAt(span.start)}`;
}

function describe({ func, site, isLoop }: UnitRecord): string {
  return `${isLoop ? "loop in " : ""}${func.name} (${whereIs(site)})`;
}

export class Jit implements Compiler {
  readonly threshold: number;
  readonly records = new Map<Func | Block, UnitRecord>();
  resume: Compiler["resume"];
  blocksInterpreted: Compiler["blocksInterpreted"];
  readonly #linker: Linker;
  readonly #copies: CopyAnalysis;
  readonly #routineOf: (func: Func) => Routine;
  readonly #options: JitOptions;
  readonly #units: (Pick<Emitted, "source" | "sites"> & { readonly record: UnitRecord })[] = [];
  #guardsPassed = 0;

  constructor(program: Program, linker: Linker, routineOf: (func: Func) => Routine, options: JitOptions) {
    this.threshold = options.threshold ?? DEFAULT_THRESHOLD;
    this.#copies = new CopyAnalysis(new StorageAnalysis(program));
    this.#linker = linker;
    this.#routineOf = routineOf;
    this.#options = options;
  }

  compileFunction(func: Func): boolean {
    const routine = this.#routineOf(func);
    const interpreted = routine.code;
    const code = this.#compile(
      this.#recordOf(func, func, func),
      (copying) => functionUnit(func, copying),
      () => (routine.code = interpreted),
    );
    if (code) routine.code = code;
    return code !== undefined;
  }

  compileLoop(func: Func, header: Block): CompiledLoop | undefined {
    let made: ReturnType<typeof loopUnit> | undefined;
    const record = this.#recordOf(header, func, header.loopSite ?? func);
    const run = this.#compile(
      record,
      (copying) => (made = loopUnit(func, header, copying)).unit,
      () => loop && (loop.isValid = false),
    );
    const loop: CompiledLoop | undefined = run &&
      made && { inputs: made.inputs, exits: made.exits, run: run as CompiledLoop["run"], isValid: true };
    return loop;
  }

  /** The code that a function gets without a profile. */
  sourceOf(func: Func): string {
    const copying = { guesses: false, prunes: false };
    return this.#emit(functionUnit(func, copying), copying, { self: func, bail: () => undefined }).source;
  }

  /** Where a line of a JavaScript stack is, if it is in compiled code. */
  locate(stackLine: string): { site: Site | undefined; isLoop: boolean; record: UnitRecord } | undefined {
    const [, index, line] = UNIT_NAME.exec(stackLine) ?? [];
    const unit = index === undefined ? undefined : this.#units[Number(index)];
    return (
      unit && {
        site: siteAtLine(unit.source, unit.sites, Number(line)),
        isLoop: unit.record.isLoop,
        record: unit.record,
      }
    );
  }

  #recordOf(key: Func | Block, func: Func, site: Pick<Site, "span">): UnitRecord {
    const record = this.records.get(key) ?? {
      func,
      site,
      isLoop: key !== func,
      compilations: 0,
      failedGuards: 0,
      source: "",
      passes: [],
    };
    this.records.set(key, record);
    return record;
  }

  readonly #isEnabled = (pass: string): boolean => !this.#options.disabledPasses?.includes(pass);

  #emit(
    unit: Func,
    copying: CopyOptions,
    target: Pick<EmitOptions, "self" | "bail">,
  ): Emitted & Pick<UnitRecord, "passes"> {
    const { verifies = false, failsGuardsEvery: period } = this.#options;
    const linker = this.#linker;
    const passes = optimise(
      unit,
      {
        ...copying,
        hasProfile: this.threshold > 0,
        linker,
        copies: this.#copies,
        nonNullReads: new Set(),
        isEnabled: this.#isEnabled,
      },
      verifies,
    );
    const forcesFailure = period ? () => ++this.#guardsPassed % period === 0 : undefined;
    const emitted = emit(unit, { ...target, linker, forcesFailure });
    if (verifies) reparse(emitted.source);
    return { ...emitted, passes: [...passes] };
  }

  #compile(record: UnitRecord, makeUnit: (copying: CopyOptions) => Func, invalidate: () => void): Code | undefined {
    const { trace } = this.#options;
    const start = trace ? performance.now() : 0;
    const guesses = this.threshold > 0 && record.compilations + 1 < MAX_COMPILATIONS;
    const copying = {
      guesses,
      prunes: guesses && record.compilations < PRUNED_COMPILATIONS && this.#isEnabled("prune"),
    };
    let watch: GuardWatch | undefined = new GuardWatch();
    const bail = (index: number, values: unknown[]): unknown => {
      const guard = emitted.guards[index];
      record.failedGuards++;
      if (watch && !watch.failed.has(guard))
        trace?.(`guard failed: ${guard.op} at ${whereIs(guard.site ?? record.site)} in ${describe(record)}`);
      if (watch?.note(guard, this.blocksInterpreted?.() ?? 0)) {
        trace?.(`gave up ${describe(record)}`);
        watch.teach();
        watch = undefined;
        invalidate();
      }
      const bailout = new Bailout(immediateOf(guard.facts?.checkpoint as Value, "checkpoint"), values);
      return record.isLoop ? bailout : this.resume?.(bailout);
    };
    let emitted: Emitted & Pick<UnitRecord, "passes">;
    let code: Code;
    try {
      emitted = this.#emit(makeUnit(copying), copying, { self: record.isLoop ? undefined : record.func, bail });
      code = instantiate(`${emitted.source}//# sourceURL=loft-unit-${this.#units.length}`, emitted.bindings) as Code;
    } catch (error) {
      // Deep in a recursion, or on a huge function, the compiler itself can run out of stack.
      if (!(error instanceof RangeError)) throw error;
      trace?.(`refused ${describe(record)}: ${error.message}`);
      return undefined;
    }
    const { source, sites, passes, guards } = emitted;
    this.#units.push({ source, sites, record });
    Object.assign(record, { source, passes, compilations: record.compilations + 1 });
    const again = record.compilations > 1 ? ` again${guesses ? "" : ", without guesses"}` : "";
    trace?.(
      `compiled ${describe(record)}${again}: ${guards.length} guards, ${(performance.now() - start).toFixed(1)} ms`,
    );
    return code;
  }
}
