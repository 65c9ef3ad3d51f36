import { childrenOf } from "../check/types/children.js";
import { type FunctionDef, symbolOf, type Variable } from "../check/types/definitions.js";
import type { Node } from "../check/types/tree.js";
import { isShared } from "../check/types/types.js";
import { type Declarations, isAssignment, isFresh, useOf } from "../storage/behaviour.js";

/**
 * `made`: the expression makes the value itself. `handedOver`: it comes from a call, or from a local that is dying, and
 * the source gives it no other name; whether a lock or a function value knows it is left to the analysis.
 */
export type Ownership = "made" | "handedOver" | "shared";

interface Summary {
  readonly results: Node[];
  readonly assigned: Map<Variable, Node[]>;
}

function weakest(parts: readonly Ownership[]): Ownership {
  if (parts.includes("shared")) return "shared";
  return parts.includes("handedOver") ? "handedOver" : "made";
}

/** Knows which expressions give storage that no variable names, so that storing them may need no copy. */
export class Freshness {
  readonly #declared: Declarations;
  readonly #summaries = new Map<FunctionDef, Summary>();
  readonly #returnsFresh = new Map<FunctionDef, boolean>();
  readonly #assumed: FunctionDef[] = [];

  constructor(declared: Declarations) {
    this.#declared = declared;
  }

  /** As a result of `returning`, a local that owns its value dies with the call. */
  ownershipOf(node: Node, returning?: FunctionDef): Ownership {
    if (node.type.kind === "never" || !(isShared(node.type) || node.type.kind === "tuple")) return "made";
    switch (node.kind) {
      case "record":
      case "fresh":
      case "constant":
      case "par":
      case "copy":
        return "made";
      case "view":
        return node.choice.copies ? "made" : "shared";
      case "local":
        return returning && this.#isOwner(returning, node.variable) ? "handedOver" : "shared";
      case "tuple":
        return weakest(node.items.map((item) => this.ownershipOf(item)));
      case "primitive":
        return isFresh(this.#declared.ofOp(node.op).result) ? "made" : "shared";
      case "block":
        return node.result ? this.ownershipOf(node.result, returning) : "shared";
      case "if":
        return weakest([this.ownershipOf(node.yes, returning), this.ownershipOf(node.no, returning)]);
      case "call":
        if (node.callee.body) return this.#callIsFresh(node.callee) ? "handedOver" : "shared";
        return isFresh(this.#declared.ofNative(symbolOf(node.callee)).result) ? "made" : "shared";
      default:
        return "shared";
    }
  }

  #isOwner(def: FunctionDef, variable: Variable): boolean {
    const values = this.#summary(def).assigned.get(variable) ?? [];
    return (
      variable.role === "local" && !variable.isAliased && values.every((value) => this.ownershipOf(value) !== "shared")
    );
  }

  /** Rebuilding a variable in place leaves it as much an owner as it was. */
  #rebuilds(variable: Variable, value: Node): boolean {
    if (value.kind !== "primitive" || !isAssignment(useOf(this.#declared.ofOp(value.op), 0))) return false;
    const [target] = value.args;
    return target.kind === "local" && target.variable === variable;
  }

  /** A recursive call is assumed fresh; if that turns out wrong, so is whatever was concluded from it. */
  #callIsFresh(def: FunctionDef): boolean {
    const known = this.#returnsFresh.get(def);
    if (known !== undefined) return known;
    const mark = this.#assumed.push(def);
    this.#returnsFresh.set(def, true);
    const returnsFresh = this.#summary(def).results.every((result) => this.ownershipOf(result, def) !== "shared");
    if (!returnsFresh) {
      for (const other of this.#assumed.splice(mark))
        if (this.#returnsFresh.get(other)) this.#returnsFresh.delete(other);
      this.#returnsFresh.set(def, false);
    }
    return returnsFresh;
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
        if (!this.#rebuilds(node.variable, node.value)) values.push(node.value);
      }
      for (const child of childrenOf(node)) pending.push(child);
    }
    return summary;
  }
}
