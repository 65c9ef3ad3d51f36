/** Runs one program in several ways, all of which must agree with the interpreter. */
import {
  type Compilation,
  compile,
  type Edition,
  entriesToRun,
  lineOf,
  Machine,
  PASS_NAMES,
  runEntries,
  type Settings,
} from "../../lib/engine/entries/tools.js";
import { warmUpOf } from "./generate/program.js";
import { SealedHost } from "./host.js";
import { Random } from "./random.js";
import { Hang, watched } from "./watchdog.js";

/** Counts that show what the inputs reached. */
export type Tally = Record<string, number>;

export interface Finding {
  /** Stays the same while a program is shrunk, and for faults that look alike. */
  readonly kind: string;
  readonly detail: string;
  readonly settings?: Settings;
}

/** Stands between the output and the failure in a transcript. */
export const FAILURE = "\nfailure: ";
const BASELINE: Settings = { tier: "interp", verifies: true };

/** Compiled early with a profile, without a profile, as quick code, or under stress: one of these ways, or all. */
export function settingsFor(seed: number, isThorough: boolean): Settings[] {
  const random = new Random(~seed);
  const disabledPasses = random.chance(0.5) ? PASS_NAMES.filter(() => random.chance(0.2)) : [];
  const overflow = random.chance(0.2) ? random.pick(["wrapping", "saturating"] as const) : undefined;
  const quickThreshold = random.pick([undefined, 0, 1, 3]);
  const ways = [
    { quickThreshold, threshold: warmUpOf(seed) + random.between(2, 4) },
    { tier: "jit" as const },
    { tier: "quick" as const },
    {
      quickThreshold,
      threshold: random.pick([1, 2, 5, 9, 20]),
      failsGuardsEvery: random.pick([1, 2, 3, 7]),
      disabledPasses,
    },
  ].map((settings) => ({ ...settings, verifies: true, overflow }));
  return isThorough ? ways : [ways[random.pick([0, 0, 1, 2, 3])]];
}

function withoutDetails(message: string): string {
  return message.split("\n")[0].replace(/\d+/g, "N").slice(0, 90);
}

export function describeThrown(thrown: unknown, settings?: Settings): Finding {
  if (thrown instanceof Hang) return { kind: "hang", detail: thrown.message, settings };
  const { message, stack = "" } = thrown instanceof Error ? thrown : new Error(String(thrown));
  return { kind: `crash: ${withoutDetails(message)}`, detail: stack.split("\n").slice(0, 8).join("\n"), settings };
}

export function compileWatched(source: string | Uint8Array, edition?: Edition): Compilation {
  return watched(() => compile("main.loft", source, { host: new SealedHost(), edition }));
}

/** A generated program must compile. */
export function refusalIn({ diagnostics }: Compilation): Finding | undefined {
  const error = diagnostics.find(({ severity }) => severity === "error");
  return (
    error && {
      kind: `refused: ${withoutDetails(error.message)}`,
      detail: `line ${lineOf(error.span)}: ${error.message}`,
    }
  );
}

function countCoverage({ jit }: Machine, tally: Tally): void {
  const units = [...(jit?.records.values() ?? [])];
  const events = new Set(units.flatMap(({ passes }) => passes.map((pass) => `changed by the pass ${pass}`)));
  if (jit?.quickRecords.size) events.add("ran as quick code");
  if (units.some(({ failedGuards }) => failedGuards > 0)) events.add("had a guard fail");
  if (units.some(({ compilations }) => compilations > 1)) events.add("were compiled again");
  for (const event of events) tally[event] = (tally[event] ?? 0) + 1;
}

/** The output, then the failure that decides the exit code, with the line of each call. */
export async function transcriptOf(compilation: Compilation, settings: Settings, tally?: Tally): Promise<string> {
  const host = new SealedHost();
  const machine = await watched(() => Machine.start(compilation, entriesToRun(compilation), { ...settings, host }));
  const failure = watched(() => runEntries(machine));
  if (tally) countCoverage(machine, tally);
  if (!failure) return host.output;
  return `${host.output}${FAILURE}${failure.message} at ${failure.frames.map(({ span }) => lineOf(span)).join(" < ")}`;
}

export function firstDifference(expected: string, actual: string): string {
  const [ours, theirs] = [expected.split("\n"), actual.split("\n")];
  const differing = ours.findIndex((line, index) => line !== theirs[index]);
  const at = differing < 0 ? ours.length : differing;
  return `line ${at + 1} of the output: expected ${ours[at]?.slice(0, 200)}, got ${theirs[at]?.slice(0, 200)}`;
}

export interface Verdict {
  readonly finding?: Finding;
  readonly transcript?: string;
}

export async function compareTiers(source: string, modes: readonly Settings[], tally?: Tally): Promise<Verdict> {
  let settings: Settings | undefined;
  try {
    const compilation = compileWatched(source);
    const refusal = refusalIn(compilation);
    if (refusal) return { finding: refusal };
    const transcript = await transcriptOf(compilation, { ...BASELINE, overflow: modes[0]?.overflow });
    for (settings of modes) {
      const actual = await transcriptOf(compilation, settings, tally);
      if (actual !== transcript)
        return { finding: { kind: "difference", detail: firstDifference(transcript, actual), settings } };
    }
    return { transcript };
  } catch (thrown) {
    return { finding: describeThrown(thrown, settings) };
  }
}

/** The passes without which a finding goes away. */
export async function suspectPasses(source: string, { kind, settings }: Finding): Promise<string[]> {
  const suspects: string[] = [];
  for (const pass of settings ? PASS_NAMES : []) {
    const disabledPasses = [...(settings?.disabledPasses ?? []), pass];
    if ((await compareTiers(source, [{ ...settings, disabledPasses }])).finding?.kind !== kind) suspects.push(pass);
  }
  return suspects;
}
