/** The fuzzer's own thread, which has the deep stack that programs get from the command line. */
import { parentPort, workerData } from "node:worker_threads";
import { type Plan, runCampaign, type Target } from "./campaign.js";
import { programs } from "./targets/programs.js";

const TARGETS: Record<string, (plan: Plan) => Target> = { programs };

const { plan, shows } = workerData as { plan: Plan; shows: boolean };
if (!Object.hasOwn(TARGETS, plan.target))
  throw new Error(`unknown target '${plan.target}': choose from ${Object.keys(TARGETS).join(", ")}`);
const target = TARGETS[plan.target](plan);
if (shows) parentPort?.postMessage({ input: target.input(plan.seed) });
else
  parentPort?.postMessage({
    summary: await runCampaign(target, plan, (report) => parentPort?.postMessage({ report })),
  });
