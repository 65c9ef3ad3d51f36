/** The regions of one function. Facts are only ever added, and hold at every point of it. */
import type { Func } from "../../ir/ir.js";
import type { Slot } from "../../ir/shape.js";
import { addAll, hasMark, heldBy, Mark, Region, type Regions, reachOf } from "./regions.js";
import type { Root, Summary } from "./summary.js";

export class Heap {
  /** Counts what was learned. */
  version = 0;
  readonly constants = new Region();
  /** By position. */
  readonly parameters: Region[] = [];
  readonly #summary: Summary;
  /** The regions that exist before the call. */
  readonly #roots = new Map<Region, Root>();
  /** What the function puts into those, as opposed to what they held already. */
  readonly #gained = new Map<Region, Set<Region>>();

  constructor({ params }: Func, summary: Summary) {
    this.#summary = summary;
    this.#roots.set(this.constants, summary.constants);
    this.fill([this.constants], [this.constants]);
    for (const root of summary.roots) {
      if (!("parameter" in root)) continue;
      const region = new Region();
      this.#roots.set(region, root);
      if (root.kind === "argument") {
        this.parameters[root.parameter] = region;
        if (params[root.parameter].type.role === "frame") region.marks = Mark.frame;
      } else {
        this.fill([this.parameters[root.parameter]], [region], root.slot);
        this.fill([region], [region]);
      }
    }
    for (const region of this.#roots.keys()) this.#gained.set(region, new Set());
  }

  mark(regions: Iterable<Region>, marks: number): void {
    for (const region of regions) {
      if ((region.marks & marks) !== marks) this.version++;
      region.marks |= marks;
    }
  }

  /** Gives new holders their content. */
  fill(holders: Iterable<Region>, content: Iterable<Region>, slot?: Slot): void {
    for (const { holds } of holders) {
      const held = holds.get(slot) ?? new Set();
      holds.set(slot, held);
      if (addAll(held, content)) this.version++;
    }
  }

  /** Puts something into holders that are in use already. */
  store(holders: Regions, content: Regions, slot?: Slot): void {
    if (content.size === 0) return;
    this.fill(holders, content, slot);
    for (const holder of holders) {
      const gained = this.#gained.get(holder);
      if (gained) addAll(gained, content);
    }
    if (hasMark(holders, Mark.writtenLater)) this.mark(reachOf(content), Mark.written | Mark.writtenLater);
  }

  /** The regions that come from a parameter, or from a constant. */
  rootOf(region: Region): Root | undefined {
    return this.#roots.get(region);
  }

  /** What the variables and function values lead to that the caller, or one of these `others`, can still reach. */
  heldByLastingFrames(others: Iterable<Region>): Set<Region> {
    const lasting = [...reachOf([...this.#roots.keys(), ...others])];
    return reachOf(heldBy(lasting.filter(({ marks }) => marks & Mark.frame)));
  }

  /** Adds to the summary what a caller can notice. Gives whether that was anything new. */
  publish(results: Regions): boolean {
    const summary = this.#summary;
    const sizeOf = (): number =>
      summary.roots.reduce((size, { marks, gains }) => size + marks + gains.size, summary.returns.size);
    const before = sizeOf();
    const nameOf = (region: Region): Root =>
      this.#roots.get(region) ?? (results.has(region) ? summary.result : summary.made);
    for (const region of results) summary.returns.add(nameOf(region));
    for (const region of reachOf([...this.#roots.keys(), ...results])) {
      const root = nameOf(region);
      root.marks |= region.marks;
      for (const held of this.#gained.get(region) ?? heldBy([region])) root.gains.add(nameOf(held));
    }
    return sizeOf() > before;
  }
}
