import { Dominators } from "./dominators.js";
import { forEachOperandList } from "./graph.js";
import type { Block, Func, Value } from "./ir.js";
import type { Kind } from "./ops/op.js";
import { opOf } from "./ops/table.js";
import { nameOf, printFunction } from "./print.js";
import type { Shape } from "./shape.js";

function isKind({ kind }: Shape, wanted: Kind): boolean {
  if (wanted === "real") return kind === "float" || kind === "single";
  if (wanted === "code") return kind === "character" || kind === "enum" || kind === "boolean";
  return wanted === "any" || kind === wanted;
}

/** Integers of any width, and all function values, are the same in a register. */
function agree(a: Shape, b: Shape): boolean {
  return a === b || (a.kind === b.kind && (a.kind === "integer" || a.kind === "function"));
}

/** Throws, naming the value at fault, unless edges, arities, types and dominance are all in order. */
export function verify(func: Func, after = "lowering"): void {
  const fail = (problem: string): never => {
    throw new Error(`invalid IR after ${after}: ${problem}\n${printFunction(func)}`);
  };
  const defined = new Set<Value>();
  func.blocks.forEach((block, index) => {
    if (block.id !== index) fail(`block ${index} is numbered ${block.id}`);
    for (const value of [...block.params, ...block.values]) {
      if (value.block !== block || defined.has(value)) fail(`${nameOf(value)} is not in exactly one block`);
      defined.add(value);
    }
  });
  const dominators = new Dominators(func);
  for (const block of func.blocks) {
    forEachOperandList(block, (operands, user) => {
      for (const operand of operands) {
        if (operand.op === "const") continue;
        if (!defined.has(operand)) fail(`b${block.id} uses ${nameOf(operand)}, which is not defined`);
        const isEarlier =
          operand.block === block ? !user || operand.id < user.id : dominators.dominates(operand.block as Block, block);
        if (!isEarlier) fail(`${nameOf(operand)} does not dominate its use in b${block.id}`);
      }
    });
    for (const value of block.values) verifyTypes(value, fail);
    verifyEnd(func, block, dominators, fail);
  }
}

function verifyTypes(value: Value, fail: (problem: string) => never): void {
  const { args, type, slot, callee } = value;
  const op = opOf(value) ?? fail(`${nameOf(value)} has the op ${value.op}`);
  const name = `${nameOf(value)} (${value.op})`;
  if (op.rest ? args.length < op.args.length : args.length !== op.args.length)
    fail(`${name} has ${args.length} operands`);
  if (!isKind(type, op.result)) fail(`${name} gives ${type.name}`);
  for (const [index, kind] of op.args.entries())
    if (!isKind(args[index].type, kind)) fail(`${name} takes ${kind}, not ${args[index].type.name}`);
  if (slot && args[0].type.kind === "record" && args[0].type.slots[slot.index] !== slot)
    fail(`${name} names a slot of another record`);
  let expected: readonly Shape[] | undefined;
  if (value.op === "record.new") expected = type.slots.map(({ shape }) => shape);
  else if (value.op === "record.set" && slot) expected = [args[0].type, slot.shape];
  else if (value.op === "assign" || value.op === "record.init") expected = [args[0].type, args[0].type];
  else if (value.op === "call") expected = callee?.params.map((param) => param.type);
  if (
    expected &&
    (expected.length !== args.length || expected.some((shape, index) => !agree(shape, args[index].type)))
  ) {
    fail(`${name} takes (${expected.map((shape) => shape.name).join(", ")})`);
  }
}

function verifyEnd(func: Func, block: Block, dominators: Dominators, fail: (problem: string) => never): void {
  const { end } = block;
  if (end.kind === "branch" && end.values[0].type.kind !== "boolean")
    fail(`b${block.id} branches on ${end.values[0].type.name}`);
  if (end.kind === "return" && (end.values[0] ? !agree(end.values[0].type, func.result) : func.result.kind !== "void"))
    fail(`b${block.id} returns the wrong type`);
  for (const { target, args } of end.edges) {
    const edge = `the edge from b${block.id} to b${target.id}`;
    if (func.blocks[target.id] !== target || target.id === 0 || !target.predecessors.includes(block))
      fail(`${edge} is not recorded`);
    if (
      args.length !== target.params.length ||
      target.params.some((param, index) => !agree(param.type, args[index].type))
    )
      fail(`${edge} has the wrong arguments`);
    if (target.id <= block.id && !dominators.dominates(target, block)) fail(`${edge} enters a loop from the side`);
  }
}
