/** Where a run spent its time, and what `par` moved. */
import { FRAME_MARKER } from "../interp/interpreter.js";
import { isLoopHeader, loopBlocks } from "../ir/graph.js";
import type { Block, Func } from "../ir/ir.js";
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
  readonly tier: "compiled" | "interpreted" | "runtime";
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

/** Samples by the function or loop that was compiled, or else by the part of the runtime. */
function tally({ jit }: Machine, nodes: readonly SampleNode[]): Map<Func | Block | string, number> {
  const keys = new Map([...(jit?.records ?? [])].map(([key, record]) => [record, key]));
  const owners = new Map<number, Func | Block | string>();
  const hits = new Map<Func | Block | string, number>();
  // A node comes before its children.
  for (const { id, callFrame, hitCount = 0, children = [] } of nodes) {
    const { functionName, url } = callFrame;
    const record = jit?.locate(`${url}:1`)?.record;
    let owner = (record && keys.get(record)) ?? owners.get(id) ?? OTHER;
    if (url === FRAME_MARKER) owner = INTERPRETER;
    else if (functionName === "compileFunction" || functionName === "compileLoop") owner = COMPILER;
    else if (functionName === "(garbage collector)") owner = COLLECTOR;
    hits.set(owner, (hits.get(owner) ?? 0) + hitCount);
    for (const child of children) owners.set(child, owner);
  }
  return hits;
}

/** Instructions that tier 0 ran, by innermost loop or else function. Its samples are split in this proportion. */
function interpretedWork(func: Func): Map<Func | Block, number> {
  const innermost = new Map<Block, Block>();
  for (const header of func.blocks.filter(isLoopHeader))
    for (const block of loopBlocks(header)) innermost.set(block, header);
  const work = new Map<Func | Block, number>();
  for (const block of func.blocks) {
    const key = innermost.get(block) ?? func;
    work.set(key, (work.get(key) ?? 0) + block.count * (block.values.length + 1));
  }
  return work;
}

export function statsOf(machine: Machine, nodes: readonly SampleNode[]): Stats {
  const hits = tally(machine, nodes);
  const sum = (counts: Iterable<number>): number => [...counts].reduce((total, count) => total + count, 0) || 1;
  const samples = sum(hits.values());
  const works = machine.program.functions.map((func) => [func, interpretedWork(func)] as const);
  const allWork = sum(works.flatMap(([, work]) => [...work.values()]));
  const spots: HotSpot[] = works.flatMap(([func, work]) =>
    [...work].map(([key, instructions]) => {
      const { span } = (key !== func && (key as Block).loopSite) || func;
      const [compiled, interpreted] = [hits.get(key) ?? 0, ((hits.get(INTERPRETER) ?? 0) * instructions) / allWork];
      const { compilations = 0, failedGuards = 0 } = machine.jit?.records.get(key) ?? {};
      const name = key === func ? func.name : `loop in ${func.name}`;
      const tier = compiled > 0 || compilations > 0 ? "compiled" : "interpreted";
      return {
        name,
        place: `${span.file.path}:${lineOf(span)}`,
        share: (compiled + interpreted) / samples,
        tier,
        compilations,
        failedGuards,
      } as const;
    }),
  );
  for (const name of [COMPILER, COLLECTOR, OTHER])
    spots.push({
      name,
      place: "",
      share: (hits.get(name) ?? 0) / samples,
      tier: "runtime",
      compilations: 0,
      failedGuards: 0,
    });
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
