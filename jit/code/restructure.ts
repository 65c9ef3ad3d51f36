/**
 * Turns a reducible graph into nested loops, labelled blocks and `if`s, after Ramsey, "Beyond Relooper".
 * One change: a block outside a loop is placed after that loop, even if only the loop leads to it, since
 * V8 does not peel a loop that holds code which has never run.
 */

import { Dominators } from "../../lib/ir/dominators.js";
import type { Block, Edge, Func } from "../../lib/ir/ir.js";
import { Loops } from "../../lib/ir/loops.js";
import type { Expression, Statement } from "../../lib/runtime/estree.js";
import * as js from "../../lib/runtime/estree.js";

/** Writes the parts that are not control flow. */
export interface BlockWriter {
  body(block: Block): Statement[];
  condition(block: Block): Expression;
  /** Gives the target its arguments. */
  moves(edge: Edge): Statement[];
  leave(block: Block): Statement;
  noteLoop(loop: Statement, header: Block): void;
}

/** Larger arms are written one after the other, so that a long `else if` chain does not nest. */
const SMALL_ARM = 6;

function forwardEdgesInto(block: Block): number {
  let count = 0;
  for (const { id, end } of block.predecessors)
    if (id < block.id) count += end.edges[0]?.target === end.edges[1]?.target ? 2 : 1;
  return count;
}

export function restructure(func: Func, writer: BlockWriter, loops = new Loops(func)): Statement[] {
  const { blocks } = func;
  const dominators = new Dominators(func);
  const joins: Block[][] = [];
  const afterLoop: Block[][] = [];
  const isPlaced = [false];
  for (let id = 1; id < blocks.length; id++) {
    const [block, parent] = [blocks[id], dominators.parent[id]];
    const isJoin = forwardEdgesInto(block) > 1;
    // The outermost loop that is left on the way from the dominator.
    let left: Block | undefined;
    for (let loop = loops.innermost[parent.id]; loop && !loops.holds(loop, block); loop = loops.outer[loop.id])
      left = loop;
    if (left) (afterLoop[left.id] ??= []).push(block);
    else if (isJoin) (joins[parent.id] ??= []).push(block);
    isPlaced.push(left !== undefined || isJoin);
  }
  const sizes = blocks.map(() => 1);
  for (let id = blocks.length - 1; id > 0; id--) sizes[dominators.parent[id].id] += sizes[id];

  const usedLabels = new Set<string>();
  const jump = (type: "BreakStatement" | "ContinueStatement", label: string): Statement => {
    usedLabels.add(label);
    return { type, label: js.id(label) };
  };

  /** `next` is the block that control reaches by running off the end of `out`. */
  const follow = (from: Block, edge: Edge, next: Block | undefined, out: Statement[]): Statement[] => {
    const { target } = edge;
    for (const move of writer.moves(edge)) out.push(move);
    if (target.id > from.id && !isPlaced[target.id]) writeTree(target, next, out);
    else if (target !== next)
      out.push(
        target.id <= from.id ? jump("ContinueStatement", `loop${target.id}`) : jump("BreakStatement", `to${target.id}`),
      );
    return out;
  };

  const writeBlock = (block: Block, next: Block | undefined, out: Statement[]): void => {
    for (const statement of writer.body(block)) out.push(statement);
    const [yes, no] = block.end.edges;
    if (!yes) out.push(writer.leave(block));
    else if (!no) follow(block, yes, next, out);
    else {
      const test = writer.condition(block);
      const sizeOf = ({ target }: Edge): number =>
        target.id > block.id && !isPlaced[target.id] ? sizes[target.id] : 0;
      const isAbrupt = ({ target }: Edge): boolean =>
        sizeOf({ target, args: [] }) === 0 ? target !== next : target.end.edges.length === 0;
      if (Math.max(sizeOf(yes), sizeOf(no)) <= SMALL_ARM && !isAbrupt(yes) && !isAbrupt(no)) {
        const [consequent, alternate] = [follow(block, yes, next, []), follow(block, no, next, [])];
        out.push({
          type: "IfStatement",
          test,
          consequent: js.block(consequent),
          alternate: alternate.length > 0 ? js.block(alternate) : null,
        });
      } else {
        const nestsYes = isAbrupt(yes) === isAbrupt(no) ? sizeOf(yes) <= sizeOf(no) : isAbrupt(yes);
        out.push({
          type: "IfStatement",
          test: nestsYes ? test : js.not(test),
          consequent: js.block(follow(block, nestsYes ? yes : no, undefined, [])),
        });
        follow(block, nestsYes ? no : yes, next, out);
      }
    }
  };

  /** Writes `first`, then each follower, with a label around all that comes before it. */
  const withFollowers = (
    followers: readonly Block[] | undefined,
    next: Block | undefined,
    out: Statement[],
    first: (next: Block | undefined) => void,
  ): void => {
    if (!followers) return first(next);
    const start = out.length;
    first(followers[0]);
    followers.forEach((follower, index) => {
      if (usedLabels.has(`to${follower.id}`)) out.push(js.labelled(`to${follower.id}`, js.block(out.splice(start))));
      writeTree(follower, followers[index + 1] ?? next, out);
    });
  };

  const writeTree = (block: Block, next: Block | undefined, out: Statement[]): void => {
    const writeInside = (after: Block | undefined, into: Statement[]): void =>
      withFollowers(joins[block.id], after, into, (inner) => writeBlock(block, inner, into));
    if (loops.innermost[block.id] !== block) return writeInside(next, out);
    withFollowers(afterLoop[block.id], next, out, () => {
      const body: Statement[] = [];
      writeInside(block, body);
      const loop: Statement = { type: "ForStatement", init: null, test: null, update: null, body: js.block(body) };
      out.push(usedLabels.has(`loop${block.id}`) ? js.labelled(`loop${block.id}`, loop) : loop);
      writer.noteLoop(out[out.length - 1], block);
    });
  };

  const statements: Statement[] = [];
  writeTree(blocks[0], undefined, statements);
  return statements;
}
