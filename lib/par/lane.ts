/** `par` on a lane: a thread that sleeps on its doorbell and helps with each job that it hears of. */
import type { Vector } from "../runtime/vector.js";
import { type ChunkWork, takeChunks } from "./chunks.js";
import { Control } from "./control.js";
import type { Job } from "./generated/job.js";
import type { SharedVector } from "./generated/shared-vector.js";
import { openVector, readJob } from "./job.js";
import { type ParEngine, type ParLoop, resultRulesOf, type SentConstant, sentConstantsOf } from "./loop.js";
import { PACKED, Packer, type PackingRules, Unpacker, Unsendable, withinDepth } from "./packing.js";
import { type ChunkReport, IS_READY, type JobMessage, type LaneEnd, RINGS, type ToLane } from "./pool.js";

export interface LaneEngine extends ParEngine {
  loopOf(routine: number): ParLoop;
  /** Memory that this thread holds on to until its own collector runs. */
  noteSharedMemory(bytes: number): void;
}

export async function serveLane(end: LaneEnd, load: (program: unknown) => Promise<LaneEngine>): Promise<never> {
  let engine: LaneEngine | undefined;
  let program: unknown;
  const loadProgram = async (): Promise<void> => {
    Atomics.store(end.doorbell, IS_READY, 0);
    engine = await load(program);
    Atomics.store(end.doorbell, IS_READY, 1);
  };
  for (;;) {
    const rings = Atomics.load(end.doorbell, RINGS);
    const message = end.receive() as ToLane | undefined;
    if (!message && end.arrival) await end.arrival();
    else if (!message) Atomics.wait(end.doorbell, RINGS, rings);
    else if (message.kind === "program") {
      program = message.program;
      await loadProgram();
    } else if (engine) {
      const isIntact = help(engine, end, message);
      engine.noteSharedMemory(message.newBytes);
      if (!isIntact) await loadProgram();
    }
  }
}

/** False if the lane was ended in the middle of something, so that its engine cannot be trusted. */
function help(engine: LaneEngine, end: LaneEnd, message: JobMessage): boolean {
  const { buffers, lane, serial, context, sendsAllConstants } = message;
  const job = readJob(message.job);
  const control = new Control(buffers[0], job.controlOffset(), (job.results() as SharedVector).length(), job.threads());
  if (control.isExhausted) return true;
  engine.importContext(context);
  const loop = engine.loopOf(job.routine());
  const constants = sentConstantsOf(loop, sendsAllConstants);
  let data: JobData;
  try {
    data = new JobData(engine, loop, job, buffers, constants);
  } catch (error) {
    // The data is nested too deeply for this thread, so it leaves the job to the others.
    if (error instanceof RangeError) return false;
    throw error;
  }
  const clearCalls = engine.markCalls();
  let effects: unknown[] = [];
  let unshared: Partial<ChunkReport> | undefined;
  const work: ChunkWork = {
    run(from, to) {
      [effects, unshared] = [[], undefined];
      data.unpackElements(from, to);
      engine.holdEffects(effects, () => loop.chunk.code(data.input, data.results, from, to, ...data.extras));
      unshared = data.packResults(from, to);
    },
    settle(from, to, stop) {
      let report = unshared;
      if (stop?.thrown instanceof Unsendable) report = { isHandedBack: true };
      else if (stop) report = { failure: engine.exportFailure(stop.thrown) };
      const reports = report !== undefined || loop.hasEffects;
      if (reports) end.send({ ...report, serial, from, to, effects } satisfies ChunkReport);
      control.finish(lane, to - from, reports);
    },
  };
  const isIntact = takeChunks(engine, control, { thread: lane, firstSize: 1, constants }, work);
  clearCalls();
  // They have only the slots that this loop reads.
  for (const constant of constants) constant.value = undefined;
  return isIntact;
}

/** A job's data, as a lane has it. */
class JobData {
  readonly input: Vector;
  readonly results: Vector;
  readonly extras: readonly unknown[];
  readonly #engine: ParEngine;
  readonly #resultRules: PackingRules;
  readonly #unpacker: Unpacker;
  /** Where the references of each element start, if they are unpacked only by the thread that takes it. */
  readonly #starts: Int32Array | undefined;
  readonly #originals: ReadonlyMap<unknown, number> | undefined;

  constructor(
    engine: ParEngine,
    loop: ParLoop,
    job: Job,
    buffers: readonly ArrayBufferLike[],
    constants: readonly SentConstant[],
  ) {
    const unpacker = new Unpacker(loop.rules, engine, buffers, true);
    unpacker.position = job.extrasOffset();
    this.extras = loop.extras.map((layout) => unpacker.value(layout, true));
    for (const constant of constants) constant.value = unpacker.value(constant.layout, true) ?? undefined;
    const sharedInput = job.input();
    this.input = sharedInput
      ? openVector(sharedInput, loop.input, unpacker)
      : (unpacker.value(loop.input, true) as Vector);
    unpacker.finish();
    this.results = openVector(job.results() as SharedVector, loop.results, unpacker);
    if (sharedInput && unpacker.columnsOf(loop.input).length > 0)
      this.#starts = new Int32Array(buffers[PACKED], job.elementTableOffset(), this.input.length);
    if (loop.resultsMayShare) this.#originals = new Map(unpacker.remembered.map((value, index) => [value, index]));
    this.#engine = engine;
    this.#resultRules = resultRulesOf(loop);
    this.#unpacker = unpacker;
  }

  unpackElements(from: number, to: number): void {
    if (!this.#starts) return;
    const unpacker = this.#unpacker;
    unpacker.position = this.#starts[from];
    for (let position = from; position < to; position++)
      unpacker.forgetSince(() => unpacker.refs(this.input, position, position + 1));
  }

  /** The parts of the results that could not be written in place. */
  packResults(from: number, to: number): Partial<ChunkReport> | undefined {
    const { results } = this;
    const { numbers, refs: stride } = results.layout.shape;
    const wide = results.wide?.slice(from * numbers * 2, to * numbers * 2);
    if (stride === 0) return wide && { wide };
    const packer = new Packer(this.#resultRules, this.#engine, undefined, this.#originals);
    withinDepth(() => packer.refs(results, from, to));
    results.refs.fill(null, from * stride, to * stride);
    const refs = new ArrayBuffer(packer.length);
    packer.copyInto(refs);
    return { refs, wide };
  }
}
