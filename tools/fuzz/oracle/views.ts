/**
 * Whether a binding is a view or a copy in 2026. The language settles that from all that *may* happen before the
 * view's last use, so no run can tell. This answers only where any reading of the manual agrees.
 */
import type { Expression, Func, Statement, StatementOf, Variable } from "../tree/tree.js";
import { contains, isCollection, isStorage } from "../tree/types.js";
import {
  baseOf,
  introducedBy,
  isPart,
  isStatement,
  mentions,
  type Node,
  nodesIn,
  nodesOf,
  outerVariables,
  placesWrittenBy,
  rootOf,
} from "../tree/walk.js";
import { Endings, replaces } from "./endings.js";
import { Sources } from "./sources.js";
import { Open } from "./values.js";

function isSamePath(left: Expression, right: Expression): boolean {
  if (left.kind === "variable" && right.kind === "variable") return left.variable === right.variable;
  return (
    left.kind === "field" &&
    right.kind === "field" &&
    left.field === right.field &&
    isSamePath(left.parts[0], right.parts[0])
  );
}

function liesInElementOf(place: Expression, collection: Expression): boolean {
  return isPart(place) && (isSamePath(place.parts[0], collection) || liesInElementOf(place.parts[0], collection));
}

export class Views {
  readonly #func: Func;
  readonly #nodes: readonly Node[];
  readonly #sources: Sources;
  readonly #verdicts = new Map<Expression, boolean>();
  readonly #checked = new Set<Node>();

  constructor(func: Func) {
    this.#func = func;
    this.#nodes = nodesOf(func);
    this.#sources = new Sources(this.#nodes);
  }

  /** For one arm of what `binding` gives to `variable`. */
  isView(variable: Variable, place: Expression, binding: Statement): boolean {
    if (!this.#verdicts.has(place)) this.#verdicts.set(place, this.#decide(variable, place, binding));
    return this.#verdicts.get(place) as boolean;
  }

  /** The variables of a loop or a pattern are views, as long as nothing inside may end their place. */
  requireSteady(node: Node): void {
    if (this.#checked.has(node)) return;
    const inside = [...node.parts.slice(1), ...(isStatement(node) ? node.blocks[0] : [])];
    for (const variable of introducedBy(node))
      if (contains(variable.type, isStorage) && this.#mayEnd(variable, nodesIn(inside)))
        throw new Open("a view whose place may end");
    this.#checked.add(node);
  }

  #decide(variable: Variable, place: Expression, binding: Statement): boolean {
    if (!isPart(place) || !isStorage(place.type) || baseOf(place).kind === "constant") return false;
    const [holder] = place.parts;
    const isHeldCollection = isCollection(place.type) && place.kind !== "element" && holder.kind === "variable";
    if (isHeldCollection && !this.#holdsView(holder.variable)) return false;
    const life = binding.kind === "introduce" ? this.#lifeOf(binding) : undefined;
    if (!this.#mayEnd(variable, life ? nodesIn(life) : this.#nodes)) return true;
    if (life && binding.parts[0] === place && this.#surelyEnds(place, life)) return false;
    throw new Open("a view whose place may end");
  }

  #holdsView(holder: Variable): boolean {
    if (outerVariables(this.#func).includes(holder)) throw new Open("a collection of a captured record");
    if (holder.role === "loop") return true;
    const sources = this.#sources.of(holder);
    if (holder.role !== "pattern" && !sources.some(({ place }) => isPart(place))) return false;
    const [{ place, node }] = sources;
    const isPlainCase = sources.length === 1 && rootOf(place) !== undefined && holder.role !== "parameter";
    if (isPlainCase && node.kind === "is") return true;
    if (isPlainCase && node.kind === "introduce" && this.#lifeOf(node)) return this.isView(holder, place, node);
    throw new Open("a collection of what may be a view");
  }

  /** The statements from a binding to the last use of its variable, if that gets no other value. */
  #lifeOf(binding: StatementOf<"introduce">): Statement[] | undefined {
    const { variable } = binding;
    const isItself = (place: Expression): boolean => place.kind === "variable" && place.variable === variable;
    if (this.#nodes.some((node) => replaces(node) && placesWrittenBy(node).some(isItself))) return undefined;
    const blocks = [this.#func.body, ...this.#nodes.flatMap((node) => (isStatement(node) ? node.blocks : []))];
    const block = blocks.find((each) => each.includes(binding)) ?? [];
    const after = block.slice(block.indexOf(binding) + 1);
    return after.slice(0, after.findLastIndex((each) => mentions([each], variable)) + 1);
  }

  #mayEnd(variable: Variable, nodes: readonly Node[]): boolean {
    const endings = new Endings(variable, this.#sources, this.#nodes);
    return nodes.some((node) => endings.includes(node));
  }

  /** Before the last use, the place's own collection grows or shrinks, or its variable gets a new value. */
  #surelyEnds(place: Expression, life: readonly Statement[]): boolean {
    const root = rootOf(place);
    if (!root || this.#sources.surroundingsOf(root).holders.size > 0) return false;
    return life.slice(0, -1).some((node) => {
      const [target, value] = node.parts;
      if (node.kind === "assign") return target.kind === "variable" && target.variable === root;
      const grows = node.kind === "add" && value.kind === "list" && value.parts.length > 0;
      const shrinks = node.kind === "change" && (node.method === "remove" || node.method === "clear");
      return (grows || shrinks) && liesInElementOf(place, target);
    });
  }
}
