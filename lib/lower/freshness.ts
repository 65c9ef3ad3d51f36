import { childrenOf } from "../check/types/children.js";
import type { FunctionDef, Variable } from "../check/types/definitions.js";
import type { Node } from "../check/types/tree.js";
import { isShared } from "../check/types/types.js";
import { isOpName, OPS } from "../ir/ops/table.js";

interface Summary {
  readonly results: Node[];
  readonly assigned: Map<Variable, Node[]>;
}

/** Knows which expressions give storage that nothing else can reach, so that storing them needs no copy. */
export class Freshness {
  readonly #summaries = new Map<FunctionDef, Summary>();
  readonly #returnsFresh = new Map<FunctionDef, boolean>();
  readonly #assumed: FunctionDef[] = [];

  isFresh(node: Node): boolean {
    return this.#test(node, () => false);
  }

  /** Whether `node`, as a result of `def`, is fresh: a local that owns its value dies with the call. */
  isFreshResult(def: FunctionDef, node: Node): boolean {
    const { assigned } = this.#summary(def);
    const isOwner = (variable: Variable): boolean =>
      variable.role === "local" &&
      !variable.isAliased &&
      (assigned.get(variable) ?? []).every((value) => this.isFresh(value));
    return this.#test(node, isOwner);
  }

  #test(node: Node, isOwner: (variable: Variable) => boolean): boolean {
    if (node.type.kind === "never" || !(isShared(node.type) || node.type.kind === "tuple")) return true;
    switch (node.kind) {
      case "record":
      case "fresh":
      case "constant":
      case "par":
      case "copy":
        return true;
      case "view":
        return node.choice.copies;
      case "local":
        return isOwner(node.variable);
      case "tuple":
        return node.items.every((item) => this.isFresh(item));
      case "primitive":
        return isOpName(node.op) && !OPS[node.op].aliases;
      case "block":
        return node.result !== undefined && this.#test(node.result, isOwner);
      case "if":
        return this.#test(node.yes, isOwner) && this.#test(node.no, isOwner);
      case "call":
        return this.#callIsFresh(node.callee);
      default:
        return false;
    }
  }

  /** A recursive call is assumed fresh; if that turns out wrong, so is whatever was concluded from it. */
  #callIsFresh(def: FunctionDef): boolean {
    const known = this.#returnsFresh.get(def);
    if (known !== undefined || !def.body) return known ?? true;
    const mark = this.#assumed.push(def);
    this.#returnsFresh.set(def, true);
    const isFresh = this.#summary(def).results.every((result) => this.isFreshResult(def, result));
    if (!isFresh) {
      for (const other of this.#assumed.splice(mark))
        if (this.#returnsFresh.get(other)) this.#returnsFresh.delete(other);
      this.#returnsFresh.set(def, false);
    }
    return isFresh;
  }

  #summary(def: FunctionDef): Summary {
    let summary = this.#summaries.get(def);
    if (summary) return summary;
    const pending = def.body ? [def.body.node] : [];
    summary = { results: [...pending], assigned: new Map() };
    this.#summaries.set(def, summary);
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (node.kind === "return" && node.value) summary.results.push(node.value);
      if (node.kind === "bind") {
        const values = summary.assigned.get(node.variable) ?? [];
        summary.assigned.set(node.variable, values);
        // Rebuilding a variable in place leaves it as much an owner as it was.
        if (node.value.kind !== "primitive" || node.value.op !== "record.replaceOwned") values.push(node.value);
      }
      for (const child of childrenOf(node)) pending.push(child);
    }
    return summary;
  }
}
