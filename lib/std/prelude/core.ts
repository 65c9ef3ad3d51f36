/** The natives behind the language itself: printing, constants, locks, sorting and the clocks. */
import { type FormatSpec, formatterFor } from "../../runtime/format.js";
import { fromBigInt, type Integer, lowBits, NULL } from "../../runtime/integer.js";
import type { Routine } from "../../runtime/routine.js";
import { sortVector } from "../../runtime/sort.js";
import { decodeText } from "../../runtime/text.js";
import { locate, type Vector } from "../../runtime/vector.js";
import { constantOf } from "../common/constants.js";
import type { NativeGroup } from "../common/library.js";
import type { Natives } from "../common/native.js";
import { Exit } from "../common/runtime.js";
import { vectorFrom } from "../common/vectors.js";

export const NATIVES: Natives = {
  print:
    ({ runtime }) =>
    (text: string) =>
      runtime.heldEffects ? runtime.perform({ kind: "print", text }) : runtime.host.write(text),
  printError:
    ({ runtime }) =>
    (text: string) =>
      runtime.perform({ kind: "printError", text: decodeText(text) }),
  // A status has eight bits. Null must not pass for success.
  exit: () => (code: Integer) => {
    throw new Exit(code === NULL ? 1 : lowBits(code) & 255);
  },
  format: ({ parameters, data }) => formatterFor(parameters[0], data as FormatSpec),
  global: ({ runtime, routine, result }) => constantOf(runtime, routine as Routine, result),

  "vector.table": ({ result, data }) => {
    const values = (data as unknown[]).map((value) =>
      typeof value === "bigint" ? fromBigInt(value) : (value ?? result.element.nullValue()),
    );
    const table = vectorFrom(result, values);
    return () => table.copy();
  },
  "vector.sort": () => sortVector,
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
  "lock.checkWhole":
    ({ runtime, parameters }) =>
    (value: unknown) =>
      runtime.locks.checkWhole(value, parameters[0]),
  "lock.checkOwned":
    ({ runtime, parameters }) =>
    (value: unknown) =>
      runtime.locks.checkOwned(value, parameters[0]),
  "lock.checkFrom":
    ({ runtime }) =>
    (vector: Vector, index: Integer) =>
      runtime.locks.checkFrom(vector, locate(vector, index)),
  "lock.checkElement":
    ({ runtime }) =>
    (vector: Vector, position: number) =>
      runtime.locks.checkElement(vector, position),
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
};

/** Nearly every program needs these, so they come with the engine and are asked first for any symbol. */
export const CORE: NativeGroup = {
  symbols: /^/,
  load: async () => ({ NATIVES }),
};
