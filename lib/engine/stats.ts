/** Where a run spent its time, and what `par` moved. */

import type { UnitRecord } from "../../jit/units.js";
import { FRAME_MARKER } from "../interp/interpreter.js";
import type { Block, Func } from "../ir/ir.js";
import { Loops } from "../ir/loops.js";
import type { ParStats } from "../par/stats.js";
import { lineOf } from "../syntax/source.js";
import type { Machine } from "./machine.js";

/** A node of the call tree that V8's sampling profiler gives. */
export interface SampleNode {
  readonly id: number;
  readonly callFrame: { readonly functionName: string; readonly url: string };
  readonly hitCount?: number;
  readonly children?: readonly number[];
}

export interface HotSpot {
  readonly name: string;
  /** `file:line`; empty for the runtime's own work. */
  readonly place: string;
  /** Of the samples, from 0 to 1. Compiled code includes what was inlined into it, and the natives that it called. */
  readonly share: number;
  /** `compiled` is optimised code. */
  readonly tier: "compiled" | "quick" | "interpreted" | "runtime";
  readonly compilations: number;
  readonly failedGuards: number;
}

export interface Stats {
  readonly hot: readonly HotSpot[];
  readonly par?: ParStats;
}

const MOST_SPOTS = 10;
const [INTERPRETER, COMPILER, COLLECTOR, OTHER] = [
  "interpreter",
  "compiling",
  "garbage collection",
  "start-up and other",
];

/** The methods of the compiler that the other tiers call. */
const COMPILER_ENTRIES = new Set(["reconsider", "loopCode"]);

/** Samples by the unit that was compiled, or else by the part of the runtime. */
function tally({ jit }: Machine, nodes: readonly SampleNode[]): Map<UnitRecord | string, number> {
  const owners = new Map<number, UnitRecord | string>();
  const hits = new Map<UnitRecord | string, number>();
  // A node comes before its children.
  for (const { id, callFrame, hitCount = 0, children = [] } of nodes) {
    const { functionName, url } = callFrame;
    let owner = jit?.locate(`${url}:1`)?.record ?? owners.get(id) ?? OTHER;
    if (url === FRAME_MARKER) owner = INTERPRETER;
    else if (COMPILER_ENTRIES.has(functionName)) owner = COMPILER;
    else if (functionName === "(garbage collector)") owner = COLLECTOR;
    hits.set(owner, (hits.get(owner) ?? 0) + hitCount);
    for (const child of children) owners.set(child, owner);
  }
  return hits;
}

/** Instructions that were counted, by innermost loop or else function. */
function countedWork(func: Func): Map<Func | Block, number> {
  const { innermost } = new Loops(func);
  const work = new Map<Func | Block, number>();
  for (const block of func.blocks) {
    const key = innermost[block.id] ?? func;
    work.set(key, (work.get(key) ?? 0) + block.count * (block.values.length + 1));
  }
  return work;
}

function sum(counts: Iterable<number>): number {
  return [...counts].reduce((total, count) => total + count, 0) || 1;
}

export function statsOf(machine: Machine, nodes: readonly SampleNode[]): Stats {
  const { jit, program } = machine;
  jit?.settleCounts();
  const hits = tally(machine, nodes);
  const hitsOf = (owner: UnitRecord | string | undefined): number => (owner && hits.get(owner)) || 0;
  const samples = sum(hits.values());
  const works = program.functions.map((func) => [func, countedWork(func), jit?.quickRecords.get(func)] as const);
  const interpretedWork = sum(works.flatMap(([, work, quick]) => (quick ? [] : [...work.values()])));
  const spots: HotSpot[] = works.flatMap(([func, work, quick]) => {
    // The samples of the interpreter, and those of a function's quick code, are split in proportion to the counts.
    const perInstruction = quick ? hitsOf(quick) / sum(work.values()) : hitsOf(INTERPRETER) / interpretedWork;
    return [...work].map(([key, instructions]) => {
      const { span } = (key !== func && (key as Block).loopSite) || func;
      const optimised = jit?.records.get(key);
      const { compilations = 0, failedGuards = 0 } = optimised ?? {};
      const lowerTier = quick ? "quick" : "interpreted";
      return {
        name: key === func ? func.name : `loop in ${func.name}`,
        place: `${span.file.path}:${lineOf(span)}`,
        share: (hitsOf(optimised) + perInstruction * instructions) / samples,
        tier: compilations > 0 ? "compiled" : lowerTier,
        compilations,
        failedGuards,
      };
    });
  });
  for (const name of [COMPILER, COLLECTOR, OTHER])
    spots.push({ name, place: "", share: hitsOf(name) / samples, tier: "runtime", compilations: 0, failedGuards: 0 });
  const hot = spots
    .filter(({ share, failedGuards }) => share >= 0.005 || failedGuards > 0)
    .sort((a, b) => b.share - a.share);
  return { hot: hot.slice(0, MOST_SPOTS), par: machine.parallelism?.runner.stats };
}

export function renderStats({ hot, par }: Stats): string {
  const lines = hot.map(({ name, place, share, tier, compilations, failedGuards }) => {
    const notes = [
      place,
      compilations > 1 && `compiled ${compilations} times`,
      failedGuards > 0 && `${failedGuards} failed guards`,
    ].filter(Boolean);
    return `${(share * 100).toFixed(1).padStart(5)}%  ${tier.padEnd(11)}  ${name}${notes.length > 0 ? ` (${notes.join(", ")})` : ""}`;
  });
  if (par) {
    lines.push(
      `par: ${par.sharedLoops} of ${par.loops} loops used other threads, which did ${par.laneElements} of ${par.elements} elements`,
    );
    lines.push(`par: ${par.sharedBytes} bytes shared, ${par.copiedBytes} bytes copied`);
  }
  return lines.map((line) => `[stats] ${line}\n`).join("");
}
