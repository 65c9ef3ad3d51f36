import { encodeText } from "../runtime/text.js";
import { vectorFrom } from "../std/common/vectors.js";
import type { Compilation, EntryPoint } from "./compile.js";
import type { RuntimeFailure } from "./failures.js";
import type { Machine, Outcome } from "./machine.js";

/** Whether a function can be started without anyone to give it values: it takes nothing, or the program's arguments. */
export function isStartable({ parameters }: EntryPoint): boolean {
  return parameters.length === 0 || (parameters.length === 1 && parameters[0] === "vector<text>");
}

/** `main`; without one, every function that takes and returns nothing, in order. */
export function entriesToRun({ entryPoints }: Compilation): EntryPoint[] {
  const main = entryPoints.find(({ name }) => name === "main");
  return main ? [main] : entryPoints.filter(({ parameters, result }) => parameters.length === 0 && result === "void");
}

export function startEntry(machine: Machine, entry: EntryPoint, args: readonly string[]): Outcome {
  const given = machine
    .functionOf(entry)
    .params.map(({ type }) => vectorFrom(machine.layouts.of(type), args.map(encodeText)));
  return machine.call(entry, given);
}

/** Runs the machine's entry points in order, up to the first failure or `exit`. */
export function runEntries(machine: Machine): RuntimeFailure | undefined {
  const { runtime } = machine;
  let outcome: Outcome | undefined;
  for (const entry of machine.entries) if (!outcome?.failure) outcome = startEntry(machine, entry, runtime.args);
  runtime.finish();
  if (outcome?.exitCode === undefined) return outcome?.failure;
  // `exit(0)` does not hide a failure that production mode has logged.
  runtime.exitCode = outcome.exitCode || runtime.exitCode;
  return undefined;
}
