/** Recognises a loop that counts up in steps of one. */
import { incomingEdges } from "../../lib/ir/graph.js";
import type { Block, Value } from "../../lib/ir/ir.js";
import { opOf } from "../../lib/ir/ops/table.js";
import { numberOf } from "./edit.js";

export interface Counting {
  /** Of the counter among the header's parameters. */
  readonly position: number;
  readonly from: Value;
  readonly to: Value;
  readonly isInclusive: boolean;
}

function isNextOf(next: Value, counter: Value): boolean {
  const isSum = next.op !== "const" && next.op !== "param" && opOf(next).arithmetic?.operator === "add";
  return isSum && next.args[0] === counter && numberOf(next.args[1]) === 1;
}

/** For a loop with a preheader. */
export function countingOf(header: Block, inside: ReadonlySet<Block>): Counting | undefined {
  const { end, params } = header;
  if (end.kind !== "branch" || !inside.has(end.edges[0].target) || inside.has(end.edges[1].target)) return undefined;
  const [{ op, args }] = end.values;
  if (op !== "int.lt" && op !== "int.le") return undefined;
  const [counter, to] = args;
  const position = params.indexOf(counter);
  if (position < 0 || (to.block && inside.has(to.block))) return undefined;
  const [from, ...returning] = incomingEdges(header).map((edge) => edge.args[position]);
  return returning.every((next) => isNextOf(next, counter))
    ? { position, from, to, isInclusive: op === "int.le" }
    : undefined;
}
