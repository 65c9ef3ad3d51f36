import { isOpName } from "../../ir/ops/table.js";
import { Failure } from "../../runtime/failure.js";
import type { Native, Natives } from "../../std/common/native.js";
import type { Rules } from "../../syntax/editions.js";
import type { Machine } from "../machine.js";
import { plainFailure } from "./plain.js";
import { LoftError, type LoftInstance, type LoftValue, type NativeFunction } from "./types.js";
import { fromLoft, toLoft } from "./values.js";

/** Whatever a native throws becomes a failure of the Loft call, at its place in the source. */
export function bindNatives(
  functions: Readonly<Record<string, NativeFunction>>,
  { hasNullableSyntax }: Rules,
): Natives {
  const rows = Object.entries(functions).flatMap(([name, body]) => {
    const native: Native =
      ({ parameters, result }) =>
      (...args: unknown[]) => {
        try {
          const given = parameters.map((layout, index) =>
            fromLoft(args[index], layout, `argument ${index + 1}`, hasNullableSyntax),
          );
          const value = body(...(given as never[]));
          return result.shape.kind === "void" ? undefined : toLoft(value, result, "its result", hasNullableSyntax);
        } catch (thrown) {
          throw new Failure(`native function '${name}': ${thrown instanceof Error ? thrown.message : String(thrown)}`);
        }
      };
    // An op such as `format` is also found by its name, and is not the host's to replace.
    return (isOpName(name) ? [`n_${name}`] : [`n_${name}`, name]).map((symbol) => [symbol, native]);
  });
  return Object.fromEntries(rows);
}

export class Instance implements LoftInstance {
  readonly takeOutput: () => string;
  readonly #machine: Machine;
  readonly #release: () => void;
  #state: "ready" | "running" | "closed" = "ready";

  constructor(machine: Machine, takeOutput: () => string, release: () => void) {
    this.#machine = machine;
    this.takeOutput = takeOutput;
    this.#release = release;
  }

  call(name: string, ...args: LoftValue[]): LoftValue | undefined {
    const machine = this.#machine;
    if (this.#state !== "ready")
      throw new TypeError(
        `cannot call '${name}': the instance is ${this.#state === "closed" ? "closed" : "in a call"}`,
      );
    const entry = machine.entries.find((candidate) => candidate.name === name);
    if (!entry) throw new TypeError(`the program has no function '${name}' that JavaScript can call`);
    const { params, result } = machine.functionOf(entry);
    if (args.length !== params.length)
      throw new TypeError(`${name}(${entry.parameters.join(", ")}) is given ${args.length} arguments`);
    const { hasNullableSyntax } = machine.origin.file.rules;
    const given = params.map(({ type }, index) =>
      toLoft(args[index], machine.layouts.of(type), `argument ${index + 1} of ${name}`, hasNullableSyntax),
    );
    this.#state = "running";
    try {
      const outcome = machine.call(entry, given);
      if (outcome.failure) throw new LoftError([], plainFailure(outcome.failure));
      if (result.kind === "void") return undefined;
      return fromLoft(outcome.value, machine.layouts.of(result), `the result of ${name}`, hasNullableSyntax);
    } finally {
      if (this.#state === "running") this.#state = "ready";
    }
  }

  close(): void {
    if (this.#state === "closed") return;
    this.#state = "closed";
    this.#machine.runtime.finish();
    this.#release();
  }
}
