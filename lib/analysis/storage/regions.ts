/**
 * A region stands for some values and all that they own. It `holds` the regions that they lead to without owning them:
 * by a pointer, a function value, a member of a tuple, a variable in a frame, or a list of borrowed records.
 */
import type { Slot } from "../../ir/shape.js";

/** What may happen to a region. */
export const Mark = {
  written: 1,
  /** It is a frame, and a variable in it is assigned. */
  assigned: 2,
  /** A function value may write to it later, and so to whatever is put into it from now on. */
  writtenLater: 4,
  /** It is a frame, so code may look at what it holds at any time. */
  frame: 8,
  /** It is locked, or known by some other means that a copy of it would escape. */
  watched: 16,
} as const;

export type Regions = ReadonlySet<Region>;
export const NOWHERE: Regions = new Set();

export class Region {
  marks = 0;
  /** A frame's variables are told apart by their slot. All else is under `undefined`. */
  readonly holds = new Map<Slot | undefined, Set<Region>>();
}

export function addAll(target: Set<Region>, more: Iterable<Region>): boolean {
  const { size } = target;
  for (const region of more) target.add(region);
  return target.size > size;
}

/** What the regions hold in that slot; without one, anywhere. */
export function heldBy(regions: Iterable<Region>, slot?: Slot): Set<Region> {
  const found = new Set<Region>();
  for (const { holds } of regions)
    for (const [key, held] of holds) if (!slot || !key || key === slot) addAll(found, held);
  return found;
}

/** The regions themselves, and all that they lead to. */
export function reachOf(regions: Iterable<Region>): Set<Region> {
  const found = new Set(regions);
  for (const { holds } of found) for (const held of holds.values()) addAll(found, held);
  return found;
}

export function hasMark(regions: Iterable<Region>, marks: number): boolean {
  for (const region of regions) if (region.marks & marks) return true;
  return false;
}
