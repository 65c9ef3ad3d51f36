/** The file that every other thread starts from: the program's, and through piscina each lane. */
import { fileURLToPath } from "node:url";
import { workerData } from "node:worker_threads";
import { loadBundle } from "./load-bundle.js";

const { engine } = loadBundle(fileURLToPath(new URL("engine.js", import.meta.url)));

if (workerData?.task) void engine.runProgramThread();

export default engine.laneTask;
