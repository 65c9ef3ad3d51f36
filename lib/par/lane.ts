import { type ChunkWork, takeChunks } from "./chunks.js";
import { Control } from "./control.js";
import type { SharedVector } from "./generated/shared-vector.js";
import { readJob } from "./job.js";
import { JobData } from "./job-data.js";
import { type ParEngine, type ParLoop, sentConstantsOf } from "./loop.js";
import { Unsendable } from "./packing.js";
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
