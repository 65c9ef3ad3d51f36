/** The embedding API, on any host. The package's entry, the command line and the playground all go through it. */
import type { Host } from "../../host/host.js";
import { decodeText } from "../../runtime/text.js";
import type { Diagnostic } from "../../syntax/diagnostic.js";
import type { Compilation } from "../compile.js";
import { DUMP_FORMS, type DumpForm, dump } from "../dump.js";
import type { RuntimeFailure } from "../failures.js";
import { Machine, type MachineOptions, type Settings, type StartOptions } from "../machine.js";
import { entriesToRun, isStartable, runEntries } from "../run.js";
import { plainDiagnostic, plainFailure } from "./plain.js";
import {
  type LoadOptions,
  type LoftDiagnostic,
  type LoftEdition,
  LoftError,
  type LoftFunction,
  type LoftInstance,
  type LoftProgram,
  type RunResult,
} from "./types.js";
import { QUIET_WARNINGS } from "./warnings.js";

export const FAILURE_EXIT_CODE = 101;

export type Streams = Pick<Host, "write" | "writeError">;
export const SILENT: Streams = { write: () => undefined, writeError: () => undefined };
/** Makes the host of one run; `release` is called when that is over. */
export type HostSource = (streams: Streams) => Host & { release?(): void };

export interface Execution {
  readonly machine: Machine;
  readonly failure: RuntimeFailure | undefined;
  readonly exitCode: number;
}

const CHOICES = { tier: ["auto", "interp", "jit", "quick"], overflow: ["throwing", "wrapping", "saturating"] };

export class Program implements LoftProgram {
  readonly compilation: Compilation;
  readonly #hostFor: HostSource;
  readonly #hiddenWarnings: readonly string[];

  constructor(compilation: Compilation, hostFor: HostSource, warnOn: readonly string[] = []) {
    this.compilation = compilation;
    this.#hostFor = hostFor;
    this.#hiddenWarnings = QUIET_WARNINGS.filter((group) => !warnOn.includes(group) && !warnOn.includes("all"));
  }

  get ok(): boolean {
    return !this.compilation.hasErrors;
  }

  get edition(): LoftEdition {
    return this.compilation.edition;
  }

  get editionNotice(): string | undefined {
    return this.compilation.editionNotice;
  }

  get diagnostics(): LoftDiagnostic[] {
    return this.compilation.diagnostics.filter(({ code }) => !this.#hiddenWarnings.includes(code)).map(plainDiagnostic);
  }

  get functions(): LoftFunction[] {
    return this.compilation.entryPoints.map(({ name, parameters, result }) => ({ name, parameters, result }));
  }

  /** Why a program without errors still cannot be run. */
  get startProblem(): Diagnostic | undefined {
    const span = entriesToRun(this.compilation).find((entry) => !isStartable(entry))?.span;
    return span && { severity: "error", code: "type", span, message: "main takes no parameters, or one vector<text>" };
  }

  /** `run` for a caller with a host of its own, who wants to look at the machine afterwards. */
  async execute(options: StartOptions): Promise<Execution> {
    this.#requireOk();
    const { startProblem, compilation } = this;
    if (startProblem) throw new LoftError([plainDiagnostic(startProblem)]);
    const machine = await Machine.start(compilation, entriesToRun(compilation), options);
    const failure = runEntries(machine);
    return { machine, failure, exitCode: failure ? FAILURE_EXIT_CODE : machine.runtime.exitCode };
  }

  async run(options: LoadOptions = {}): Promise<RunResult> {
    const { machineOptions, captured, release } = await this.#prepare(options);
    try {
      const { failure, exitCode } = await this.execute(machineOptions);
      return { ...captured, exitCode, ...(failure && { failure: plainFailure(failure) }) };
    } finally {
      release();
    }
  }

  async load(options: LoadOptions = {}): Promise<LoftInstance> {
    this.#requireOk();
    const { machineOptions, captured, release } = await this.#prepare(options);
    // The caller's own loop can make any function hot, so the JIT is wanted even if the program has none.
    const machine = await Machine.start(this.compilation, this.compilation.entryPoints, {
      ...machineOptions,
      isCalledOften: true,
    });
    const takeOutput = (): string => {
      const { output } = captured;
      captured.output = "";
      return output;
    };
    return new (await import("./instance.js")).Instance(machine, takeOutput, release);
  }

  async dump(form: DumpForm, settings?: Settings): Promise<string> {
    this.#requireOk();
    if (!DUMP_FORMS.includes(form))
      throw new TypeError(`the form must be one of ${DUMP_FORMS.join(", ")}, not '${form}'`);
    return dump(this.compilation, form, this.#hostFor(SILENT), settings);
  }

  #requireOk(): void {
    if (!this.ok) throw new LoftError(this.diagnostics.filter(({ severity }) => severity === "error"));
  }

  async #prepare({ onOutput, onErrorOutput, natives, ...settings }: LoadOptions): Promise<{
    machineOptions: MachineOptions;
    captured: { output: string; errorOutput: string };
    release: () => void;
  }> {
    for (const [name, allowed] of Object.entries(CHOICES)) {
      const value = settings[name as keyof typeof CHOICES];
      if (value !== undefined && !allowed.includes(value))
        throw new TypeError(`${name} must be one of ${allowed.join(", ")}, not '${value}'`);
    }
    const captured = { output: "", errorOutput: "" };
    const print = onOutput ?? ((text: string) => (captured.output += text));
    const host = this.#hostFor({
      write: (bytes) => print(decodeText(bytes)),
      writeError: onErrorOutput ?? ((text) => (captured.errorOutput += text)),
    });
    const bound = natives && (await import("./instance.js")).bindNatives(natives, this.compilation.file.rules);
    return { machineOptions: { ...settings, host, natives: bound }, captured, release: () => host.release?.() };
  }
}
