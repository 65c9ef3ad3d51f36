/** Names for storage, by the way to it: a variable, then fields and elements. */
import type { Node } from "../types/tree.js";

export interface Path {
  /** Stands for the storage that a variable owns, or that came in through a parameter or capture. */
  readonly root: number;
  readonly steps: readonly string[];
}

/** Recursive types have endless paths; past this depth all the parts of a value go by its path. */
const MOST_STEPS = 8;
export const ANY_ELEMENT = "[]";

export function extended({ root, steps }: Path, ...more: readonly string[]): Path {
  return { root, steps: [...steps, ...more].slice(0, MOST_STEPS) };
}

export function keyOf({ root, steps }: Path): string {
  return `${root}.${steps.join(".")}`;
}

/** Only two positions that are written out can be told apart. */
export function elementStep(index: Node): string {
  return index.kind === "constant" && typeof index.value === "bigint" && index.value >= 0n
    ? `[${index.value}]`
    : ANY_ELEMENT;
}

export function isElementStep(step: string): boolean {
  return step[0] === "[";
}

function mayMeet(a: string, b: string): boolean {
  return a === b || (isElementStep(a) && isElementStep(b) && (a === ANY_ELEMENT || b === ANY_ELEMENT));
}

/** Whether `inner` may be `outer`, or lie inside it. */
export function liesWithin(inner: Path, outer: Path): boolean {
  return (
    inner.root === outer.root &&
    outer.steps.length <= inner.steps.length &&
    outer.steps.every((step, index) => mayMeet(step, inner.steps[index]))
  );
}
