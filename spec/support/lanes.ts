/** Put after a program: `wake_lanes` runs small loops for a second, so that the next `par` finds its lanes started. */
export const UNTIL_LANES_WORK = `
fn busy(seed: integer, rounds: integer) -> integer {
  value = seed;
  for round in 0..rounds { value = (value * 31 + round) % 1000003; }
  value
}
fn wake_lanes() {
  began = ticks();
  while ticks() - began < 1000000 {
    for seed in [1, 2] par(value = busy(seed, 2000000), 2) { assert(value >= 0, "busy"); }
  }
}
`;

/** From the report of `--stats`. */
export function laneElements(report) {
  return Number(/which did (\d+) of/.exec(report)?.[1]);
}
