/**
 * Turns a reducible graph into nested loops, labelled blocks and `if`s, after Ramsey, "Beyond Relooper".
 * One change: a block outside a loop is placed after that loop, even if only the loop leads to it, since
 * V8 does not peel a loop that holds code which has never run.
 */

import { Dominators } from "../lib/ir/dominators.js";
import { incomingEdges, isLoopHeader, loopBlocks } from "../lib/ir/graph.js";
import type { Block, Edge, Func } from "../lib/ir/ir.js";
import type { Expression, Statement } from "../lib/runtime/estree.js";
import * as js from "../lib/runtime/estree.js";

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

export function restructure(func: Func, writer: BlockWriter): Statement[] {
  const { blocks } = func;
  const dominators = new Dominators(func);
  const loops = blocks.filter(isLoopHeader).map((header) => [header, loopBlocks(header)] as const);
  const enclosing: (typeof loops)[] = blocks.map(() => []);
  for (const loop of loops) for (const block of loop[1]) enclosing[block.id].push(loop);

  const joins: Block[][] = blocks.map(() => []);
  const afterLoop: Block[][] = blocks.map(() => []);
  const isPlaced = blocks.map(() => false);
  for (const block of blocks.slice(1)) {
    const parent = dominators.parent[block.id];
    const backEdges = block.predecessors
      .filter(({ id }) => id >= block.id)
      .flatMap(({ end }) => end.edges.filter(({ target }) => target === block));
    const isJoin = incomingEdges(block).length - backEdges.length > 1;
    const left = enclosing[parent.id].find(([, inside]) => !inside.has(block));
    if (left) afterLoop[left[0].id].push(block);
    else if (isJoin) joins[parent.id].push(block);
    isPlaced[block.id] = left !== undefined || isJoin;
  }
  const sizes = blocks.map(() => 1);
  for (let id = blocks.length - 1; id > 0; id--) sizes[dominators.parent[id].id] += sizes[id];

  const usedLabels = new Set<string>();
  const jump = (type: "BreakStatement" | "ContinueStatement", label: string): Statement => {
    usedLabels.add(label);
    return { type, label: js.id(label) };
  };
  const labelled = (label: string, body: Statement): Statement => ({
    type: "LabeledStatement",
    label: js.id(label),
    body,
  });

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
    followers: readonly Block[],
    next: Block | undefined,
    out: Statement[],
    first: (next: Block | undefined) => void,
  ): void => {
    const start = out.length;
    first(followers[0] ?? next);
    followers.forEach((follower, index) => {
      if (usedLabels.has(`to${follower.id}`)) out.push(labelled(`to${follower.id}`, js.block(out.splice(start))));
      writeTree(follower, followers[index + 1] ?? next, out);
    });
  };

  const writeTree = (block: Block, next: Block | undefined, out: Statement[]): void => {
    const writeInside = (after: Block | undefined, into: Statement[]): void =>
      withFollowers(joins[block.id], after, into, (inner) => writeBlock(block, inner, into));
    if (!isLoopHeader(block)) return writeInside(next, out);
    withFollowers(afterLoop[block.id], next, out, () => {
      const body: Statement[] = [];
      writeInside(block, body);
      const loop: Statement = { type: "ForStatement", init: null, test: null, update: null, body: js.block(body) };
      out.push(usedLabels.has(`loop${block.id}`) ? labelled(`loop${block.id}`, loop) : loop);
      writer.noteLoop(out[out.length - 1], block);
    });
  };

  const statements: Statement[] = [];
  writeTree(blocks[0], undefined, statements);
  return statements;
}
