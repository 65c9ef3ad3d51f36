/** Where the variables of one function get their values from, whatever path a run takes. */
import type { Expression, Variable } from "../tree/tree.js";
import { isCollection } from "../tree/types.js";
import { armsOf, introducedBy, isPart, type Node, rootOf } from "../tree/walk.js";

/** A value that a variable may get, and the statement that gives it. */
export interface Source {
  readonly place: Expression;
  readonly node: Node;
}

/** Where a view may lie: in these variables, and in collections of the element types with these names. */
export interface Surroundings {
  readonly holders: ReadonlySet<Variable>;
  readonly elementTypes: ReadonlySet<string>;
}

/** The variables that the node binds, and the expression that it binds them to, or to parts of. */
function bindingIn(node: Node): [readonly Variable[], Expression | undefined] {
  const [first, second] = node.parts;
  if (node.kind === "assign" && first.kind === "variable") return [[first.variable], second];
  // What is unpacked is always copied.
  return [introducedBy(node), node.kind === "unpack" ? undefined : first];
}

export class Sources {
  readonly #sources = new Map<Variable, Source[]>();

  constructor(nodes: readonly Node[]) {
    for (const node of nodes) {
      const [variables, value] = bindingIn(node);
      for (const variable of value ? variables : []) {
        const added = armsOf(value as Expression).map((place) => ({ place, node }));
        this.#sources.set(variable, [...this.of(variable), ...added]);
      }
    }
  }

  of(variable: Variable): readonly Source[] {
    return this.#sources.get(variable) ?? [];
  }

  surroundingsOf(variable: Variable): Surroundings {
    const [holders, elementTypes] = [new Set<Variable>(), new Set<string>()];
    const pending = new Set([variable]);
    for (const each of pending) {
      for (const { place } of this.of(each)) {
        const isCopied = place.kind === "variable" && each.role === "local";
        const root = rootOf(place);
        if (isCopied || !root) continue;
        holders.add(root);
        pending.add(root);
        if (each.role === "loop" && isCollection(place.type)) elementTypes.add(place.type.element.name);
        for (let step = place; isPart(step); step = step.parts[0])
          if (step.kind === "element" || step.kind === "lookup") elementTypes.add(step.type.name);
      }
    }
    return { holders, elementTypes };
  }
}
