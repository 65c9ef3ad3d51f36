/** Removes the branches and checks whose outcome is known, and merges blocks that then follow each other. */
import { resolved } from "../../lib/ir/graph.js";
import type { Block, Func, Value } from "../../lib/ir/ir.js";
import { has, REMOVE, rewrite } from "./edit.js";

export function isPassedCheck({ op, args: { 0: condition } }: Value): boolean {
  return (
    (op === "check.true" || op === "check.false") &&
    condition.op === "const" &&
    Boolean(condition.data) === (op === "check.true")
  );
}

function simplifyBranch(block: Block): boolean {
  const { end } = block;
  if (end.kind !== "branch") return false;
  const condition = resolved(end.values[0]);
  if (condition.op === "const") block.end = { kind: "jump", edges: [end.edges[condition.data ? 0 : 1]], values: [] };
  else if (condition.op === "not")
    block.end = { kind: "branch", edges: [end.edges[1], end.edges[0]], values: [condition.args[0]] };
  return block.end !== end;
}

/** Simplifies control flow alone, so it is safe after guards have been placed. */
export function straighten(unit: Func): boolean {
  let changed =
    has(unit, isPassedCheck) && rewrite(unit.blocks, (value) => (isPassedCheck(value) ? REMOVE : undefined));
  const merged = new Set<Block>();
  for (const block of unit.blocks) {
    while (!merged.has(block)) {
      changed = simplifyBranch(block) || changed;
      if (block.end.kind !== "jump") break;
      const [edge] = block.end.edges;
      if (edge.target.predecessors.length > 1) break;
      edge.target.params.forEach((param, index) => {
        param.replacement = edge.args[index];
      });
      for (const value of edge.target.values) block.add(value);
      block.end = edge.target.end;
      merged.add(edge.target);
      changed = true;
    }
  }
  return changed;
}
