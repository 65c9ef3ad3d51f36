/** Translates a callee's summary into the regions of its caller. */
import type { Heap } from "./heap.js";
import { heldBy, Mark, NOWHERE, type Region, type Regions, reachOf } from "./regions.js";
import type { Root, Summary } from "./summary.js";

export interface Call {
  readonly heap: Heap;
  readonly callee: Summary;
  /** By parameter. */
  readonly given: readonly Regions[];
  /** The caller's region for the callee's new storage. */
  readonly newRegion: (kind: "result" | "made") => Region;
}

function imageOf(root: Root, { heap, given, newRegion }: Call): Regions {
  switch (root.kind) {
    case "constants":
      return new Set([heap.constants]);
    case "result":
    case "made":
      return new Set([newRegion(root.kind)]);
    case "argument":
      return given[root.parameter] ?? NOWHERE;
    case "behind": {
      const argument = given[root.parameter] ?? NOWHERE;
      return reachOf(root.slot ? heldBy(argument, root.slot) : argument);
    }
  }
}

function gain(root: Root, gained: Root, call: Call): void {
  const [holders, content] = [imageOf(root, call), imageOf(gained, call)];
  if (root.kind === "result" || root.kind === "made") call.heap.fill(holders, content);
  else call.heap.store(holders, content);
}

/**
 * Gives the regions of the result. Which function a value is can seldom be told where it is called, so what one does
 * within its environment is left out here: `foreseeCalls` has counted that where the value was made.
 */
export function applyCall(call: Call): Set<Region> {
  const { heap, callee } = call;
  for (const root of callee.roots) {
    const isForeseen = callee.isOfEnvironment(root);
    if (root.marks && !isForeseen) heap.mark(imageOf(root, call), root.marks);
    for (const gained of root.gains)
      if (!isForeseen || !(gained.kind === "constants" || callee.isOfEnvironment(gained))) gain(root, gained, call);
  }
  return new Set([...callee.returns].flatMap((root) => [...imageOf(root, call)]));
}

/** Counts what a function value will do within its environment, which is the only argument that `call` gives. */
export function foreseeCalls(call: Call): void {
  const { heap, callee, given } = call;
  for (const root of callee.roots) {
    if (root.kind !== "behind" || !callee.isOfEnvironment(root)) continue;
    if (root.marks) heap.mark(imageOf(root, call), root.marks);
    if (root.marks & Mark.written) heap.mark([...given[root.parameter], ...imageOf(root, call)], Mark.writtenLater);
    for (const gained of root.gains) gain(root, gained, call);
  }
}
