/** One program, ready to run: its IR joined to the runtime, the natives and the tiers. */
import type { Jit, JitOptions } from "../../jit/tiering.js";
import { applyOverflow, type Overflow } from "../analysis/overflow.js";
import { fuseQuickLoops } from "../analysis/par-fusion.js";
import { carryParseErrors } from "../analysis/parse-errors.js";
import type { Host } from "../host/host.js";
import { Interpreter } from "../interp/interpreter.js";
import { isLoopHeader } from "../ir/graph.js";
import type { Func, Program, Value } from "../ir/ir.js";
import { opOf } from "../ir/ops/table.js";
import type { Linker } from "../ir/template.js";
import { verify } from "../ir/verify.js";
import type { Printer } from "../runtime/estree.js";
import { Failure } from "../runtime/failure.js";
import { type Layout, Layouts } from "../runtime/layout.js";
import { Routine } from "../runtime/routine.js";
import type { CallSite, Natives } from "../std/common/native.js";
import { recoveryOf } from "../std/common/recovery.js";
import { Exit, Runtime } from "../std/common/runtime.js";
import type { LibrarySettings, ProgramSettings } from "../std/common/settings.js";
import { lineOf } from "../syntax/source.js";
import { Compilation, type EntryPoint, type ProgramPart } from "./compile.js";
import { CAPTURED_FRAMES, describeFailure, type RuntimeFailure, renderFailure } from "./failures.js";
import { NativeLinks, symbolsReachedFrom } from "./native-links.js";
import type { Parallelism } from "./parallelism.js";
import type { Phases } from "./phases.js";
import { programSettings } from "./program-settings.js";

export const TIERS = ["auto", "interp", "jit", "quick"] as const;
export type Tier = (typeof TIERS)[number];

const THRESHOLDS_OF: Partial<Record<Tier, JitOptions>> = {
  jit: { threshold: 0 },
  quick: { quickThreshold: 0, threshold: Number.POSITIVE_INFINITY },
};

/** The options that are plain data, and so also apply on the threads of `par`. */
export interface Settings extends Omit<JitOptions, "trace" | "timed">, LibrarySettings {
  readonly tier?: Tier;
  readonly overflow?: Overflow;
  /** What `saveProfile` gave for an earlier run. */
  readonly profile?: Uint8Array;
  /** Something outside may call an entry point in a loop. */
  readonly isCalledOften?: boolean;
}

export interface MachineOptions extends Settings {
  readonly host: Host;
  readonly natives?: Natives;
  /** Receives a line for each compilation and failed guard. */
  readonly trace?: (line: string) => void;
}

/** What only the start of a machine needs. */
export interface StartOptions extends MachineOptions {
  readonly phases?: Phases;
  /** `problem` is to follow the name of the profile. */
  readonly onUnfitProfile?: (problem: string) => void;
}

export type Outcome =
  | { readonly failure?: undefined; readonly exitCode?: undefined; readonly value: unknown }
  /** `exitCode`: nothing went wrong, but the program called `exit`. */
  | { readonly failure: RuntimeFailure; readonly exitCode?: number };

/** Without a loop, a recursion or a function value, nothing can run often enough to be worth a compiler. */
function canGetHot({ functions }: Program): boolean {
  return functions.some((func) =>
    func.blocks.some(
      (block) =>
        isLoopHeader(block) ||
        block.values.some(
          ({ op, callee }) => op === "invoke" || (callee && callee.id <= func.id && callee.origin !== "builtIn"),
        ),
    ),
  );
}

/** The files that a program was made from. */
export type Origin = Pick<Compilation, "file" | "files">;

function lower(parts: readonly ProgramPart[], { phases, overflow }: StartOptions): Program {
  phases?.enter("lower");
  const program = Compilation.lowerTogether(parts);
  applyOverflow(program, overflow);
  carryParseErrors(program);
  fuseQuickLoops(program);
  return program;
}

export class Machine implements Linker {
  /** These three change when a shared machine turns to another of its programs. */
  origin!: Origin;
  options!: MachineOptions & ProgramSettings;
  runtime!: Runtime;
  readonly entries: readonly EntryPoint[];
  readonly program: Program;
  readonly layouts: Layouts;
  readonly interpreter: Interpreter;
  jit: Jit | undefined;
  parallelism: Parallelism | undefined;
  readonly #routines: Routine[] = [];
  readonly #natives: NativeLinks;
  #print: Printer | undefined;

  /** Loads only the parts of the engine that this program can need. */
  static async start(
    compilation: Compilation,
    entries: readonly EntryPoint[],
    options: StartOptions,
  ): Promise<Machine> {
    const machine = new Machine(lower([{ compilation, entries }], options), entries, options, false);
    await machine.turnTo(compilation, entries, options);
    return machine;
  }

  /** For programs that were compiled together, and have no `par`. They share all code, and each starts with `turnTo`. */
  static shared(parts: readonly ProgramPart[], options: StartOptions): Machine {
    const entries = parts.flatMap((part) => part.entries);
    return new Machine(lower(parts, options), entries, options, true);
  }

  /** For a lane: the program and the options are those of the machine that it helps. */
  static async helping(program: Program, origin: Origin, options: MachineOptions & ProgramSettings): Promise<Machine> {
    const machine = new Machine(program, [], options, false);
    await machine.#prepare(origin, program.functions, options);
    return machine;
  }

  private constructor(program: Program, entries: readonly EntryPoint[], options: Settings, isShared: boolean) {
    this.entries = entries;
    this.program = program;
    if (options.verifies) for (const func of this.program.functions) verify(func);
    const memory = { reserve: (bytes: number, wantsShared: boolean) => this.runtime.reserve(bytes, wantsShared) };
    this.layouts = new Layouts(() => this.#print as Printer, memory);
    this.interpreter = new Interpreter(this.program.functions, this);
    this.#natives = new NativeLinks(isShared);
  }

  /** Gives a program a new runtime: nothing that an earlier one made or set is within its reach. */
  turnTo(compilation: Compilation, entries: readonly EntryPoint[], options: StartOptions): Promise<void> {
    const starts = entries.map((entry) => this.functionOf(entry));
    return this.#prepare(compilation, starts, { ...programSettings(compilation, options.host), ...options });
  }

  async #prepare(
    origin: Origin,
    starts: readonly Func[],
    { phases, onUnfitProfile, ...options }: StartOptions & ProgramSettings,
  ): Promise<void> {
    const { host } = options;
    phases?.enter("load");
    this.origin = origin;
    this.options = options;
    this.runtime = new Runtime(host, origin.file.path, options);
    this.runtime.checksLocks = this.program.checksLocks;
    recoveryOf(this.runtime).attempt = (work) => this.#attempt(work);
    host.onStop?.({
      describe: (message) => renderFailure(this.recover(new Failure(message)) as RuntimeFailure, false),
    });
    const symbols = symbolsReachedFrom(starts);
    await this.#natives.serve(this.runtime, symbols, options.natives);
    if (this.program.shapes.some(({ kind }) => kind === "record"))
      this.#print ??= (await import("astring")).generate as Printer;
    if (!this.jit) await this.#loadCompiler(phases);
    if (symbols.has("par")) this.parallelism = new (await import("./parallelism.js")).Parallelism(this);
    const unfit = options.profile && (await import("./profile/saved-profile.js")).loadProfile(this, options.profile);
    if (unfit) onUnfitProfile?.(unfit);
    phases?.enter("run");
  }

  async #loadCompiler(phases: Phases | undefined): Promise<void> {
    const { program, options } = this;
    const { tier = "auto", threshold, quickThreshold, isCalledOften } = options;
    const mayCompile = threshold !== undefined || quickThreshold !== undefined || isCalledOften || canGetHot(program);
    if (tier === "interp" || (tier === "auto" && !mayCompile)) return;
    const { Jit } = await import("../../jit/tiering.js");
    this.jit = new Jit(program, this, (func) => this.routineOf(func), {
      ...options,
      ...THRESHOLDS_OF[tier],
      timed: phases?.compiling,
    });
    this.interpreter.compiler = this.jit;
  }

  async saveProfile(): Promise<Uint8Array> {
    return (await import("./profile/saved-profile.js")).saveProfile(this);
  }

  routineOf(func: Func): Routine {
    this.#routines[func.id] ??= new Routine(
      func.id,
      this.interpreter.entryOf(func, () => this.#routines[func.id].code),
    );
    return this.#routines[func.id];
  }

  constantOf({ data, type }: Value): unknown {
    return this.layouts.constant(data, type);
  }

  bindingOf(value: Value): unknown {
    const [source, member] = opOf(value).binds?.split(".") ?? [];
    if (source === "data") return value.data;
    if (source === "callee") return this.routineOf(value.callee as Func);
    if (source === "native")
      return value.op === "par" ? this.parallelism?.bind(value) : this.#natives.bind(value, this.#callSite(value));
    const layout = this.layouts.of(source === "result" ? value.type : value.args[0].type);
    return member ? layout[member as keyof Layout] : layout;
  }

  #callSite({ args, type, data, callee, site }: Value): Omit<CallSite, "runtime"> {
    return {
      parameters: args.map((arg) => this.layouts.of(arg.type)),
      result: this.layouts.of(type),
      data,
      routine: callee && this.routineOf(callee),
      file: site?.span.file.path ?? "",
      line: site ? lineOf(site.span) : 0,
      functionName: site?.func.name ?? "",
    };
  }

  functionOf(entry: EntryPoint): Func {
    return this.program.functions[this.entries.indexOf(entry)];
  }

  /** Calls an entry point with values as the runtime stores them. Only a bug of ours is thrown. */
  call(entry: EntryPoint, args: readonly unknown[] = []): Outcome {
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = CAPTURED_FRAMES;
    try {
      return { value: this.routineOf(this.functionOf(entry)).code(...args) };
    } catch (thrown) {
      const failure = this.recover(thrown);
      if (!failure) throw thrown;
      return thrown instanceof Exit ? { failure, exitCode: thrown.code } : { failure };
    } finally {
      Error.stackTraceLimit = limit;
    }
  }

  #attempt(work: () => void): string | undefined {
    const [calls, locks] = [this.interpreter.stack.length, this.runtime.locks.depth];
    try {
      work();
      return undefined;
    } catch (thrown) {
      const failure = thrown instanceof Exit ? undefined : this.recover(thrown, calls, locks);
      if (!failure) throw thrown;
      return renderFailure(failure, false);
    }
  }

  /** Describes a failure, and clears what the calls that it ended left behind. */
  recover(thrown: unknown, keptCalls = 0, keptLocks = 0): RuntimeFailure | undefined {
    const { interpreter, jit } = this;
    const sites = interpreter.stack
      .splice(keptCalls)
      .slice(-CAPTURED_FRAMES)
      .map((registers) => interpreter.siteOf(registers));
    this.runtime.locks.release(keptLocks);
    return describeFailure(thrown, sites, jit && ((line) => jit.locate(line)));
  }
}
