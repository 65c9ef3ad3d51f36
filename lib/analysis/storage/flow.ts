/** Follows storage through one function: for each value, the regions that it may be. It knows ops only by their behaviour. */
import { behaviourOf, forEachUse } from "../../ir/effects.js";
import type { Func, Value } from "../../ir/ir.js";
import { COMPUTES } from "../../ir/ops/row.js";
import { isReference, type Shape, type Slot } from "../../ir/shape.js";
import { type Behaviour, isAssignment, type Source, type Use, useOf } from "../../storage/behaviour.js";
import { applyCall, type Call, foreseeCalls } from "./calls.js";
import { Heap } from "./heap.js";
import { addAll, hasMark, heldBy, Mark, NOWHERE, Region, type Regions, reachOf } from "./regions.js";
import { Summary } from "./summary.js";
import { copiesMayShare, mayBorrow, owns } from "./types.js";

/** Past this many regions, the new values of one type share one, which only makes answers more cautious. */
const MAX_REGIONS = 100;

export interface Callees {
  /** Of the functions that the call may run, as far as they are known to matter. `caller` is followed again when that grows. */
  summariesFor(caller: Flow, call: Value): ReadonlySet<Summary>;
}

export class Flow {
  readonly summary: Summary;
  readonly #func: Func;
  readonly #callees: Callees;
  readonly #heap: Heap;
  readonly #regions = new Map<Value, Set<Region>>();
  /** By instruction: the region of its new result, and of what else it makes. */
  readonly #new = { result: new Map<Value, Region>(), made: new Map<Value, Region>() };
  /** Stands for whatever is reached through a variable that is declared `const`. */
  readonly #constVariables = new Region();
  readonly #results = new Set<Region>();
  readonly #crowded = new Map<Shape, Region>();

  constructor(func: Func, callees: Callees) {
    this.#func = func;
    this.#callees = callees;
    this.summary = new Summary(func);
    this.#heap = new Heap(func, this.summary);
    this.#heap.fill([this.#constVariables], [this.#constVariables]);
    func.params.forEach((param, index) => {
      if (isReference(param.type)) this.#add(param, [this.#heap.parameters[index]]);
    });
  }

  /** Goes on until nothing more is learned. Gives whether the summary has grown. */
  follow(): boolean {
    const heap = this.#heap;
    for (let version = -1; version !== heap.version; ) {
      version = heap.version;
      for (const { values, end } of this.#func.blocks) {
        for (const value of values) this.#step(value);
        for (const { target, args } of end.edges)
          args.forEach((arg, index) => void this.#add(target.params[index], this.#regionsOf(arg)));
        if (end.kind === "return") for (const value of end.values) addAll(this.#results, this.#regionsOf(value));
      }
    }
    this.#results.delete(this.#constVariables);
    this.summary.writesConstVariables = hasMark([this.#constVariables], Mark.written);
    return heap.publish(this.#results);
  }

  /** Whether the value may lead to storage that a parameter, the environment or a constant leads to. */
  leadsOutside(value: Value): boolean {
    return [...reachOf(this.#regionsOf(value))].some((region) => this.#heap.rootOf(region));
  }

  /** Those of the values that may be locked, or held by a function value that outlives them. A tuple counts as its members. */
  watchedAmong(values: readonly Value[]): Value[] {
    const regionsOf = (value: Value): Region[] => {
      const own = this.#regionsOf(value);
      return value.type.role === "tuple" ? [...own, ...heldBy(own)] : [...own];
    };
    const held = this.#heap.heldByLastingFrames([...this.#results, ...values.flatMap(regionsOf)]);
    // A copy shares its function values anyway.
    const isWatched = (region: Region): boolean =>
      !(region.marks & Mark.frame) && (held.has(region) || (region.marks & Mark.watched) !== 0);
    return values.filter((value) => regionsOf(value).some(isWatched));
  }

  #regionsOf(value: Value): Regions {
    return this.#regions.get(value) ?? NOWHERE;
  }

  #add(value: Value, more: Iterable<Region>): void {
    if (!isReference(value.type) || !value.block) return;
    const regions = this.#regions.get(value) ?? new Set();
    this.#regions.set(value, regions);
    if (addAll(regions, more)) this.#heap.version++;
  }

  #newRegion(value: Value, kind: "result" | "made" = "result"): Region {
    const known = this.#new[kind];
    const isCrowded = known.size >= MAX_REGIONS && !known.has(value);
    const region = (isCrowded ? this.#crowded.get(value.type) : known.get(value)) ?? new Region();
    if (isCrowded) this.#crowded.set(value.type, region);
    known.set(value, region);
    if (kind === "result" && value.type.role === "frame") region.marks |= Mark.frame;
    return region;
  }

  #step(value: Value): void {
    const behaviour = behaviourOf(value);
    if (behaviour === COMPUTES) return;
    if (isReference(value.type))
      for (const source of behaviour.result.from) this.#add(value, this.#regionsFrom(source, value));
    forEachUse(value, (operand, use, index) => this.#use(value, operand, use, index));
    if (behaviour.runs) this.#run(value, behaviour);
  }

  #regionsFrom(source: Source, value: Value): Iterable<Region> {
    const { args, type, slot } = value;
    switch (source) {
      case "fresh":
        return [this.#newRegion(value)];
      case "constant":
        return [this.#heap.constants];
      case "first":
      case "second":
        return this.#regionsOf(args[source === "first" ? 0 : 1]);
      case "returned":
        return NOWHERE;
      case "part": {
        const holders = this.#regionsOf(args[0]);
        if (owns(args[0].type, slot, type)) return holders;
        // A tuple in a field owns its members, and a cursor stands for its collection.
        return args[0].type.role === "frame" ? heldBy(holders, slot) : [...holders, ...heldBy(holders)];
      }
    }
  }

  #use(value: Value, operand: Value, use: Use, index: number): void {
    const heap = this.#heap;
    const regions = this.#regionsOf(operand);
    if (use.writes) heap.mark(regions, operand.type.role === "frame" ? Mark.assigned : Mark.written);
    switch (use.keptIn) {
      case "first":
        return this.#keep(value, value.args[0], operand, value.slot);
      case "result":
        return this.#keep(value, value, operand, value.type.slots[index]);
      case "scope":
        // A parameter has a region of its own already.
        if (!this.#func.params.includes(operand)) this.#add(operand, [this.#constVariables]);
        return;
      case "lock":
      case "aside":
        return heap.mark(reachOf(regions), Mark.watched);
      default:
        if (use.reads === "all" || use.reads === "notes") this.#shareThroughCopies(value, operand);
    }
  }

  #keep(value: Value, holder: Value, kept: Value, slot: Slot | undefined): void {
    const heap = this.#heap;
    const [holders, content] = [this.#regionsOf(holder), this.#regionsOf(kept)];
    const isMoved = isAssignment(useOf(behaviourOf(value), 0)) || owns(holder.type, slot, kept.type);
    if (!isMoved) {
      const variable = holder.type.role === "frame" ? slot : undefined;
      return holder === value ? heap.fill(holders, content, variable) : heap.store(holders, content, variable);
    }
    if (hasMark(content, Mark.watched)) heap.mark(holders, Mark.watched);
    if (!mayBorrow(kept.type)) return;
    // The two are one from now on.
    heap.store(holders, heldBy(content));
    heap.store(content, heldBy(holders));
  }

  /** The pointers and function values in an operand that is read in depth may be copied into all that is made or changed. */
  #shareThroughCopies(value: Value, source: Value): void {
    if (!copiesMayShare(source.type)) return;
    const regions = this.#regionsOf(source);
    const shared = source.type.kind === "function" ? regions : heldBy(regions);
    if (value.type.kind === "function") this.#add(value, shared);
    else if (copiesMayShare(value.type)) this.#heap.store(this.#regionsOf(value), shared);
    forEachUse(value, (target, { writes }) => {
      if (writes && target !== source && copiesMayShare(target.type)) this.#heap.store(this.#regionsOf(target), shared);
    });
  }

  #run(value: Value, behaviour: Behaviour): void {
    if (behaviour.runs === "once") return;
    if (behaviour.runs === "anything") return this.#runAnything(value);
    const inRole = (role: Use["role"]): Regions[] =>
      value.args.filter((_, index) => useOf(behaviour, index).role === role).map((arg) => this.#regionsOf(arg));
    const passed = inRole("passed");
    for (const callee of this.#callees.summariesFor(this, value)) {
      const callWith = (...given: Regions[]): Call => ({
        heap: this.#heap,
        callee,
        given,
        newRegion: (kind) => this.#newRegion(value, kind),
      });
      if (behaviour.runs === "later") {
        if (callee.environment >= 0)
          foreseeCalls(callWith(...Array(callee.environment).fill(NOWHERE), this.#regionsOf(value)));
      } else if (behaviour.runs === "work")
        applyCall(callWith(passed[0], this.#regionsOf(value), NOWHERE, NOWHERE, ...passed.slice(1)));
      else this.#add(value, applyCall(callWith(...passed, ...inRole("called"))));
    }
  }

  #runAnything(value: Value): void {
    const all = reachOf([this.#newRegion(value), ...value.args.flatMap((arg) => [...this.#regionsOf(arg)])]);
    this.#heap.mark(all, Mark.written | Mark.assigned | Mark.watched);
    this.#heap.store(all, all);
    this.#add(value, all);
  }
}
