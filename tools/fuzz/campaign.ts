/** Tries one seed after another, and reports the first finding of each kind, shrunk. */
import { describeThrown, type Finding, type Tally } from "./differential.js";
import { type Reduction, shrink } from "./shrink.js";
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
}

/** One kind of input, and what must hold for it. */
export interface Target {
  input(seed: number): string;
  /** While an input is shrunk, `sought` is its finding, and checks that cannot give that one may be left out. */
  check(input: string, seed: number, sought?: Finding): Promise<Finding | undefined>;
  readonly reductions: readonly Reduction[];
  /** More about the cause. */
  diagnose?(input: string, finding: Finding): Promise<string>;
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

async function minimise(
  target: Target,
  plan: Plan,
  seed: number,
  first: Finding,
): Promise<Finding & { input: string }> {
  const tally = { ...target.tally };
  let finding = first;
  const stillFails = async (candidate: string): Promise<boolean> => {
    const again = await target.check(candidate, seed, first).catch(describeThrown);
    if (again?.kind !== first.kind) return false;
    finding = again;
    return true;
  };
  const input = await shrink(target.input(seed), stillFails, target.reductions, plan.shrinkSeconds * 1000);
  const diagnosis = await target.diagnose?.(input, finding);
  Object.assign(target.tally, tally);
  return { ...finding, input, detail: diagnosis ? `${finding.detail}\n${diagnosis}` : finding.detail };
}

export async function runCampaign(target: Target, plan: Plan, listener: Listener): Promise<Summary> {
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
    // Two differences may have nothing in common, so each is reported.
    if (finding.kind !== "difference" && seen.has(finding.kind)) continue;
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
