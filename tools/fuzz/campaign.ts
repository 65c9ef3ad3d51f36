/** Tries one seed after another, and reports the first finding of each kind, shrunk. */
import { type Finding, PATIENCE } from "./differential.js";

export interface Plan {
  readonly target: string;
  readonly seed: number;
  readonly count: number;
  readonly seconds: number;
  /** Stop after this many reports. */
  readonly findings: number;
  readonly shrinkSeconds: number;
  readonly without: readonly string[];
}

/** One kind of input, and what must hold for it. */
export interface Target {
  input(seed: number): string;
  check(input: string, seed: number): Promise<Finding | undefined>;
  /** A smaller input with the same finding, and anything else worth knowing. */
  explain(input: string, finding: Finding, seed: number): Promise<{ input: string; finding: Finding }>;
  /** Counts that show what the inputs reached. */
  readonly tally: Record<string, number>;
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
  readonly tally: Record<string, number>;
}

/** A shrunk candidate may well loop for ever, so it is not waited for as long. */
const SHRINKING_PATIENCE = 1500;

export async function runCampaign(target: Target, plan: Plan, report: (found: Report) => void): Promise<Summary> {
  let start = performance.now();
  const elapsed = (): number => (performance.now() - start) / 1000;
  const seen = new Set<string>();
  let [tried, failed, reported] = [0, 0, 0];
  while (tried < plan.count && elapsed() < plan.seconds && reported < plan.findings) {
    const seed = plan.seed + tried++;
    const input = target.input(seed);
    const finding = await target.check(input, seed);
    if (!finding) continue;
    failed++;
    // Two differences may have nothing in common, so each is reported.
    if (finding.kind !== "difference" && seen.has(finding.kind)) continue;
    seen.add(finding.kind);
    const [seconds, patience] = [elapsed(), PATIENCE.milliseconds];
    PATIENCE.milliseconds = SHRINKING_PATIENCE;
    const small = await target.explain(input, finding, seed);
    PATIENCE.milliseconds = patience;
    report({ ...small.finding, seed, input: small.input, seconds });
    reported++;
    start = performance.now() - seconds * 1000;
  }
  return { tried, failed, seconds: elapsed(), tally: target.tally };
}
