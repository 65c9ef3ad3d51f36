/** Puts a loop's data where lanes can read it, and gathers what they make of it. */
import type { Vector } from "../runtime/vector.js";
import { Control, nextChunkSize } from "./control.js";
import { type PlacedVector, writeJob } from "./job.js";
import { type ParEngine, type ParLoop, RESULT_RULES } from "./loop.js";
import { PACKED, Packer, Unpacker, Unsendable } from "./packing.js";
import { type ChunkReport, type LaneEnd, type LanePool, RINGS, type ToLane } from "./pool.js";
import type { ParStats } from "./runner.js";

const SLAB_BYTES = 64 * 1024;

/** The program that each lane was last given; a pool may serve one program after another. */
const programs = new WeakMap<LaneEnd, unknown>();
let nextSerial = 0;

function send(lane: LaneEnd, message: ToLane): void {
  lane.send(message);
  Atomics.add(lane.doorbell, RINGS, 1);
  Atomics.notify(lane.doorbell, RINGS);
}

export class Publisher {
  readonly engine: ParEngine;
  readonly adopt: (failure: unknown) => unknown;
  readonly stats: ParStats;
  readonly #program: unknown;
  #slab: SharedArrayBuffer | undefined;
  #slabUsed = 0;
  readonly #sent = new WeakSet<ArrayBufferLike>();

  constructor(engine: ParEngine, program: unknown, adopt: (failure: unknown) => unknown, stats: ParStats) {
    this.engine = engine;
    this.#program = program;
    this.adopt = adopt;
    this.stats = stats;
  }

  prepare(pool: LanePool, count: number): readonly LaneEnd[] {
    const lanes = pool.lanes(count);
    for (const lane of lanes) {
      if (programs.get(lane) !== this.#program) send(lane, { kind: "program", program: this.#program });
      programs.set(lane, this.#program);
    }
    return lanes;
  }

  /** Offers the elements from `next` on to the lanes. */
  publish(
    loop: ParLoop,
    lanes: readonly LaneEnd[],
    input: Vector,
    results: Vector,
    extras: readonly unknown[],
    next: number,
  ): SharedJob | "unsendable" {
    const threads = lanes.length + 1;
    if (!this.#slab || this.#slabUsed + Control.bytesFor(threads) > SLAB_BYTES)
      [this.#slab, this.#slabUsed] = [new SharedArrayBuffer(SLAB_BYTES), 0];
    const buffers: ArrayBufferLike[] = [this.#slab, this.#slab];
    const packer = new Packer(loop.rules, this.engine, buffers);
    let placedInput: [PlacedVector | undefined, number];
    try {
      loop.extras.forEach((layout, index) => {
        packer.value(extras[index], layout, true);
      });
      placedInput = placeInput(packer, loop, input, next);
    } catch (error) {
      if (error instanceof Unsendable) return "unsendable";
      throw error;
    }
    const placedResults = place(packer, results, false);
    results.layout.memory.reserve(packer.length, true);
    buffers[PACKED] = new SharedArrayBuffer(packer.length);
    packer.copyInto(buffers[PACKED]);
    if (placedResults.numbers[0] === PACKED)
      results.numbers = new results.layout.arrayKind.Typed(
        buffers[PACKED],
        placedResults.numbers[1],
        results.length * results.layout.shape.numbers,
      );

    const control = new Control(this.#slab, this.#slabUsed, results.length, threads);
    control.begin(next);
    const serial = nextSerial++;
    const job = writeJob({
      routine: loop.chunk.id,
      controlOffset: this.#slabUsed,
      threads,
      input: placedInput[0],
      results: placedResults,
      extrasOffset: 0,
      elementTableOffset: placedInput[1],
    });
    this.#slabUsed += Control.bytesFor(threads);
    let newBytes = 0;
    for (const buffer of buffers) {
      if (!this.#sent.has(buffer)) newBytes += buffer.byteLength;
      this.#sent.add(buffer);
    }
    const context = this.engine.exportContext();
    lanes.forEach((lane, index) => {
      send(lane, { kind: "job", serial, lane: index + 1, job, buffers, newBytes, context });
    });
    this.stats.sharedLoops++;
    this.stats.sharedBytes += packer.sharedBytes;
    this.stats.copiedBytes += packer.length;
    return new SharedJob(this, {
      loop,
      lanes,
      control,
      serial,
      results,
      next,
      run: (from, to) => loop.chunk.code(input, results, from, to, ...extras),
    });
  }
}

function place(packer: Packer, vector: Vector, withWide: boolean): PlacedVector {
  const { layout, length } = vector;
  const count = length * layout.shape.numbers;
  return {
    layout,
    length,
    numbers: packer.place(vector.numbers, count, layout.arrayKind.Typed),
    wide: packer.place(withWide ? vector.wide : undefined, count * 2),
  };
}

/** Gives the input's place and the offset of its element table, unless it has to be packed whole. */
function placeInput(
  packer: Packer,
  { rules, input: layout }: ParLoop,
  input: Vector,
  next: number,
): [PlacedVector | undefined, number] {
  if (rules.keepsIdentity || packer.hasSeen(input)) {
    packer.value(input, layout, true);
    return [undefined, 0];
  }
  const placed = place(packer, input, true);
  if (packer.columnsOf(layout).length === 0) return [placed, 0];
  const table = new Int32Array(input.length);
  for (let position = next; position < input.length; position++) {
    table[position] = packer.length;
    packer.forgetSince(() => packer.refs(input, position, position + 1));
  }
  return [placed, packer.place(table, table.length)[1]];
}

interface JobParts {
  readonly loop: ParLoop;
  readonly lanes: readonly LaneEnd[];
  readonly control: Control;
  readonly serial: number;
  readonly results: Vector;
  readonly next: number;
  readonly run: (from: number, to: number) => unknown;
}

export class SharedJob {
  readonly #publisher: Publisher;
  readonly #parts: JobParts;
  /** Effects wait here, by the start of their chunk, until all earlier elements have had theirs. */
  readonly #waiting = new Map<number, ChunkReport>();
  #frontier: number;
  #received = 0;
  #failure: { readonly from: number; readonly throw: () => never } | undefined;

  constructor(publisher: Publisher, parts: JobParts) {
    this.#publisher = publisher;
    this.#parts = parts;
    this.#frontier = parts.next;
  }

  /** Works until every element is done. Gives the milliseconds that one took here. */
  work(firstSize: number): number {
    const { engine, stats } = this.#publisher;
    const { control, results, next } = this.#parts;
    const start = engine.elapsed();
    let [size, done, before] = [firstSize, 0, start];
    for (let chunk = control.claim(0, size); chunk; chunk = control.claim(0, size)) {
      const [from, to] = chunk;
      this.#runChunk(from, to);
      control.finish(0, to - from, false);
      const now = engine.elapsed();
      [size, done, before] = [nextChunkSize(to - from, now - before), done + to - from, now];
      this.#receive();
    }
    for (let isDone = false; !isDone; ) {
      const { signal } = control;
      const limit = this.#failure?.from ?? results.length;
      isDone = control.isDoneBefore(limit);
      this.#receive();
      if (!isDone && limit === (this.#failure?.from ?? results.length)) control.waitForChange(signal);
    }
    stats.laneElements += results.length - next - done;
    return this.#failure ? this.#failure.throw() : (before - start) / Math.max(1, done);
  }

  #runChunk(from: number, to: number): void {
    const { loop, run, serial, control } = this.#parts;
    const effects: unknown[] = [];
    try {
      if (!loop.hasEffects || from === this.#frontier) run(from, to);
      else this.#publisher.engine.holdEffects(effects, () => run(from, to));
    } catch (thrown) {
      control.stop();
      this.#fail(from, () => {
        throw thrown;
      });
    }
    this.#release({ serial, from, to, effects });
  }

  #fail(from: number, raise: () => never): void {
    if (!this.#failure || from < this.#failure.from) this.#failure = { from, throw: raise };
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
    const { engine, stats, adopt } = this.#publisher;
    const { results } = this.#parts;
    const { from, to, refs, wide, failure } = report;
    this.#received++;
    if (refs) new Unpacker(RESULT_RULES, engine, [refs, refs], false).refs(results, from, to);
    if (wide) (results.wide ?? results.addWideTable()).set(wide, from * results.layout.shape.numbers * 2);
    stats.copiedBytes += (refs?.byteLength ?? 0) + (wide?.byteLength ?? 0);
    if (failure !== undefined) {
      this.#fail(from, () => {
        throw adopt(failure);
      });
    }
    this.#release(report);
  }

  /** Output comes in the order of the elements and stops at the lowest failure, just as on one thread. */
  #release(report: ChunkReport): void {
    if (!this.#parts.loop.hasEffects) return;
    this.#waiting.set(report.from, report);
    for (let ready = this.#waiting.get(this.#frontier); ready; ready = this.#waiting.get(this.#frontier)) {
      this.#waiting.delete(ready.from);
      for (const effect of ready.effects ?? []) this.#publisher.engine.perform(effect);
      this.#frontier = ready.from === this.#failure?.from ? -1 : ready.to;
    }
  }
}
