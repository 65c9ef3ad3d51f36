/** The file that every other thread starts from: the program's, a helper of `test`, and through piscina each lane. It is built as CommonJS. */
import { workerData } from "node:worker_threads";
import { loadBundle } from "./load-bundle.js";

const { engine } = loadBundle(`${__dirname}/engine`, import.meta.url, require, workerData?.forLoader);

if (workerData?.task) void engine.runProgramThread();
else if (workerData?.testHelper) void engine.runTestHelper(workerData.testHelper);

export default engine.laneTask;
