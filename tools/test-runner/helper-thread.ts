import { nodeHost } from "../../lib/engine/entries/node-tools.js";
import type { HostMaker } from "../session/session.js";
import { Batches } from "./batches.js";
import { type EarlyRun, type HelperTask, IN_TURN, TAKEN } from "./helpers.js";
import type { FileResult } from "./test-file.js";
import { Watch } from "./watched-host.js";

/** The life of a helper: see helpers.ts. */
export async function runAhead({ command, targets, positions, port }: HelperTask): Promise<void> {
  const watch = new Watch();
  const surveys = new Map();
  const silent = { write: () => undefined, writeError: () => undefined };
  const makeHost: HostMaker = (directory) =>
    Object.assign(watch.around(nodeHost({ ...silent, directory })), { surveys });
  const batches = new Batches(targets.toReversed(), command, makeHost);
  for (let last = targets.length; ; ) {
    const position = Atomics.sub(positions, TAKEN, 1) - 1;
    if (position <= Atomics.load(positions, IN_TURN)) return;
    while (--last > position) batches.skip(targets[last]);
    const file = batches.open(targets[position]);
    let result: FileResult | undefined;
    const transcript = await watch.during(async () => void (result = await file?.test()));
    if (transcript && result?.failures.length === 0)
      port.postMessage({
        position,
        result,
        transcript,
        editionNotice: file?.compilation.editionNotice,
      } satisfies EarlyRun);
  }
}
