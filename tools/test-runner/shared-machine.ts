import { type ProgramPart, symbolsReachedFrom } from "../../lib/engine/entries/test-runner.js";
import { Machine, type StartOptions } from "../../lib/engine/entries/tools.js";

/** The one machine that runs, in turn, files that were compiled together. */
export class SharedMachine {
  readonly #parts: ProgramPart[] = [];
  #machine: Machine | undefined;

  /** Every part is added before the first is run. */
  add(part: ProgramPart): void {
    this.#parts.push(part);
  }

  /** With a runtime that no other file has used. Undefined for a file with `par`, whose threads need a program of its own. */
  async turnTo({ compilation, entries }: ProgramPart, options: StartOptions): Promise<Machine | undefined> {
    const machine = (this.#machine ??= Machine.shared(this.#parts, options));
    if (symbolsReachedFrom(entries.map((entry) => machine.functionOf(entry))).has("par")) return undefined;
    await machine.turnTo(compilation, entries, options);
    return machine;
  }
}
