/**
 * Converts between Loft values and the plain data that crosses to the host, by their layout. A struct is an
 * object with its field names, an enum its variant's name, a `vector<u8>` a string of bytes, a `Stream` its handle.
 */
import { type Integer, NULL, saturated } from "../../runtime/integer.js";
import type { Layout } from "../../runtime/layout.js";
import type { LoftRecord } from "../../runtime/shape.js";
import type { Vector } from "../../runtime/vector.js";
import { bytesOf, byteVector } from "./bytes.js";
import type { CallSite, Native, Natives } from "./native.js";
import { type Answer, ask } from "./remote.js";
import { type RemoteDevice, remoteStream } from "./remote-stream.js";
import type { Runtime } from "./runtime.js";
import { Stream } from "./stream.js";
import { vectorFrom } from "./vectors.js";

export type Convert = (value: never) => unknown;

export function streamIn({ shape }: Layout, record: LoftRecord): Stream {
  const state = record[shape.slots[0].property];
  return state instanceof Stream ? state : new Stream({}, "the stream was never opened");
}

function isBytes({ element }: Layout): boolean {
  return element.shape.narrow?.bytes === 1;
}

export function exporter(layout: Layout): Convert {
  const { kind, name, variants } = layout.shape;
  if (kind === "integer") return (value: Integer) => (value === NULL ? null : saturated(value));
  if (kind === "function") return () => undefined;
  if (kind === "enum") return (tag: number) => variants[tag - 1]?.name;
  if (kind === "vector") {
    const element = exporter(layout.element) as (value: unknown) => unknown;
    return isBytes(layout) ? (bytes: Vector) => bytesOf(bytes) : (vector: Vector) => vector.values().map(element);
  }
  if (kind !== "record") return (value) => value;
  if (name === "Stream") return (record: LoftRecord) => (streamIn(layout, record).device as RemoteDevice).handle;
  const fields = variants[0].fields.map(({ name, slot }) => ({
    name,
    property: slot.property,
    convert: exporter(layout.slots[slot.index]),
  }));
  return (record: LoftRecord) => {
    const object: Record<string, unknown> = {};
    for (const { name, property, convert } of fields) object[name] = convert(record[property] as never);
    return object;
  };
}

/** What is undefined becomes empty or zero. A struct may also come as a list of its fields. */
export function importer(runtime: Runtime, layout: Layout): Convert {
  const { kind, name, variants } = layout.shape;
  if (kind === "function") return () => layout.missing;
  if (kind === "enum") return (variant?: string) => layout.tagOf(variant ?? "");
  if (kind === "vector") {
    if (isBytes(layout)) return (bytes = "") => byteVector(layout, bytes);
    const element = importer(runtime, layout.element) as (value: unknown) => unknown;
    return (values: unknown[] = []) => vectorFrom(layout, values.map(element));
  }
  if (kind !== "record") {
    const blank = layout.blank();
    return (value: unknown) => (value === null ? layout.missing : (value ?? blank));
  }
  if (name === "Stream")
    return (opened?: Answer) => new layout.Record(opened ? remoteStream(runtime, opened) : layout.slots[0].missing);
  const fields = variants[0].fields.map(({ name, slot }) => ({
    name,
    convert: importer(runtime, layout.slots[slot.index]),
  }));
  return (plain: Answer = {}) => {
    const isList = Array.isArray(plain);
    return new layout.Record(
      ...fields.map(({ name, convert }, index) => convert(plain[isList ? index : name] as never)),
    );
  };
}

/** A native that works on plain data. */
export function plainNative(act: (runtime: Runtime, args: unknown[]) => unknown): Native {
  return ({ runtime, parameters, result }: CallSite) => {
    const [exporters, convert] = [parameters.map(exporter), importer(runtime, result)];
    return (...args: never[]) =>
      convert(
        act(
          runtime,
          exporters.map((each, index) => each(args[index])),
        ) as never,
      );
  };
}

/** A native that is an operation on the main thread. It gives a struct with an `error` field, or a `Stream`. */
export function operation(name: string): Native {
  return plainNative((runtime, args) => ask(runtime, name, ...args));
}

/** Several from one file: `operations("http/server", ["start"])` has `http/server.start` as the symbol `server.start`. */
export function operations(file: `${string}/${string}`, names: readonly string[]): Natives {
  const [, prefix] = file.split("/");
  return Object.fromEntries(names.map((name) => [`${prefix}.${name}`, operation(`${file}.${name}`)]));
}
