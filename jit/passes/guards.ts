/**
 * Chooses each instruction's shortcut. A guard that has passed is a fact about ranges, and ranges make
 * later guards needless, so both are settled in one walk down the dominator tree. Loop variables start
 * from an optimistic range, which is widened until every way round the loop keeps to it.
 */

import { Dominators } from "../../lib/ir/dominators.js";
import { incomingEdges, isLoopHeader } from "../../lib/ir/graph.js";
import { type Block, constant, type Edge, Facts, type Func, type Range, type Value } from "../../lib/ir/ir.js";
import { INT32, MAX_SAFE, SAFE, UINT32, within } from "../../lib/ir/ops/op.js";
import { opOf } from "../../lib/ir/ops/table.js";
import { BOOLEAN } from "../../lib/ir/shape.js";
import { findReachingCheckpoints, type ReachingCheckpoints } from "../checkpoints.js";
import { numberOf, profileExcludes } from "./edit.js";
import { decide, hull, intersect, narrowedBy, resultRange } from "./intervals.js";
import type { PassContext } from "./pass.js";

const LOWER_BOUNDS = [1, 0, -1, INT32.min, -MAX_SAFE];
const UPPER_BOUNDS = [INT32.max, UINT32.max, MAX_SAFE];
/** After this many walks nothing is assumed about loop variables. */
const MAX_WALKS = 12;

function widened(range: Range | undefined): Range | undefined {
  return (
    range && {
      min: LOWER_BOUNDS.find((bound) => bound <= range.min) as number,
      max: UPPER_BOUNDS.find((bound) => bound >= range.max) as number,
    }
  );
}

class GuardPlacer {
  readonly #unit: Func;
  readonly #reaching: ReachingCheckpoints;
  readonly #guesses: boolean;
  readonly #infers: boolean;
  readonly #assumed = new Map<Value, Range | undefined>();
  readonly #passed = new Map<Edge, (Range | undefined)[]>();
  /** What is known here beyond a value's own range, and how to forget it on the way back up. */
  readonly #refined: (Range | undefined)[] = [];
  readonly #undo: [number, Range | undefined][] = [];
  #isOptimistic = true;

  constructor(unit: Func, { guesses, isEnabled }: PassContext) {
    this.#unit = unit;
    this.#reaching = findReachingCheckpoints(unit);
    this.#guesses = guesses;
    this.#infers = isEnabled("ranges");
  }

  place(): void {
    const dominators = new Dominators(this.#unit);
    const headers = this.#unit.blocks.filter(isLoopHeader);
    for (let walks = 1, isSettled = false; !isSettled; walks++) {
      this.#isOptimistic = walks < MAX_WALKS;
      dominators.walk(this.#unit.blocks[0], (block) => this.#enter(block));
      isSettled = headers.filter((header) => !this.#confirm(header)).length === 0;
    }
    for (const value of this.#unit.instructions()) {
      const { facts } = value;
      const outcome = facts?.checkpoint ? undefined : decide(value.op, facts?.argRanges ?? []);
      if (outcome !== undefined) value.replacement = constant(outcome, BOOLEAN);
    }
  }

  #rangeOf(value: Value): Range | undefined {
    if (value.type.kind !== "integer") return undefined;
    const number = numberOf(value);
    if (number !== undefined) return { min: number, max: number };
    return this.#infers && value.block ? (this.#refined[value.id] ?? value.facts?.range) : undefined;
  }

  #learn(value: Value, range: Range): void {
    if (!value.block || value.type.kind !== "integer" || range.min > range.max) return;
    this.#undo.push([value.id, this.#refined[value.id]]);
    this.#refined[value.id] = intersect(this.#rangeOf(value), range);
  }

  #assume({ op, args }: Value, outcome: boolean): void {
    const [a, b] = args.map((arg) => this.#rangeOf(arg));
    if (a && b)
      for (const [index, range] of narrowedBy(op, outcome, a, b)?.entries() ?? []) this.#learn(args[index], range);
  }

  #incoming(edges: readonly Edge[], index: number): Range | undefined {
    return edges.map((edge) => this.#passed.get(edge)?.[index]).reduce(hull);
  }

  /** Widens what the back edges do not keep to; gives whether nothing needed it. */
  #confirm(header: Block): boolean {
    const edges = incomingEdges(header);
    const broken = header.params.filter((param, index) => {
      const actual = this.#incoming(edges, index);
      const assumed = param.facts?.range;
      if (!assumed || within(actual, assumed.min, assumed.max)) return false;
      this.#assumed.set(param, widened(hull(actual, assumed)));
      return true;
    });
    return broken.length === 0;
  }

  /** The range to try for a loop variable that enters its loop within `entering`. */
  #assumeInLoop(param: Value, entering: Range | undefined): Range | undefined {
    if (!this.#isOptimistic) return undefined;
    return widened(this.#assumed.has(param) ? hull(entering, this.#assumed.get(param)) : entering);
  }

  #enter(block: Block): () => void {
    const mark = this.#undo.length;
    const { predecessors, params } = block;
    const forward = predecessors.filter(({ id }) => id < block.id);
    if (forward.length === 1 && forward[0].end.kind === "branch") {
      const { edges, values } = forward[0].end;
      if (edges[0].target !== edges[1].target) this.#assume(values[0], edges[0].target === block);
    }
    const edges =
      params.length > 0 ? forward.flatMap(({ end }) => end.edges.filter(({ target }) => target === block)) : [];
    for (const [index, param] of edges.length > 0 ? params.entries() : []) {
      const range = this.#incoming(edges, index);
      param.facts ??= new Facts();
      param.facts.range = forward.length === predecessors.length ? range : this.#assumeInLoop(param, range);
    }
    for (const value of block.values) if (value.op !== "checkpoint") this.#visit(value);
    for (const edge of block.end.edges)
      this.#passed.set(
        edge,
        edge.args.map((arg) => this.#rangeOf(arg)),
      );
    return () => {
      for (const [id, range] of this.#undo.splice(mark).reverse()) this.#refined[id] = range;
    };
  }

  #visit(value: Value): void {
    const op = opOf(value);
    const isInteger = value.type.kind === "integer";
    const ranges = (): (Range | undefined)[] => value.args.map((arg) => this.#rangeOf(arg));
    const facts = (value.facts ??= new Facts());
    facts.argRanges = ranges();
    facts.range = isInteger ? intersect(resultRange(value, facts.argRanges), op.range) : undefined;
    const checkpoint = value.materialisedAt ? undefined : this.#reaching.before.get(value);
    const mayGuess = this.#guesses && checkpoint !== undefined && profileExcludes(value);
    const fast = op.fast?.(value, mayGuess ? value.profile?.seen : undefined);
    const isGuard = fast?.test !== undefined && (op.placement === "check" || (mayGuess && fast.isGuess === true));
    if (isGuard && !checkpoint) throw new Error(`${value.op} has no checkpoint to go back to`);
    facts.fast = fast;
    facts.checkpoint = isGuard ? checkpoint : undefined;
    if (value.op === "check.true" || value.op === "check.false") this.#assume(value.args[0], value.op === "check.true");
    if (value.op === "element.require") this.#learn(value.args[1], { min: 0, max: MAX_SAFE });
    if (!fast?.range || (fast.test !== undefined && !isGuard)) return;
    for (const arg of isGuard ? value.args : []) if (!this.#rangeOf(arg)) this.#learn(arg, SAFE);
    if (isGuard && (value.op === "vector.locate" || value.op === "check.int32"))
      this.#learn(value.args.at(-1) as Value, fast.range);
    if (isInteger) facts.range = intersect(intersect(resultRange(value, ranges()), op.range), fast.range);
  }
}

export function placeGuards(unit: Func, context: PassContext): boolean {
  new GuardPlacer(unit, context).place();
  return true;
}
