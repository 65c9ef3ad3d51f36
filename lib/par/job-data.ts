import type { Vector } from "../runtime/vector.js";
import type { Job } from "./generated/job.js";
import type { SharedVector } from "./generated/shared-vector.js";
import { openVector } from "./job.js";
import { type ParEngine, type ParLoop, resultRulesOf, type SentConstant } from "./loop.js";
import { Packer } from "./packer.js";
import { PACKED, type PackingRules, withinDepth } from "./packing.js";
import type { ChunkReport } from "./pool.js";
import { Unpacker } from "./unpacker.js";

/** A job's data, as a lane has it. */
export class JobData {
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
    results.refs.fill(null, results.refStart + from * stride, results.refStart + to * stride);
    const refs = new ArrayBuffer(packer.length);
    packer.copyInto(refs);
    return { refs, wide };
  }
}
