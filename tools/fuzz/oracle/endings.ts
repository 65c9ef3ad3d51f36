/** What may end the place of one view in 2026. Every doubt counts as "may". */
import type { Expression, Func, Variable } from "../tree/tree.js";
import { contains, isCollection, type Type } from "../tree/types.js";
import { baseOf, definitionsFor, type Node, nodesIn, nodesOf, placesWrittenBy, rootOf } from "../tree/walk.js";
import type { Sources, Surroundings } from "./sources.js";

/** Whether the write gives the place a whole new value, rather than changing the collection that it holds. */
export function replaces({ kind }: Node): boolean {
  return kind !== "add" && kind !== "change";
}

export class Endings {
  readonly #sources: Sources;
  readonly #surroundings: Surroundings;
  /** A lambda of the function can reach the place, so any function value may. */
  readonly #isCaptured: boolean;

  constructor(view: Variable, sources: Sources, wholeFunction: readonly Node[]) {
    this.#sources = sources;
    this.#surroundings = sources.surroundingsOf(view);
    this.#isCaptured = wholeFunction.some((node) => node.kind === "function" && this.#namesAnythingNear([node]));
  }

  /** Of the node itself, not of those inside it. */
  includes(node: Node): boolean {
    if (placesWrittenBy(node).some((place) => this.#mayEndByWriting(node, place))) return true;
    if (node.kind === "invoke" || node.kind === "filter")
      return this.#isCaptured || this.#namesAnythingNear(node.parts);
    if (node.kind !== "call") return false;
    const takesFunction = node.callee.parameters.some(({ type }) => type.kind === "function");
    return (
      (this.#isCaptured && takesFunction) || (this.#namesAnythingNear(node.parts) && this.#mayReshapeIn(node.callee))
    );
  }

  /** It holds the place, or may be a view into something that does. */
  #isNear(variable: Variable | undefined): boolean {
    const around = variable ? [variable, ...this.#sources.surroundingsOf(variable).holders] : [];
    return around.some((each) => this.#surroundings.holders.has(each));
  }

  #namesAnythingNear(roots: readonly Node[]): boolean {
    return nodesIn(roots).some((node) => node.kind === "variable" && this.#isNear(node.variable));
  }

  #mayEndByWriting(node: Node, place: Expression): boolean {
    if (!this.#isNear(rootOf(place))) return false;
    // A tuple with a new member is a new tuple.
    const whole = place.kind === "member" ? baseOf(place) : place;
    const isHolder = whole.kind === "variable" && this.#surroundings.holders.has(whole.variable);
    return (isHolder && (whole !== place || replaces(node))) || this.#mayReshape(node, place);
  }

  /** Whether the write may move or remove elements of a type among which the view lies. */
  #mayReshape(node: Node, { kind, type }: Expression): boolean {
    const { elementTypes } = this.#surroundings;
    if (node.kind === "call") return true;
    const isConcerned = (part: Type): boolean => isCollection(part) && elementTypes.has(part.element.name);
    const mayGetAnotherKey = kind === "lookup" || (kind === "element" && type.kind === "struct" && type.isLinked);
    const isInTuple = kind === "member" || type.kind === "tuple";
    return contains(type, isConcerned) || ((mayGetAnotherKey || isInTuple) && elementTypes.size > 0);
  }

  #mayReshapeIn(callee: Func): boolean {
    const nodes = [...definitionsFor([callee]).functions].flatMap(nodesOf);
    return nodes.some(
      (node) => node.kind === "invoke" || placesWrittenBy(node).some((place) => this.#mayReshape(node, place)),
    );
  }
}
