/** The file that every other thread starts from: the program's, and through piscina each lane. It is built as CommonJS. */
import { workerData } from "node:worker_threads";
import { loadBundle } from "./load-bundle.js";

const { engine } = loadBundle(`${__dirname}/engine`, import.meta.url, require, workerData?.forLoader);

if (workerData?.task) void engine.runProgramThread();

export default engine.laneTask;
