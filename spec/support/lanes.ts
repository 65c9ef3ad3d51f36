import { threadStarter } from "../../tools/fuzz/lanes.js";

/** Put after a program: `start_threads`, and `busy`, which gives a worker something to compute. */
export const PAR_SUPPORT = `${threadStarter(1000)}
fn busy(seed: integer, rounds: integer) -> integer {
  value = seed;
  for round in 0..rounds { value = (value * 31 + round) % 1000003; }
  value
}
`;
