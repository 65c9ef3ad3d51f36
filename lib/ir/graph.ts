/** Upkeep and analysis of a function's control flow graph. Nothing here recurses. */
import type { Block, Edge, Func, Value } from "./ir.js";

export function resolved(value: Value): Value {
  let current = value;
  while (current.replacement) current = current.replacement;
  if (value.replacement) value.replacement = current;
  return current;
}

export function incomingEdges(block: Block): Edge[] {
  const edges: Edge[] = [];
  for (const predecessor of block.predecessors) {
    for (const edge of predecessor.end.edges) if (edge.target === block) edges.push(edge);
  }
  return edges;
}

/** Calls `visit` with every list of operands in the block. */
export function forEachOperandList(block: Block, visit: (operands: Value[], user?: Value) => void): void {
  const { values, end } = block;
  // These run while V8 still interprets the compiler, where `for of` is several times slower.
  for (let index = 0; index < values.length; index++) visit(values[index].args, values[index]);
  visit(end.values);
  for (let index = 0; index < end.edges.length; index++) visit((end.edges[index] as Edge).args);
}

/**
 * Restores the invariants after an edit: blocks in reverse postorder with their predecessors, no
 * unreachable block, no parameter that always gets one value, replacements applied, ids dense.
 */
export function tidy(func: Func): void {
  order(func);
  dropTrivialParams(func);
  renumber(func);
}

/** The part of `tidy` that is enough when only instructions have changed. */
export function renumber(func: Func): void {
  let count = 0;
  const number = (value: Value): void => {
    value.id = count++;
  };
  const stays = (value: Value): boolean => !value.replacement;
  func.blocks.forEach((block) => {
    block.params.forEach(number);
    if (!block.values.every(stays)) block.values = block.values.filter(stays);
    block.values.forEach(number);
    forEachOperandList(block, resolveAll);
  });
  func.valueCount = count;
}

export function resolveAll(operands: Value[]): void {
  for (let index = 0; index < operands.length; index++) {
    if (operands[index].replacement) operands[index] = resolved(operands[index]);
  }
}

function order(func: Func): void {
  const [entry] = func.blocks;
  const seen = new Set([entry]);
  const postorder: Block[] = [];
  const stack = [entry];
  const next = [entry.end.edges.length];
  while (stack.length > 0) {
    const top = stack.length - 1;
    if (next[top] === 0) {
      postorder.push(stack.pop() as Block);
      next.pop();
      continue;
    }
    const { target } = stack[top].end.edges[--next[top]];
    if (seen.has(target)) continue;
    seen.add(target);
    stack.push(target);
    next.push(target.end.edges.length);
  }
  func.blocks = postorder.reverse();
  func.blocks.forEach((block, index) => {
    block.id = index;
    block.predecessors = [];
  });
  for (const block of func.blocks) {
    for (const { target } of block.end.edges) if (target.predecessors.at(-1) !== block) target.predecessors.push(block);
  }
}

function isSame(a: Value, b: Value): boolean {
  return a === b || (a.op === "const" && b.op === "const" && Object.is(a.data, b.data));
}

function dropTrivialParams(func: Func): void {
  for (let changed = true; changed; ) {
    changed = false;
    for (const block of func.blocks) {
      if (block.id === 0 || block.params.length === 0) continue;
      const edges = incomingEdges(block);
      block.params.forEach((param, index) => {
        if (param.replacement) return;
        let only: Value | undefined;
        for (const edge of edges) {
          const argument = resolved(edge.args[index]);
          if (argument === param) continue;
          if (only && !isSame(only, argument)) return;
          only = argument;
        }
        param.replacement = only;
      });
      changed = removeParams(block, (param) => param.replacement !== undefined, edges) || changed;
    }
  }
}

export function removeParams(
  block: Block,
  isDropped: (param: Value) => boolean,
  edges = incomingEdges(block),
): boolean {
  const kept = block.params.map((param) => !isDropped(param));
  if (!kept.includes(false)) return false;
  block.params = block.params.filter((_, index) => kept[index]);
  for (const edge of edges) edge.args = edge.args.filter((_, index) => kept[index]);
  return true;
}

export function isLoopHeader(block: Block): boolean {
  return block.predecessors.some((predecessor) => predecessor.id >= block.id);
}

/** The header and every block that can get back to it without passing it, in reverse postorder. */
export function loopBlocks(header: Block): Set<Block> {
  const found = new Set([header, ...header.predecessors.filter(({ id }) => id >= header.id)]);
  for (const block of found) if (block !== header) for (const predecessor of block.predecessors) found.add(predecessor);
  return new Set([...found].sort((a, b) => a.id - b.id));
}

/** How often each value is used, by id. */
export function countUses(func: Func): Int32Array {
  const uses = new Int32Array(func.valueCount);
  const count = (operands: Value[]): void => {
    for (const operand of operands) if (operand.block) uses[operand.id]++;
  };
  for (const block of func.blocks) forEachOperandList(block, count);
  return uses;
}
