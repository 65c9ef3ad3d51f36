/** Who uses each value. */
import type { Block, Edge, Func, Value } from "./ir.js";

/** With neither `user` nor `edge`, the use is by the block's terminator. */
export interface Use {
  readonly block: Block;
  readonly index: number;
  readonly user?: Value;
  readonly edge?: Edge;
}

/** By the id of the value used. */
export function findUses(func: Func): Use[][] {
  const uses: Use[][] = Array.from({ length: func.valueCount }, () => []);
  for (const block of func.blocks) {
    const note = (operands: readonly Value[], user?: Value, edge?: Edge): void => {
      for (let index = 0; index < operands.length; index++)
        if (operands[index].block) uses[operands[index].id].push({ block, index, user, edge });
    };
    for (const value of block.values) note(value.args, value);
    note(block.end.values);
    for (const edge of block.end.edges) note(edge.args, undefined, edge);
  }
  return uses;
}

export function redirect({ block, user, edge, index }: Use, value: Value): void {
  (user?.args ?? edge?.args ?? block.end.values)[index] = value;
}

/** The checkpoint on whose behalf this instruction uses its operands, if it does nothing otherwise. */
export function bailoutOf(user: Value | undefined): Value | undefined {
  return user?.op === "checkpoint" ? user : user?.materialisedAt;
}

/** The instructions during which the value is held for a later use. */
export function instructionsSpannedBy(value: Value, uses: readonly Use[]): Value[] {
  // For each block, the id of the instruction at which the value is last needed.
  const ends = new Map<Block, number>();
  for (const { block, user } of uses)
    ends.set(block, Math.max(ends.get(block) ?? 0, user?.id ?? Number.POSITIVE_INFINITY));
  for (const block of ends.keys())
    if (block !== value.block) for (const before of block.predecessors) ends.set(before, Number.POSITIVE_INFINITY);
  return [...ends].flatMap(([block, end]) =>
    block.values.filter(({ id }) => id < end && (block !== value.block || id > value.id)),
  );
}
