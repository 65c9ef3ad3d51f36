import { type Compilation, describeLocation, type EntryPoint, Machine, startEntry } from "../../lib/index.js";
import { type Command, takeFlag } from "../cli/command.js";
import { type HostMaker, Session } from "../cli/session.js";
import { type Annotations, type Expectations, readAnnotations } from "./annotations.js";
import { testsOf } from "./discovery.js";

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

/** The command with the flags of `@ARGS` applied, and the words that are not flags. */
function withArguments(command: Command, { args }: Annotations): [Command, string[]] {
  const own = structuredClone(command);
  const [words, rest]: string[][] = [[...args], []];
  while (words.length > 0) if (!takeFlag(own, words)) rest.push(words.shift() as string);
  return [own, rest];
}

/** Undefined for a file that has nothing to run or check. */
export async function testFile(
  path: string,
  wanted: readonly string[] | undefined,
  command: Command,
  makeHost: HostMaker,
): Promise<FileResult | undefined> {
  const annotations = readAnnotations(new Session({ ...command, project: undefined }, makeHost).read(path));
  if (annotations.file.isIgnored) return undefined;
  const [own, args] = withArguments(command, annotations);
  const session = new Session(own, makeHost);
  const compilation = session.compile(path);
  const all = [annotations.file, ...annotations.functions.values()];
  if (compilation.hasErrors || all.some(({ errors }) => errors.length > 0))
    return judgeErrors(session, compilation, annotations, all);

  const expectedWarnings = all.flatMap(({ warnings }) => warnings);
  session.report(
    compilation.diagnostics.filter(({ message }) => !expectedWarnings.some((text) => message.includes(text))),
  );
  const absent = expectedWarnings.find(
    (text) => !compilation.diagnostics.some(({ message }) => message.includes(text)),
  );
  if (absent !== undefined) return failedAsWhole("missing warning", `expected warning not found: ${absent}`);
  const candidates = testsOf(compilation, args.length > 0).filter(({ name }) => wanted?.includes(name) ?? true);
  if (candidates.length === 0) return undefined;
  const ignored = candidates.filter(({ name }) => annotations.functions.get(name)?.isIgnored);
  const tests = candidates.filter((entry) => !ignored.includes(entry));
  const skipped = ignored.length > 0 ? `, ${ignored.length} ignored` : "";
  const names = tests.length > 0 ? `: ${tests.map(({ name }) => name).join(", ")}` : "";
  const result: FileResult = { passed: 0, failures: [], summary: plural(tests.length, "fn") + skipped + names };
  const machine = await Machine.start(compilation, tests, session.machineOptions);
  for (const test of tests) {
    const reason = runTest(machine, test, args, annotations);
    if (reason) result.failures.push({ test: test.name, reason });
    else result.passed++;
  }
  machine.runtime.finish();
  return result;
}

/** Gives the reason why the test did not pass. */
function runTest(
  machine: Machine,
  test: EntryPoint,
  args: readonly string[],
  annotations: Annotations,
): string | undefined {
  const expected = [...annotations.file.failures, ...(annotations.functions.get(test.name)?.failures ?? [])];
  const { failure } = startEntry(machine, test, args);
  // In production mode a failure is only logged. Only a file that asks for the mode may pass that way.
  const wasLogged = machine.runtime.exitCode !== 0 && !annotations.args.includes("--production");
  machine.runtime.exitCode = 0;
  if (!failure && wasLogged && expected.length === 0)
    return "an assert or panic failed in production mode; see the log";
  if (!failure) return expected.length > 0 ? `expected a failure with: ${expected.join(", ")}` : undefined;
  if (expected.some((text) => failure.message.includes(text))) return undefined;
  return failure.frames.length > 0
    ? `${failure.message} (${describeLocation(failure.frames[0].span)})`
    : failure.message;
}

/** There must be an error, and every error must be an expected one. Nothing is run. */
function judgeErrors(
  session: Session,
  { diagnostics }: Compilation,
  { functions }: Annotations,
  all: readonly Expectations[],
): FileResult {
  const expected = all.flatMap(({ errors }) => errors);
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  const unexpected = errors.filter(({ message }) => !expected.some((text) => message.includes(text)));
  session.report(unexpected);
  if (errors.length === 0)
    return failedAsWhole("missing error", `expected an error, but the file compiles: ${expected[0]}`);
  if (unexpected.length > 0)
    return failedAsWhole("parse errors", `${unexpected[0].message} (${describeLocation(unexpected[0].span)})`);
  const names = [...functions].filter(([, { errors: own }]) => own.length > 0).map(([name]) => name);
  const summary =
    names.length > 0 ? `${plural(names.length, "expected error")}: ${names.join(", ")}` : "expected error";
  return { passed: names.length, failures: [], summary };
}
