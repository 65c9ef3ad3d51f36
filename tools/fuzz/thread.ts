/** The fuzzer's own thread, which has a deep stack like the one that programs get from the command line. */
import { parentPort, workerData } from "node:worker_threads";
import { type Plan, type Report, runCampaign, type Summary } from "./campaign.js";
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

const { plan, shows, progress } = workerData as Task;
const send = (message: Message): void => parentPort?.postMessage(message);
const searching = (seed = Number.NaN): unknown => (progress[0] = seed);
const target = await TARGETS[plan.target].load(plan);
if (shows) send({ input: target.input(plan.seed) });
else send({ summary: await runCampaign(target, plan, { searching, found: (report) => send({ report }) }) });
