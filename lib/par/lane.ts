/** `par` on a lane: a thread that sleeps on its doorbell and helps with each job that it hears of. */
import type { Vector } from "../runtime/vector.js";
import { Control, nextChunkSize } from "./control.js";
import type { SharedVector } from "./generated/shared-vector.js";
import { openVector, readJob } from "./job.js";
import { type ParEngine, type ParLoop, RESULT_RULES } from "./loop.js";
import { PACKED, Packer, Unpacker } from "./packing.js";
import { type ChunkReport, IS_READY, type JobMessage, type LaneEnd, RINGS, type ToLane } from "./pool.js";

export interface LaneEngine extends ParEngine {
  loopOf(routine: number): ParLoop;
  /** Memory that this thread holds on to until its own collector runs. */
  noteSharedMemory(bytes: number): void;
}

export async function serveLane(end: LaneEnd, load: (program: unknown) => Promise<LaneEngine>): Promise<never> {
  let engine: LaneEngine | undefined;
  for (;;) {
    const rings = Atomics.load(end.doorbell, RINGS);
    const message = end.receive() as ToLane | undefined;
    if (!message && end.arrival) await end.arrival();
    else if (!message) Atomics.wait(end.doorbell, RINGS, rings);
    else if (message.kind === "program") {
      Atomics.store(end.doorbell, IS_READY, 0);
      engine = await load(message.program);
      Atomics.store(end.doorbell, IS_READY, 1);
    } else if (engine) {
      help(engine, end, message);
      engine.noteSharedMemory(message.newBytes);
    }
  }
}

function help(engine: LaneEngine, end: LaneEnd, { job: bytes, buffers, lane, serial, context }: JobMessage): void {
  const job = readJob(bytes);
  const sharedResults = job.results() as SharedVector;
  const control = new Control(buffers[0], job.controlOffset(), sharedResults.length(), job.threads());
  if (control.isExhausted) return;
  engine.importContext(context);
  const loop = engine.loopOf(job.routine());
  const unpacker = new Unpacker(loop.rules, engine, buffers, true);
  unpacker.position = job.extrasOffset();
  const extras = loop.extras.map((layout) => unpacker.value(layout, true));
  const sharedInput = job.input();
  const input = sharedInput
    ? openVector(sharedInput, loop.input, unpacker)
    : (unpacker.value(loop.input, true) as Vector);
  const results = openVector(sharedResults, loop.results, unpacker);
  const isLazy = sharedInput !== null && unpacker.columnsOf(loop.input).length > 0;
  const starts = isLazy ? new Int32Array(buffers[PACKED], job.elementTableOffset(), input.length) : undefined;

  let size = 1;
  for (let chunk = control.claim(lane, size); chunk; chunk = control.claim(lane, size)) {
    const [from, to] = chunk;
    const start = engine.elapsed();
    const effects: unknown[] = [];
    let report: Partial<ChunkReport> | undefined;
    try {
      if (starts) unpacker.position = starts[from];
      for (let position = from; starts && position < to; position++)
        unpacker.forgetSince(() => unpacker.refs(input, position, position + 1));
      engine.holdEffects(effects, () => loop.chunk.code(input, results, from, to, ...extras));
      report = unshared(engine, results, from, to);
    } catch (thrown) {
      control.stop();
      report = { failure: engine.exportFailure(thrown) };
    }
    const reports = report !== undefined || loop.hasEffects;
    if (reports) end.send({ ...report, serial, from, to, effects } satisfies ChunkReport);
    control.finish(lane, to - from, reports);
    size = nextChunkSize(to - from, engine.elapsed() - start);
  }
}

/** The parts of the results that could not be written in place. */
function unshared(engine: ParEngine, results: Vector, from: number, to: number): Partial<ChunkReport> | undefined {
  const { numbers, refs: stride } = results.layout.shape;
  const wide = results.wide?.slice(from * numbers * 2, to * numbers * 2);
  if (stride === 0) return wide && { wide };
  const packer = new Packer(RESULT_RULES, engine);
  packer.refs(results, from, to);
  results.refs.fill(null, from * stride, to * stride);
  const refs = new ArrayBuffer(packer.length);
  packer.copyInto(refs);
  return { refs, wide };
}
