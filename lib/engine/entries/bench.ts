/** What only the benchmarks need. It is apart so that no program loads it. */
export { MemoryGauge } from "../../host/node/memory.js";
