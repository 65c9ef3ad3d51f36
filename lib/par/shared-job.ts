/** The program's thread in a job that lanes help with: it takes chunks too, and puts what all threads did in order. */
import type { Vector } from "../runtime/vector.js";
import { type ChunkWork, takeChunks } from "./chunks.js";
import type { Control } from "./control.js";
import { type ParEngine, type ParLoop, resultRulesOf, type SentConstant } from "./loop.js";
import { Unsendable } from "./packing.js";
import type { ChunkReport, LaneEnd } from "./pool.js";
import type { ParStats } from "./stats.js";
import { Unpacker } from "./unpacker.js";

export interface JobParts {
  readonly engine: ParEngine;
  readonly stats: ParStats;
  /** Turns a lane's failure into one to throw here. */
  readonly adopt: (failure: unknown) => unknown;
  readonly loop: ParLoop;
  readonly lanes: readonly LaneEnd[];
  readonly control: Control;
  readonly serial: number;
  readonly results: Vector;
  /** The first element that is offered. */
  readonly next: number;
  readonly constants: readonly SentConstant[];
  /** What the lanes' results can name, instead of sending it back. */
  readonly originals: readonly unknown[];
  readonly run: (from: number, to: number) => unknown;
}

export interface JobEnd {
  /** What one element took on this thread. */
  readonly milliseconds: number;
  /** A chunk that only this thread can do. All earlier elements are done, and no later one counts. */
  readonly handedBack?: { readonly from: number; readonly to: number };
}

/** Why a job ends early. Without a failure, the chunk is handed back. */
interface Stop {
  readonly from: number;
  readonly to: number;
  readonly ownFailure?: { readonly thrown: unknown };
  readonly laneFailure?: unknown;
}

export class SharedJob {
  readonly #parts: JobParts;
  /** Effects wait here, by the start of their chunk, until all earlier elements have had theirs. */
  readonly #waiting = new Map<number, ChunkReport>();
  #frontier: number;
  #received = 0;
  #stop: Stop | undefined;

  constructor(parts: JobParts) {
    this.#parts = parts;
    this.#frontier = parts.next;
  }

  /** Works until every element is done, or every one before the lowest that fails or is handed back. */
  work(firstSize: number): JobEnd {
    const { engine, stats, adopt, control, next } = this.#parts;
    const clearCalls = engine.markCalls();
    const start = engine.elapsed();
    const done = this.#takeChunks(firstSize);
    const milliseconds = (engine.elapsed() - start) / Math.max(1, done);
    // The calls of a failure on this thread stay open until it is known to be the lowest.
    if (!this.#stop?.ownFailure) clearCalls();
    for (let isDone = false; !isDone; ) {
      const { signal } = control;
      const limit = this.#limit;
      isDone = control.isDoneBefore(limit);
      this.#receive();
      if (!isDone && limit === this.#limit) control.waitForChange(signal);
    }
    const stop = this.#stop;
    stats.laneElements += control.finished - next - done;
    if (stop?.ownFailure) throw stop.ownFailure.thrown;
    clearCalls();
    if (stop?.laneFailure !== undefined) throw adopt(stop.laneFailure);
    return { milliseconds, handedBack: stop };
  }

  get #limit(): number {
    return this.#stop?.from ?? this.#parts.results.length;
  }

  /** Gives the number of elements that this thread did. */
  #takeChunks(firstSize: number): number {
    const { engine, loop, run, serial, control, constants } = this.#parts;
    let done = 0;
    let effects: unknown[] = [];
    const work: ChunkWork = {
      run: (from, to) => {
        effects = [];
        // A chunk that may be handed back will run again, so its effects have to wait.
        const isInTurn = from === this.#frontier && constants.every(({ value }) => value !== undefined);
        if (!loop.hasEffects || isInTurn) run(from, to);
        else engine.holdEffects(effects, () => run(from, to));
      },
      settle: (from, to, stop) => {
        control.finish(0, to - from, false);
        done += to - from;
        if (stop?.thrown instanceof Unsendable) return this.#stopAt({ from, to });
        if (stop) this.#stopAt({ from, to, ownFailure: stop });
        this.#release({ serial, from, to, effects });
        this.#receive();
      },
    };
    takeChunks(engine, control, { thread: 0, firstSize, constants }, work);
    return done;
  }

  #stopAt(stop: Stop): void {
    if (stop.from < this.#limit) this.#stop = stop;
  }

  #receive(): void {
    const { lanes, control, serial } = this.#parts;
    if (this.#received >= control.reports) return;
    for (const lane of lanes) {
      for (
        let report = lane.receive() as ChunkReport | undefined;
        report;
        report = lane.receive() as ChunkReport | undefined
      ) {
        if (report.serial === serial) this.#accept(report);
      }
    }
  }

  #accept(report: ChunkReport): void {
    const { stats, results } = this.#parts;
    const { from, to, refs, wide, failure } = report;
    this.#received++;
    if (report.isHandedBack || (refs && !this.#unpack(refs, from, to))) return this.#stopAt({ from, to });
    if (wide) (results.wide ?? results.addWideTable()).set(wide, from * results.layout.shape.numbers * 2);
    stats.copiedBytes += (refs?.byteLength ?? 0) + (wide?.byteLength ?? 0);
    if (failure !== undefined) this.#stopAt({ from, to, laneFailure: failure });
    this.#release(report);
  }

  /** False, and the job is stopped, if the results are nested too deeply for the stack that is left here. */
  #unpack(refs: ArrayBufferLike, from: number, to: number): boolean {
    const { engine, loop, control, results, originals } = this.#parts;
    const unpacker = new Unpacker(resultRulesOf(loop), engine, [refs, refs], false, originals);
    try {
      unpacker.refs(results, from, to);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      control.stop(from);
      return false;
    }
    unpacker.finish();
    return true;
  }

  /** Output comes in the order of the elements and stops at the lowest failure, just as on one thread. */
  #release(report: ChunkReport): void {
    const { engine, loop } = this.#parts;
    if (!loop.hasEffects) return;
    this.#waiting.set(report.from, report);
    for (let ready = this.#waiting.get(this.#frontier); ready; ready = this.#waiting.get(this.#frontier)) {
      this.#waiting.delete(ready.from);
      for (const effect of ready.effects ?? []) engine.perform(effect);
      this.#frontier = ready.from === this.#stop?.from ? -1 : ready.to;
    }
  }
}
