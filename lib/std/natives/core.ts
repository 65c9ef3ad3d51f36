import { type FormatSpec, formatterFor } from "../../runtime/format.js";
import { fromBigInt, type Integer } from "../../runtime/integer.js";
import { compareValues } from "../../runtime/key-order.js";
import type { Layout } from "../../runtime/layout.js";
import { decodeText, encodeText } from "../../runtime/text.js";
import { locate, type Vector } from "../../runtime/vector.js";
import type { Natives } from "../native.js";

export function vectorFrom(layout: Layout, values: readonly unknown[]): Vector {
  const vector = layout.create(values.length) as Vector;
  for (const value of values) vector.push(value);
  return vector;
}

function sort(vector: Vector): void {
  const { numbers, length } = vector;
  const stretch = Array.isArray(numbers) ? undefined : numbers.subarray(0, length);
  // NaN stands for null and for wide integers, which the typed array's own order would misplace.
  if (stretch && !stretch.includes(Number.NaN)) stretch.sort();
  else {
    const sorted =
      vector.layout.element.shape.kind === "text" ? vector.values().sort() : vector.values().sort(compareValues);
    for (let position = 0; position < length; position++) vector.initialise(position, sorted[position]);
  }
}

function directoryOf(path: string): string {
  return path.replace(/(?<=.)[/\\][^/\\]*$/, "");
}

export const CORE_NATIVES: Natives = {
  print:
    ({ runtime }) =>
    (text: string) =>
      runtime.heldEffects ? runtime.perform({ kind: "print", text }) : runtime.host.write(text),
  format: ({ parameters, data }) => formatterFor(parameters[0], data as FormatSpec),
  global: ({ runtime, routine, result }) => {
    const constants = runtime.state(newConstants);
    const constant = constants.get(routine) ?? {
      value: undefined as unknown,
      make(): unknown {
        this.value = routine?.code();
        if (runtime.checksLocks) runtime.locks.set(this.value, result, "a constant");
        return this.value;
      },
    };
    constants.set(routine, constant);
    return constant;
  },

  "vector.table": ({ result, data }) => {
    const values = (data as unknown[]).map((value) =>
      typeof value === "bigint" ? fromBigInt(value) : (value ?? result.element.nullValue()),
    );
    const table = vectorFrom(result, values);
    return () => table.copy();
  },
  "vector.sort": () => sort,
  "vector.reverse": () => (vector: Vector) => vector.reverse(),
  "vector.rotate": () => (vector: Vector, index: Integer) => vector.rotate(locate(vector, index)),

  "lock.hold":
    ({ runtime, parameters }) =>
    (value: unknown) =>
      runtime.locks.hold(value, parameters[0], "a const value"),
  "lock.mark":
    ({ runtime }) =>
    () =>
      runtime.locks.depth,
  "lock.release":
    ({ runtime }) =>
    (depth: number) =>
      runtime.locks.release(depth),
  "lock.check":
    ({ runtime, parameters }) =>
    (value: unknown) =>
      runtime.locks.check(value, parameters[0]),
  "lock.set":
    ({ runtime, parameters }) =>
    (value: unknown, isLocked: boolean) =>
      runtime.locks.set(value, parameters[0], isLocked ? "a locked value" : undefined),
  "lock.test":
    ({ runtime, parameters }) =>
    (value: unknown) =>
      runtime.locks.reasonFor(value, parameters[0]) !== undefined,

  "time.now":
    ({ runtime }) =>
    () =>
      Math.floor(runtime.host.now()),
  "time.ticks":
    ({ runtime }) =>
    () =>
      Math.floor((runtime.host.elapsed() - runtime.startedAt) * 1000),
  "env.arguments":
    ({ runtime, result }) =>
    () =>
      vectorFrom(result, runtime.args.map(encodeText)),
  "env.variable":
    ({ runtime }) =>
    (name: string) => {
      const value = runtime.host.environment[decodeText(name)];
      return typeof value === "string" ? encodeText(value) : "";
    },
  "env.names":
    ({ runtime, result }) =>
    () =>
      vectorFrom(result, Object.keys(runtime.host.environment).map(encodeText)),
  "env.directory":
    ({ runtime }) =>
    () =>
      encodeText(runtime.host.files.absolute(".")),
  "env.home":
    ({ runtime }) =>
    () =>
      encodeText(runtime.host.homeDirectory),
  "env.executable":
    ({ runtime }) =>
    () =>
      encodeText(runtime.host.executable),
  "env.sourceDirectory":
    ({ runtime }) =>
    () =>
      encodeText(directoryOf(runtime.host.files.absolute(runtime.script))),
};

function newConstants(): Map<unknown, { value: unknown; make(): unknown }> {
  return new Map();
}
