/** The fuzzer's own thread, which has a deep stack like the one that programs get from the command line. */
import { parentPort, workerData } from "node:worker_threads";
import { type Plan, type Report, runCampaign, type Summary, textOf } from "./campaign.js";
import { TARGETS } from "./targets/table.js";

export interface Task {
  readonly plan: Plan;
  /** Give the first input instead of searching. */
  readonly shows: boolean;
  /** Holds the seed that is being tried, or NaN. */
  readonly progress: Float64Array;
}

export interface Message {
  readonly input?: string;
  readonly report?: Report;
  readonly summary?: Summary;
}

function send(message: Message): void {
  parentPort?.postMessage(message);
}

async function perform({ plan, shows, progress }: Task): Promise<void> {
  const target = await TARGETS[plan.target].load(plan);
  if (shows) return send({ input: textOf(target, target.input(plan.seed)) });
  const searching = (seed = Number.NaN): unknown => (progress[0] = seed);
  send({ summary: await runCampaign(target, plan, { searching, found: (report) => send({ report }) }) });
}

void perform(workerData as Task);
