/** Writes and reads the FlatBuffer that tells a lane where a job's data lies and how it is laid out. */
import { Builder, ByteBuffer } from "flatbuffers";
import type { ArrayKind } from "../runtime/array-kind.js";
import type { Layout } from "../runtime/layout.js";
import type { Shape } from "../runtime/shape.js";
import type { Vector } from "../runtime/vector.js";
import { FieldLayout } from "./generated/field-layout.js";
import { Job } from "./generated/job.js";
import { SharedVector } from "./generated/shared-vector.js";
import { VectorLayout } from "./generated/vector-layout.js";
import type { Place } from "./packing.js";
import type { Unpacker } from "./unpacker.js";

/** By `NumberType`. */
const TYPED_ARRAYS = [Float64Array, Float32Array, Int32Array, Uint8Array] as unknown as readonly ArrayKind["Typed"][];

export interface PlacedVector {
  readonly layout: Layout;
  readonly length: number;
  readonly numbers: Place;
  readonly wide: Place;
}

export interface JobDescription {
  readonly routine: number;
  readonly controlOffset: number;
  readonly threads: number;
  readonly input: PlacedVector | undefined;
  readonly results: PlacedVector;
  readonly extrasOffset: number;
  readonly elementTableOffset: number;
}

function fieldsOf({ isPacked, element }: Shape): { name: string; kind: string; offset: number }[] {
  return (isPacked ? (element?.slots ?? []) : []).map(({ property, shape, number, ref }) => ({
    name: property,
    kind: shape.kind,
    offset: shape.kind === "text" || shape.kind === "vector" || shape.kind === "keyed" ? ref : number,
  }));
}

function writeVector(builder: Builder, { layout, length, numbers, wide }: PlacedVector): number {
  const { shape, arrayKind } = layout;
  const fields = fieldsOf(shape).map(({ name, kind, offset }) =>
    FieldLayout.createFieldLayout(builder, builder.createString(name), builder.createSharedString(kind), offset),
  );
  const described = VectorLayout.createVectorLayout(
    builder,
    TYPED_ARRAYS.indexOf(arrayKind.Typed),
    shape.numbers,
    shape.refs,
    VectorLayout.createFieldsVector(builder, fields),
  );
  return SharedVector.createSharedVector(builder, described, length, ...numbers, ...wide);
}

export function writeJob(job: JobDescription): Uint8Array {
  const builder = new Builder(256);
  const input = job.input && writeVector(builder, job.input);
  const results = writeVector(builder, job.results);
  Job.startJob(builder);
  Job.addRoutine(builder, job.routine);
  Job.addControlOffset(builder, job.controlOffset);
  Job.addThreads(builder, job.threads);
  if (input) Job.addInput(builder, input);
  Job.addResults(builder, results);
  Job.addExtrasOffset(builder, job.extrasOffset);
  Job.addElementTableOffset(builder, job.elementTableOffset);
  builder.finish(Job.endJob(builder));
  return builder.asUint8Array().slice();
}

export function readJob(bytes: Uint8Array): Job {
  return Job.getRootAsJob(new ByteBuffer(bytes));
}

/** A vector over the job's memory. The lane's code has the offsets built in, so they must be the ones sent. */
export function openVector(shared: SharedVector, layout: Layout, unpacker: Unpacker): Vector {
  const sent = shared.layout() as VectorLayout;
  const fields = fieldsOf(layout.shape);
  const agrees =
    sent.numbersPerElement() === layout.shape.numbers &&
    sent.refsPerElement() === layout.shape.refs &&
    sent.fieldsLength() === fields.length &&
    fields.every(({ offset }, index) => sent.fields(index)?.offset() === offset);
  if (!agrees) throw new Error(`two threads disagree on the layout of ${layout.shape.name}`);
  const numbers: Place = [shared.numbersBuffer(), shared.numbersOffset()];
  return unpacker.vectorAt(
    layout,
    shared.length(),
    numbers,
    [shared.wideBuffer(), shared.wideOffset()],
    TYPED_ARRAYS[sent.numberType()],
  );
}
