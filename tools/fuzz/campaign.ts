/** Tries one seed after another, and reports the first finding of each kind, shrunk. */
import { describeThrown, type Finding, type Tally } from "./differential.js";
import type { Edition } from "./tree/types.js";
import { HANG_SECONDS, withTimeLimit } from "./watchdog.js";

export interface Plan {
  readonly target: string;
  readonly seed: number;
  readonly count: number;
  readonly seconds: number;
  /** Stop after this many reports. */
  readonly findings: number;
  readonly shrinkSeconds: number;
  readonly without: readonly string[];
  readonly isThorough: boolean;
  /** For the targets that know both. */
  readonly edition?: Edition;
}

/** One kind of input, and what must hold for it. */
export interface Target<Input = string> {
  input(seed: number): Input;
  /** For an input that is not a text itself. */
  textOf?(input: Input): string;
  /** While an input is shrunk, `sought` is its finding, and checks that cannot give that one may be left out. */
  check(input: Input, seed: number, sought?: Finding): Promise<Finding | undefined>;
  shrink(input: Input, stillFails: (candidate: Input) => Promise<boolean>, milliseconds: number): Promise<Input>;
  /** More about the cause. */
  diagnose?(input: Input, finding: Finding): Promise<string>;
  readonly tally: Tally;
}

export interface Report extends Finding {
  readonly seed: number;
  readonly input: string;
  /** How long the campaign had searched, without the time spent shrinking. */
  readonly seconds: number;
}

export interface Summary {
  readonly tried: number;
  readonly failed: number;
  readonly seconds: number;
  readonly tally: Tally;
}

export interface Listener {
  /** Undefined while nothing is searched. */
  searching(seed: number | undefined): void;
  found(report: Report): void;
}

/** A shrunk candidate may well loop for ever, so it is not waited for long. */
const SHRINKING_SECONDS = 2;

export function textOf<Input>(target: Target<Input>, input: Input): string {
  return target.textOf?.(input) ?? String(input);
}

async function minimise<Input>(
  target: Target<Input>,
  plan: Plan,
  seed: number,
  first: Finding,
): Promise<Finding & { input: string }> {
  const tally = { ...target.tally };
  let finding = first;
  const stillFails = async (candidate: Input): Promise<boolean> => {
    const again = await target.check(candidate, seed, first).catch(describeThrown);
    if (again?.kind !== first.kind) return false;
    finding = again;
    return true;
  };
  const input = await target.shrink(target.input(seed), stillFails, plan.shrinkSeconds * 1000);
  const diagnosis = await target.diagnose?.(input, finding);
  Object.assign(target.tally, tally);
  return {
    ...finding,
    input: textOf(target, input),
    detail: diagnosis ? `${finding.detail}\n${diagnosis}` : finding.detail,
  };
}

export async function runCampaign<Input>(target: Target<Input>, plan: Plan, listener: Listener): Promise<Summary> {
  let start = performance.now();
  const elapsed = (): number => (performance.now() - start) / 1000;
  const seen = new Set<string>();
  let [tried, failed, reported] = [0, 0, 0];
  while (tried < plan.count && elapsed() < plan.seconds && reported < plan.findings) {
    const seed = plan.seed + tried++;
    listener.searching(seed);
    const check = (): Promise<Finding | undefined> => target.check(target.input(seed), seed).catch(describeThrown);
    const finding = await (plan.count === 1 ? withTimeLimit(HANG_SECONDS / 3, check) : check());
    if (!finding) continue;
    failed++;
    // A crash or a refusal says what it is, but two wrong results may have nothing in common.
    if (/^(crash|refused)/.test(finding.kind) && seen.has(finding.kind)) continue;
    seen.add(finding.kind);
    const seconds = elapsed();
    listener.searching(undefined);
    listener.found({
      ...(await withTimeLimit(SHRINKING_SECONDS, () => minimise(target, plan, seed, finding))),
      seed,
      seconds,
    });
    reported++;
    start = performance.now() - seconds * 1000;
  }
  return { tried, failed, seconds: elapsed(), tally: target.tally };
}
