import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Inspection } from "../../lib/host/node/inspection.js";
import { PROBE_KEY } from "../../lib/host/node/probe.js";

/** Its nth answer is n, and waits until the gate has been opened that often. */
const SLOW_THREAD = `const { parentPort, workerData: gate } = require("node:worker_threads");
let asked = 0;
globalThis[Symbol.for("${PROBE_KEY}")] = {
  memory() {
    asked++;
    while (Atomics.load(gate, 0) < asked);
    return asked;
  },
};
parentPort.on("message", () => undefined).postMessage("ready");`;

test("the late answer of a thread is heard when it is asked again", async () => {
  const gate = new Int32Array(new SharedArrayBuffer(4));
  const thread = new Worker(SLOW_THREAD, { eval: true, workerData: gate, execArgv: [] });
  const inspection = new Inspection();
  try {
    await once(thread, "message");
    assert.equal(await inspection.ask("memory", true), []);
    Atomics.store(gate, 0, 1);
    let answers: number[] = [];
    for (let tries = 0; tries < 10 && answers.length === 0; tries++) answers = await inspection.ask("memory", true);
    assert.equal(answers, [1]);
  } finally {
    Atomics.store(gate, 0, 100);
    await inspection.close();
    await thread.terminate();
  }
});

test.run();
