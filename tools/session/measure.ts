/** What `--stats` and `--measure` need from the program's own thread. */
import { createRequire } from "node:module";
import { type Machine, runEntries, type SampleNode } from "../../lib/engine/entries/tools.js";

const SAMPLE_MICROSECONDS = 250;

export interface Measurement {
  readonly peakBytes: number;
  /** Milliseconds of each further run of `main`. */
  readonly repeats: readonly number[];
}

/** Starts V8's sampling profiler, which leaves the code as it is. Gives the function that stops it. */
export function startSampling(): () => readonly SampleNode[] {
  if (!process.features.inspector) return () => [];
  const { Session } = createRequire(import.meta.url)("node:inspector") as typeof import("node:inspector");
  const session = new Session();
  session.connect();
  session.post("Profiler.enable");
  session.post("Profiler.setSamplingInterval", { interval: SAMPLE_MICROSECONDS });
  session.post("Profiler.start");
  return () => {
    let nodes: readonly SampleNode[] = [];
    // A session with its own thread answers at once.
    session.post("Profiler.stop", (_, result) => (nodes = result?.profile.nodes ?? []));
    session.disconnect();
    return nodes;
  };
}

/** Call after the first run. Runs `main` again for about that many seconds. */
export async function measure(machine: Machine, seconds: number): Promise<Measurement> {
  const peakBytes = process.resourceUsage().maxRSS * 1024;
  if (seconds === 0) return { peakBytes, repeats: [] };
  const { default: Benchmark } = await import("benchmark");
  const benchmark = new Benchmark({
    fn: () => runEntries(machine),
    maxTime: seconds,
    minSamples: 2,
    minTime: 0.02,
  }).run();
  if (benchmark.error) throw benchmark.error;
  return { peakBytes, repeats: benchmark.stats.sample.map((each) => each * 1000) };
}
