/** Puts a loop's data where lanes can read it. */
import type { Vector } from "../runtime/vector.js";
import { Control } from "./control.js";
import { type PlacedVector, writeJob } from "./job.js";
import { type ParEngine, type ParLoop, sentConstantsOf } from "./loop.js";
import { Packer } from "./packer.js";
import { PACKED, Unsendable, withinDepth } from "./packing.js";
import { PackingCosts } from "./packing-costs.js";
import { type LaneEnd, type LanePool, RINGS, type ToLane } from "./pool.js";
import { SharedJob } from "./shared-job.js";
import type { ParStats } from "./stats.js";

const SLAB_BYTES = 64 * 1024;
/** Packing is timed over this many elements before it may be given up. */
const ELEMENTS_PER_LOOK = 2048;

/** The elements of a loop from `next` on. */
export interface Offer {
  readonly loop: ParLoop;
  readonly input: Vector;
  readonly results: Vector;
  readonly extras: readonly unknown[];
  readonly next: number;
  /** The milliseconds that lanes would save on each element. */
  readonly saving: number;
}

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
  readonly packingCosts = new PackingCosts<ParLoop>();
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

  /** Gives no job if packing turns out to cost more than the lanes would save. */
  publish(offer: Offer, lanes: readonly LaneEnd[]): SharedJob | "unsendable" | undefined {
    const { loop, input, results, extras, next, saving } = offer;
    const start = this.engine.elapsed();
    const stillPays = (packedElements: number): boolean => {
      this.packingCosts.note(loop, (this.engine.elapsed() - start) / packedElements);
      return this.packingCosts.isRepaidBy(loop, saving);
    };
    const threads = lanes.length + 1;
    if (!this.#slab || this.#slabUsed + Control.bytesFor(threads) > SLAB_BYTES)
      [this.#slab, this.#slabUsed] = [new SharedArrayBuffer(SLAB_BYTES), 0];
    const buffers: ArrayBufferLike[] = [this.#slab, this.#slab];
    const packer = new Packer(loop.rules, this.engine, buffers);
    const sendsAllConstants = this.engine.hasUnlocked;
    const constants = sentConstantsOf(loop, sendsAllConstants);
    let placedInput: PlacedInput | undefined;
    try {
      placedInput = withinDepth(() => {
        for (const [index, layout] of loop.extras.entries()) packer.value(extras[index], layout, true);
        for (const { value, layout } of constants) packer.value(value, layout, true);
        return placeInput(packer, offer, stillPays);
      });
    } catch (error) {
      if (error instanceof Unsendable) return "unsendable";
      throw error;
    }
    if (!placedInput) return undefined;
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
      send(lane, { kind: "job", serial, lane: index + 1, job, buffers, newBytes, sendsAllConstants, context });
    });
    this.packingCosts.note(loop, (this.engine.elapsed() - start) / (input.length - next));
    this.stats.sharedLoops++;
    this.stats.sharedBytes += packer.sharedBytes;
    this.stats.copiedBytes += packer.length;
    return new SharedJob({
      engine: this.engine,
      stats: this.stats,
      adopt: this.adopt,
      constants,
      originals: packer.remembered,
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

/** The input's place and the offset of its element table, unless it has to be packed whole. */
type PlacedInput = readonly [PlacedVector | undefined, number];

function placeInput(
  packer: Packer,
  { loop, input, next }: Offer,
  stillPays: (packedElements: number) => boolean,
): PlacedInput | undefined {
  const { rules, input: layout } = loop;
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
    const packed = position + 1 - next;
    if (packed % ELEMENTS_PER_LOOK === 0 && !stillPays(packed)) return undefined;
  }
  return [placed, packer.place(table, table.length)[1]];
}
