/** What the page and its workers say to each other. */
import type { LaneMemory } from "../../../lib/engine/entries/playground-worker.js";
import type { Edition, LoftDiagnostic, Tier } from "../../../lib/engine/entries/tools.js";

export const FILE = "main.loft";

/** A program, and the Loft that it is written in. */
export interface Source {
  readonly text: string;
  readonly edition: Edition;
}

/** What the long-lived worker answers; none of it runs the program. */
export interface Questions {
  diagnostics: readonly LoftDiagnostic[];
  ir: string | undefined;
  quick: string | undefined;
  js: string | undefined;
  format: string | undefined;
}

export interface LaneStart {
  readonly kind: "lane";
  readonly port: MessagePort;
  readonly memory: LaneMemory;
}

export type ToWorker =
  | { readonly kind: "ask"; readonly question: keyof Questions; readonly source: Source; readonly reply: MessagePort }
  | { readonly kind: "run"; readonly source: Source; readonly tier: Tier }
  | LaneStart;

export interface Ending {
  readonly kind: "end";
  readonly outcome: "finished" | "failed" | "refused" | "stopped";
  readonly milliseconds: number;
  /** Absent if no `par` loop ran. */
  readonly par?: { readonly hasThreads: boolean; readonly elements: number; readonly laneElements: number };
}

export interface Output {
  readonly kind: "output";
  readonly stream: "out" | "error" | "note";
  readonly text: string;
}

export type FromRun = Output | Ending | LaneStart;
