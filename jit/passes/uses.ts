/** Who uses each value. */
import type { Block, Edge, Func, Value } from "../../lib/ir/ir.js";

/** With neither `user` nor `edge`, the use is by the block's terminator. */
export interface Use {
  readonly block: Block;
  readonly index: number;
  readonly user?: Value;
  readonly edge?: Edge;
}

/** By the id of the value used. */
export function findUses(unit: Func): Use[][] {
  const uses: Use[][] = Array.from({ length: unit.valueCount }, () => []);
  for (const block of unit.blocks) {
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
