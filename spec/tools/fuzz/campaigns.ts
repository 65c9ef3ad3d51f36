/** Two ways to run the fuzzer: by its command line, and in this process. */
import { spawnSync } from "node:child_process";
import { runCampaign } from "../../../tools/fuzz/campaign.js";
import { ROOT } from "../../support/paths.js";

export const PLAN = {
  seed: 1,
  seconds: Number.POSITIVE_INFINITY,
  findings: 1,
  shrinkSeconds: 10,
  without: [],
  isThorough: false,
};

export function fuzz(...args: string[]) {
  const options = { cwd: ROOT, encoding: "utf8", timeout: 600_000 } as const;
  return spawnSync(process.execPath, ["--import", "tsx", "tools/fuzz/main.ts", ...args], options);
}

export async function campaign(target, plan) {
  const reports = [];
  const summary = await runCampaign(target, plan, {
    searching: () => undefined,
    found: (found) => reports.push(found),
  });
  return { ...summary, reports };
}
