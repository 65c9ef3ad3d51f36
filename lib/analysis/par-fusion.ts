/**
 * A worker of a few instructions costs less than storing its result. If the loop's body also changes
 * nothing but variables, nobody can tell whether the workers ran first, so each runs where it is needed.
 */

import { withOverflow } from "../ir/arithmetic.js";
import { Dominators } from "../ir/dominators.js";
import { effectOf } from "../ir/effects.js";
import { forEachOperandList, isLoopHeader, loopBlocks, tidy } from "../ir/graph.js";
import { isElementAccess } from "../ir/immediates.js";
import { Block, branchTo, type Func, jumpTo, type Program, Value } from "../ir/ir.js";
import { opOf } from "../ir/ops/table.js";
import { BOOLEAN, isNumber } from "../ir/shape.js";

const MAX_INSTRUCTIONS = 12;
const MAX_CALL_DEPTH = 3;
const TOO_COSTLY = Number.POSITIVE_INFINITY;

function costOf(func: Func, depth: number): number {
  if (depth > MAX_CALL_DEPTH || func.blocks.some(isLoopHeader)) return TOO_COSTLY;
  const cost = (value: Value): number => {
    if (value.op === "call") return costOf(value.callee as Func, depth + 1);
    return opOf(value).cost === "cheap" ? 1 : TOO_COSTLY;
  };
  return [...func.instructions()].reduce((total, value) => total + cost(value), 0);
}

/** The call of the worker, if it is cheap and takes an element and gives a result just as they are stored. */
function cheapCallIn(chunk: Func): Value | undefined {
  const store = [...chunk.instructions()].find(({ op }) => op === "element.set");
  const call = store?.args[2];
  const isPlain =
    call?.op === "call" &&
    isNumber(call.type) &&
    isElementAccess(call.args[0]) &&
    call.args.slice(1).every((arg, index) => arg === chunk.params[index + 4]);
  return isPlain && costOf(call.callee as Func, 0) <= MAX_INSTRUCTIONS ? call : undefined;
}

function canOverflow(value: Value): boolean {
  return opOf(value).arithmetic?.onOverflow === "throwing";
}

/** The loop that follows the `par`, if it has no effects, no inner loops and one way out. */
function fusableLoopAfter(par: Value): Set<Block> | undefined {
  const { values, end } = par.block as Block;
  const header = end.kind === "jump" ? end.edges[0].target : undefined;
  if (values.at(-1) !== par || !header || !isLoopHeader(header)) return undefined;
  const loop = loopBlocks(header);
  const hasNoSideEffect = (value: Value): boolean =>
    canOverflow(value) || effectOf(value) === "pure" || effectOf(value) === "read";
  const staysInside = (block: Block): boolean =>
    block === header || (!isLoopHeader(block) && block.end.edges.every(({ target }) => loop.has(target)));
  return [...loop].every((block) => staysInside(block) && block.values.every(hasNoSideEffect)) ? loop : undefined;
}

/** A worker's failure comes before any of the body's, so the body runs the real `par` when it is about to overflow. */
function failAfterWorkers(trap: Value, par: Value): void {
  const { op, type, args, site } = trap;
  let block = trap.block as Block;
  const after = new Block();
  for (const value of block.values.splice(block.values.indexOf(trap))) after.add(value);
  after.end = block.end;
  trap.op = withOverflow(trap, "null");
  block.add(after.values.shift() as Value);
  // Null out, and no null in, is an overflow.
  [trap, ...args].forEach((tested, index) => {
    const [next, isNull] = [new Block(), block.add(new Value("isNull", BOOLEAN, [tested], site))];
    block.end = index === 0 ? branchTo(isNull, next, after) : branchTo(isNull, after, next);
    block = next;
  });
  block.add(Object.assign(new Value("par", par.type, [...par.args], par.site), { callee: par.callee, data: par.data }));
  block.add(new Value(op, type, [...args], site));
  block.end = jumpTo(after);
}

function fuse(func: Func, par: Value): void {
  const call = cheapCallIn(par.callee as Func);
  const loop = call && fusableLoopAfter(par);
  if (!call || !loop) return;
  const users: (Value | undefined)[] = [];
  for (const block of func.blocks)
    forEachOperandList(block, (operands, user) => operands.includes(par) && users.push(user));
  const [read] = users.filter((user) => user?.op === "element.get");
  const [header] = loop;
  const dominators = new Dominators(func);
  const isAlwaysRead =
    read && header.predecessors.every((latch) => !loop.has(latch) || dominators.dominates(read.block as Block, latch));
  if (!isAlwaysRead || users.map((user) => user?.op).join() !== "vector.length,vector.locate,element.get") return;

  const [input, , ...extras] = par.args;
  const traps = [...loop].flatMap(({ values }) =>
    values.filter((value) => canOverflow(value) && value.data === undefined),
  );
  for (const user of users) (user as Value).args[0] = input;
  const element = Object.assign(new Value(call.args[0].op, call.args[0].type, read.args, read.site), {
    block: read.block,
  });
  read.block?.values.splice(read.block.values.indexOf(read), 0, element);
  Object.assign(read, { op: "call", callee: call.callee, args: [element, ...extras], site: par.site });
  par.block?.values.pop();
  for (const trap of traps) failAfterWorkers(trap, par);
  tidy(func);
}

export function fuseQuickLoops({ functions }: Program): void {
  for (const func of functions)
    for (const par of [...func.instructions()].filter(({ op }) => op === "par")) fuse(func, par);
}
