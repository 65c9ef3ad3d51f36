import { type Finished, runProcess } from "./process.js";
import { summarise } from "./statistics.js";

export type Command = readonly string[];

/** The median of each command, taking turns. */
export async function medians(
  read: (run: Finished) => number,
  rounds: number,
  ...commands: Command[]
): Promise<number[]> {
  const samples = commands.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, command] of commands.entries()) {
      const run = await runProcess(command, 300);
      if (run.problem) throw new Error(`${command.join(" ")}: ${run.problem}\n${run.stderr}`);
      samples[index].push(read(run));
    }
  }
  return samples.map((each) => summarise(each).median);
}
