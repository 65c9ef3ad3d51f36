/** How the fuzzer and the specs get other threads to take part in a `par`, and see that they did. */
import type { Stats } from "../../lib/engine/entries/tools.js";
import { noteIn } from "../session/json-notes.js";

/** The options of a run that `parStatsIn` can read. */
export const STATS_FLAGS: readonly string[] = ["--stats", "--diagnostic-format=json"];

/**
 * Loft source to put beside a program. A `par` does not wait for lanes that are still starting, so call
 * `start_threads()` first: it has one element for each thread, and the first of them lasts `milliseconds`.
 * `spin` waits on the clock, which is equally slow in every tier.
 */
export function threadStarter(milliseconds: number, threads = 2): string {
  const waits = [milliseconds * 1000, ...Array<number>(threads - 1).fill(0)];
  return `
fn spin(micros: integer) -> integer { until = ticks() + micros; while ticks() < until {} micros }
fn start_threads() { for wait in [${waits.join(", ")}] par(_done = spin(wait), ${threads}) {} }
`;
}

/** Undefined if the program has no `par`, or did not get to its end. */
export function parStatsIn(stderr: string): Stats["par"] {
  return noteIn<Stats>(stderr, "code", "stats")?.par;
}
