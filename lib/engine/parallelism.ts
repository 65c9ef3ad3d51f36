/** Joins `par` to a machine, on the program's thread or on a lane. */

import type { Host } from "../host/host.js";
import { planOf } from "../ir/immediates.js";
import type { Func, Value } from "../ir/ir.js";
import type { Shape } from "../ir/shape.js";
import { type PlainProgram, ProgramReader, plainProgram } from "../ir/transfer.js";
import { type LaneEngine, serveLane } from "../par/lane.js";
import type { ParLoop } from "../par/loop.js";
import type { Interrupter, LaneEnd } from "../par/pool.js";
import { ParRunner } from "../par/runner.js";
import type { Integer } from "../runtime/integer.js";
import type { Layout } from "../runtime/layout.js";
import type { Routine } from "../runtime/routine.js";
import type { Vector } from "../runtime/vector.js";
import { type Constant, constantOf } from "../std/common/constants.js";
import { type Effect, Exit } from "../std/common/runtime.js";
import type { ProgramSettings } from "../std/common/settings.js";
import { DECLARED } from "./declarations.js";
import { CAPTURED_FRAMES, RemoteFailure } from "./failures.js";
import { Machine, type Settings } from "./machine.js";

interface LaneProgram {
  readonly plain: PlainProgram;
  /** The position of the main file. */
  readonly main: number;
  /** With those that come from the environment, since a lane has another. */
  readonly settings: Settings & ProgramSettings;
  readonly directory: string;
  readonly startedAt: number;
}

type PlainFailure =
  | { readonly bug: string }
  | { readonly exitCode: number }
  | {
      readonly message: string;
      readonly hint?: string;
      readonly frames: readonly (readonly [functionName: string, file: number, start: number, end: number])[];
    };

export class Parallelism implements LaneEngine {
  readonly runner: ParRunner;
  readonly #machine: Machine;
  readonly #loops = new Map<number, ParLoop>();

  constructor(machine: Machine) {
    const { host, natives: _natives, trace: _trace, ...settings } = machine.options;
    const { origin, runtime } = machine;
    let plain: PlainProgram | undefined;
    const program: LaneProgram = {
      // Many programs never start a lane.
      get plain() {
        return (plain ??= plainProgram(machine.program, origin.files));
      },
      main: origin.files.indexOf(origin.file),
      settings,
      directory: host.files.absolute("."),
      get startedAt() {
        return runtime.startedAt;
      },
    };
    this.#machine = machine;
    this.runner = new ParRunner(this, host.lanes, program, (failure) => this.#adopt(failure as PlainFailure));
  }

  bind(par: Value): (input: Vector, threads: Integer, ...extras: unknown[]) => Vector {
    const { runtime, options } = this.#machine;
    const plan = planOf(par);
    const loop = this.#describe(par);
    const isLocal =
      plan.isLocal ||
      // A lane is not told what is locked.
      (runtime.checksLocks && plan.states.has("locks")) ||
      [...plan.natives].some((symbol) => Object.hasOwn(options.natives ?? {}, symbol));
    return (input, threads, ...extras) => {
      const { locks } = runtime;
      const { depth } = locks;
      if (plan.locksInputs)
        [input, ...extras].forEach(
          (value, index) =>
            void locks.hold(value, [loop.input, ...loop.extras][index], "the input of a par worker", true),
        );
      try {
        return this.runner.run(loop, input, isLocal ? 1 : threads, extras);
      } finally {
        if (plan.locksInputs) locks.release(depth);
      }
    };
  }

  #describe(par: Value): ParLoop {
    const { layouts, program, runtime } = this.#machine;
    const chunk = par.callee as Func;
    const known = this.#loops.get(chunk.id);
    if (known) return known;
    const { reads, keepsIdentity, resultsMayShare, states, statefulTargets, constants } = planOf(par);
    const [input, results, , , ...extras] = chunk.params.map(({ type }) => layouts.of(type));
    const rules = {
      reads,
      keepsIdentity,
      canSend: (id: number) => !statefulTargets.has(program.functions[id]),
    };
    const constantMadeBy = (maker: Func): Constant =>
      constantOf(runtime, this.#machine.routineOf(maker), layouts.of(maker.result));
    const unrepeatable = [...constants].filter(([, { isRepeatable }]) => !isRepeatable);
    const loop = {
      chunk: this.#machine.routineOf(chunk),
      input,
      results,
      extras,
      rules,
      resultsMayShare,
      constants: [...constants.keys()].map(constantMadeBy),
      unrepeatableConstants: unrepeatable.map(([maker]) => constantMadeBy(maker)),
      hasEffects: states.has("output"),
    };
    this.#loops.set(chunk.id, loop);
    return loop;
  }

  loopOf(routine: number): ParLoop {
    const isWanted = ({ op, callee }: Value): boolean => op === "par" && callee?.id === routine;
    return (
      this.#loops.get(routine) ??
      this.#describe(this.#machine.program.functions.flatMap((func) => [...func.instructions()].filter(isWanted))[0])
    );
  }

  routine(id: number): Routine {
    return this.#machine.routineOf(this.#machine.program.functions[id]);
  }

  environmentOf(id: number): Layout | undefined {
    const { takesEnvironment, params } = this.#machine.program.functions[id];
    return takesEnvironment ? this.#machine.layouts.of(params[params.length - 1].type) : undefined;
  }

  indexOf({ shape }: Layout): number {
    return this.#machine.program.shapes.indexOf(shape as Shape);
  }

  layoutAt(index: number): Layout {
    return this.#machine.layouts.of(this.#machine.program.shapes[index]);
  }

  get interrupter(): Interrupter | undefined {
    return this.#machine.runtime.host.interrupter;
  }

  get hasUnlocked(): boolean {
    return this.#machine.runtime.locks.hasUnlocked;
  }

  markCalls(): () => void {
    const { interpreter, runtime } = this.#machine;
    const [calls, locks, { heldEffects }] = [interpreter.stack.length, runtime.locks.depth, runtime];
    return () => {
      interpreter.stack.length = calls;
      runtime.locks.release(locks);
      runtime.heldEffects = heldEffects;
    };
  }

  elapsed(): number {
    return this.#machine.runtime.host.elapsed();
  }

  noteSharedMemory(bytes: number): void {
    this.#machine.runtime.host.noteSharedMemory?.(bytes);
  }

  holdEffects(held: unknown[], work: () => void): void {
    const { runtime } = this.#machine;
    runtime.heldEffects = held as Effect[];
    try {
      work();
    } finally {
      runtime.heldEffects = undefined;
    }
  }

  perform(effect: unknown): void {
    this.#machine.runtime.perform(effect as Effect);
  }

  exportContext(): unknown {
    return this.#machine.runtime.exportContext();
  }

  importContext(context: unknown): void {
    this.#machine.runtime.importContext(context);
  }

  exportFailure(thrown: unknown): PlainFailure {
    const failure = this.#machine.recover(thrown);
    if (!failure) return { bug: thrown instanceof Error ? (thrown.stack ?? thrown.message) : String(thrown) };
    if (thrown instanceof Exit) return { exitCode: thrown.code };
    const { files } = this.#machine.origin;
    return {
      ...failure,
      frames: failure.frames.map(({ functionName, span }) => [
        functionName,
        files.indexOf(span.file),
        span.start,
        span.end,
      ]),
    };
  }

  #adopt(failure: PlainFailure): unknown {
    if ("bug" in failure)
      return Object.assign(new Error(`in a par thread: ${failure.bug.split("\n")[0]}`), { stack: failure.bug });
    if ("exitCode" in failure) return new Exit(failure.exitCode);
    const { files } = this.#machine.origin;
    return new RemoteFailure({
      ...failure,
      frames: failure.frames.map(([functionName, file, start, end]) => ({
        functionName,
        span: { file: files[file], start, end },
      })),
    });
  }
}

/** The life of a lane: it helps with the loops of each program that it is given. */
export function runLane(end: LaneEnd, hostFor: (directory: string) => Host): Promise<never> {
  Error.stackTraceLimit = CAPTURED_FRAMES;
  return serveLane(end, async (message) => {
    const { plain, main, settings, directory, startedAt } = message as LaneProgram;
    const { program, files } = new ProgramReader(plain, DECLARED.ofNative);
    const machine = await Machine.helping(
      program,
      { file: files[main], files },
      { ...settings, host: hostFor(directory) },
    );
    machine.runtime.startedAt = startedAt;
    return machine.parallelism as Parallelism;
  });
}
