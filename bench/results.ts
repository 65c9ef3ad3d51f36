/** What a benchmark run found, as `--json` prints it and `--save` stores it. */
import { readFileSync } from "node:fs";
import type { Stats } from "../lib/engine/entries/tools.js";
import { UsageError } from "../tools/options/flag.js";
import type { Contestant } from "./options.js";
import type { Summary } from "./statistics.js";

export const FORMAT = { format: "loft-jit bench", version: 1 } as const;

/** Times are in milliseconds. */
export interface Score {
  readonly cold?: Summary;
  readonly warm?: Summary;
  readonly peakBytes?: number;
  /** Why it has no times, or that its output differs. */
  readonly problem?: string;
}

export interface ProgramResult {
  readonly path: string;
  readonly clock: "printed" | "process";
  readonly agrees: boolean;
  readonly scores: Partial<Record<Contestant, Score>>;
  readonly stats?: Stats;
}

export interface Results {
  readonly format: typeof FORMAT.format;
  readonly version: number;
  readonly date: string;
  readonly machine: { readonly node: string; readonly processor: string; readonly cores: number };
  readonly programs: readonly ProgramResult[];
  /** Geometric means of the cold time of `auto` over that of each rival, on the programs that both ran. For `twin`, of its warm time too. */
  readonly ratios: Partial<
    Record<Contestant, { readonly mean: number; readonly warmMean?: number; readonly programs: number }>
  >;
}

export function readResults(path: string): Results {
  let saved: Partial<Results> | null;
  try {
    saved = JSON.parse(readFileSync(path, "utf8").replace(/^\uFEFF/, "")) as Partial<Results> | null;
  } catch (error) {
    throw new UsageError(`cannot read '${path}': ${(error as NodeJS.ErrnoException).code ?? "it is not JSON"}`);
  }
  if (saved?.format === FORMAT.format && saved.version !== FORMAT.version)
    throw new UsageError(`'${path}' has format version ${saved.version}, and this loft-jit reads ${FORMAT.version}`);
  const isWhole =
    saved?.format === FORMAT.format &&
    Array.isArray(saved.programs) &&
    saved.programs.every((program) => typeof program?.path === "string" && program.scores);
  if (!isWhole) throw new UsageError(`'${path}' was not written by 'bench --save'`);
  return saved as Results;
}
