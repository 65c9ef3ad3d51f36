import {
  type Compilation,
  type Diagnostic,
  describeLocation,
  type EntryPoint,
  Machine,
  startEntry,
} from "../../lib/engine/entries/tools.js";
import { type Command, takeFlag } from "../options/command.js";
import { deniedWarnings } from "../session/denied-warnings.js";
import { type HostMaker, Session } from "../session/session.js";
import { type Annotations, readAnnotations } from "./annotations.js";
import { testsOf } from "./discovery.js";
import { unexpected, unmet } from "./expectations.js";
import type { SharedMachine } from "./shared-machine.js";
import type { Target } from "./targets.js";

export interface FileResult {
  passed: number;
  /** Each with the name of its test, or none for the file as a whole. */
  readonly failures: { readonly test?: string; readonly reason: string }[];
  /** Shown after the name of the file, unless some of its tests failed. */
  summary: string;
}

function failedAsWhole(summary: string, reason: string): FileResult {
  return { passed: 0, failures: [{ reason }], summary };
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function located({ message, span }: Pick<Diagnostic, "message" | "span">): string {
  return `${message} (${describeLocation(span)})`;
}

/** The command with the flags of `@ARGS` applied, and the words that are not flags. */
function withArguments(command: Command, { args }: Annotations): [Command, string[]] {
  const own = structuredClone(command);
  const [words, rest]: string[][] = [[...args], []];
  while (words.length > 0) if (!takeFlag(own, words)) rest.push(words.shift() as string);
  return [own, rest];
}

/** A file of tests, compiled with the options that it asks for. */
export class TestFile {
  readonly compilation: Compilation;
  readonly #command: Command;
  readonly #session: Session;
  readonly #annotations: Annotations;
  readonly #args: readonly string[];
  readonly #target: Target;
  readonly #makeHost: HostMaker;
  #sharedMachine: SharedMachine | undefined;

  /** Undefined for a file that says `@IGNORE`. */
  static open(target: Target, command: Command, makeHost: HostMaker): TestFile | undefined {
    const header = readAnnotations(new Session({ ...command, project: undefined }, makeHost).read(target.path));
    return header.isIgnored ? undefined : new TestFile(target, ...withArguments(command, header), makeHost);
  }

  /** For a file that was compiled together with others. */
  static shared(
    target: Target,
    command: Command,
    makeHost: HostMaker,
    compilation: Compilation,
    machine: SharedMachine,
  ): TestFile {
    const file = new TestFile(target, command, [], makeHost, compilation);
    machine.add({ compilation, entries: file.#tests });
    file.#sharedMachine = machine;
    return file;
  }

  private constructor(
    target: Target,
    command: Command,
    args: readonly string[],
    makeHost: HostMaker,
    compilation?: Compilation,
  ) {
    this.#target = target;
    this.#makeHost = makeHost;
    this.#command = command;
    this.#args = args;
    this.#session = new Session(command, makeHost);
    this.compilation = compilation ?? this.#session.compile(target.path);
    const { text, rules } = this.compilation.file;
    this.#annotations = readAnnotations(text, rules.expectationsPairUp);
  }

  get #candidates(): EntryPoint[] {
    const wanted = this.#target.functions;
    return testsOf(this.compilation, this.#args.length > 0).filter(({ name }) => wanted?.includes(name) ?? true);
  }

  get #tests(): EntryPoint[] {
    return this.#candidates.filter(({ name }) => !this.#annotations.ignoredFunctions.has(name));
  }

  /** Undefined if there is nothing to run or check. */
  async test(): Promise<FileResult | undefined> {
    const expectsErrors = this.#annotations.expectations.some(({ kind }) => kind === "error");
    if (this.compilation.hasErrors || expectsErrors) return this.#judgeErrors();
    return this.#judgeWarnings() ?? this.#runTests();
  }

  /** There must be an error, and every error must be an expected one. Nothing is run. */
  #judgeErrors(): FileResult {
    const { diagnostics, hasErrors, file } = this.compilation;
    const { expectations } = this.#annotations;
    const expected = expectations.filter(({ kind }) => kind === "error");
    if (!hasErrors)
      return failedAsWhole("missing error", `expected an error, but the file compiles: ${expected[0].text}`);
    const errors = unexpected(diagnostics, expected).filter(({ severity }) => severity === "error");
    this.#session.report(errors);
    if (errors.length > 0) return failedAsWhole("parse errors", located(errors[0]));
    const absent = file.rules.expectationsPairUp ? this.#firstUnmet() : undefined;
    if (absent) return absent;
    const names = [...new Set(expected.flatMap(({ owner }) => owner ?? []))];
    const summary =
      names.length > 0 ? `${plural(names.length, "expected error")}: ${names.join(", ")}` : "expected error";
    return { passed: names.length, failures: [], summary };
  }

  /** Undefined if the warnings let the tests run. */
  #judgeWarnings(): FileResult | undefined {
    const warnings = unexpected(this.compilation.diagnostics, this.#annotations.expectations);
    this.#session.report(warnings);
    const denied = deniedWarnings(warnings, this.#command, this.#session.host);
    if (denied.length === 0) return this.#firstUnmet();
    return failedAsWhole(plural(denied.length, "denied warning"), located(denied[0]));
  }

  #firstUnmet(): FileResult | undefined {
    const { file, diagnostics } = this.compilation;
    const [absent] = unmet(file, diagnostics, this.#annotations.expectations);
    if (!absent) return undefined;
    const { kind, text, line } = absent;
    return failedAsWhole(`missing ${kind}`, `expected ${kind} not found: ${text} (${file.path}:${line})`);
  }

  async #runTests(): Promise<FileResult | undefined> {
    const { compilation } = this;
    const [candidates, tests] = [this.#candidates, this.#tests];
    if (candidates.length === 0) return undefined;
    const ignored = tests.length < candidates.length ? `, ${candidates.length - tests.length} ignored` : "";
    const names = tests.length > 0 ? `: ${tests.map(({ name }) => name).join(", ")}` : "";
    const result: FileResult = { passed: 0, failures: [], summary: plural(tests.length, "fn") + ignored + names };
    const options = { ...this.#session.machineOptions, worksAtItsBase: true };
    const machine = this.#sharedMachine
      ? await this.#sharedMachine.turnTo({ compilation, entries: tests }, options)
      : await Machine.start(compilation, tests, options);
    if (!machine) return new TestFile(this.#target, this.#command, [], this.#makeHost).#runTests();
    for (const test of tests) {
      const reason = this.#runTest(machine, test);
      if (reason) result.failures.push({ test: test.name, reason });
      else result.passed++;
    }
    machine.runtime.finish();
    return result;
  }

  /** Gives the reason why the test did not pass. */
  #runTest(machine: Machine, test: EntryPoint): string | undefined {
    const { expectations, args } = this.#annotations;
    const expected = expectations
      .filter(({ kind, owner = test.name }) => kind === "failure" && owner === test.name)
      .map(({ text }) => text);
    const outcome = startEntry(machine, test, this.#args);
    // A program may end with `exit(0)`, but a test that does has skipped the rest of its checks.
    const failure = outcome.exitCode === 0 && test.name === "main" ? undefined : outcome.failure;
    // In production mode a failure is only logged. Only a file that asks for the mode may pass that way.
    const wasLogged = machine.runtime.exitCode !== 0 && !args.includes("--production");
    machine.runtime.exitCode = 0;
    if (!failure && wasLogged && expected.length === 0)
      return "an assert or panic failed in production mode; see the log";
    if (!failure) return expected.length > 0 ? `expected a failure with: ${expected.join(", ")}` : undefined;
    if (expected.some((text) => failure.message.includes(text))) return undefined;
    const [frame] = failure.frames;
    return frame ? located({ message: failure.message, span: frame.span }) : failure.message;
  }
}
