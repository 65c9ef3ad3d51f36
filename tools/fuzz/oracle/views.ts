/**
 * Whether a binding is a view or a copy in 2026. The language settles that from all that *may* happen before the
 * view's last use, so no run can tell. This answers only where any reading of the manual agrees.
 */
import type { Expression, Func, Statement, StatementOf, Variable } from "../tree/tree.js";
import { contains, isCollection, isStorage, type Type } from "../tree/types.js";
import {
  armsOf,
  baseOf,
  definitionsFor,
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
import { Open } from "./values.js";

/** Where a view may lie: in these variables, and in collections of the element types with these names. */
interface Surroundings {
  readonly holders: Set<Variable>;
  readonly elementTypes: Set<string>;
}

/** A place that a variable gets, and the statement that gives it. A loop gives the `elements` of its place. */
interface Source {
  readonly place: Expression;
  readonly node: Node;
  readonly givesElements: boolean;
}

function sourcesIn(node: Node): [Variable, Source][] {
  const isAssigned = node.kind === "assign" && node.parts[0].kind === "variable";
  if (node.kind === "function" || node.kind === "unpack" || (!isAssigned && introducedBy(node).length === 0)) return [];
  const variables = isAssigned ? [rootOf(node.parts[0]) as Variable] : introducedBy(node);
  const givesElements = node.kind === "for" || node.kind === "par" || node.kind === "comprehension";
  const places = armsOf(node.parts[isAssigned ? 1 : 0]);
  return variables.flatMap((variable) =>
    places.map((place): [Variable, Source] => [variable, { place, node, givesElements }]),
  );
}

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

/** Whether the node itself may move or remove elements of one of these types. */
function mayReshape(node: Node, place: Expression, elementTypes: ReadonlySet<string>): boolean {
  if (node.kind === "call") return false;
  const isConcerned = (type: Type): boolean => isCollection(type) && elementTypes.has(type.element.name);
  // Overwriting a record may change its key, and a tuple is replaced whole.
  const isRefiled = place.kind === "lookup" || place.kind === "member" || place.type.kind === "tuple";
  const isLinked = place.kind === "element" && place.type.kind === "struct" && place.type.isLinked;
  return contains(place.type, isConcerned) || ((isRefiled || isLinked) && elementTypes.size > 0);
}

export class Views {
  readonly #func: Func;
  readonly #nodes: readonly Node[];
  readonly #sources = new Map<Variable, Source[]>();
  readonly #verdicts = new Map<Expression, boolean>();
  readonly #checked = new Set<Node>();

  constructor(func: Func) {
    this.#func = func;
    this.#nodes = nodesOf(func);
    for (const [variable, source] of this.#nodes.flatMap(sourcesIn))
      this.#sources.set(variable, [...(this.#sources.get(variable) ?? []), source]);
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
    const sources = this.#sources.get(holder) ?? [];
    if (holder.role !== "pattern" && !sources.some(({ place }) => isPart(place))) return false;
    const [{ place, node }] = sources;
    const isPlainCase = sources.length === 1 && rootOf(place) !== undefined && holder.role !== "parameter";
    if (isPlainCase && node.kind === "is") return true;
    if (isPlainCase && node.kind === "introduce" && this.#lifeOf(node)) return this.isView(holder, place, node);
    throw new Open("a collection of what may be a view");
  }

  /** The statements from a binding to the last use of its variable, if it has no other value and stays in its block. */
  #lifeOf(binding: StatementOf<"introduce">): Statement[] | undefined {
    const { variable } = binding;
    const isOwn = (node: Node): boolean =>
      introducedBy(node).includes(variable) ||
      placesWrittenBy(node).some(
        (place) =>
          place.kind === "variable" && place.variable === variable && node.kind !== "add" && node.kind !== "change",
      );
    if (this.#nodes.some((node) => node !== binding && isOwn(node))) return undefined;
    const blocks = [this.#func.body, ...this.#nodes.flatMap((node) => (isStatement(node) ? node.blocks : []))];
    const block = blocks.find((each) => each.includes(binding)) ?? [];
    const after = block.slice(block.indexOf(binding) + 1);
    return after.slice(0, after.findLastIndex((each) => mentions([each], variable)) + 1);
  }

  #surroundingsOf(variable: Variable): Surroundings {
    const [holders, elementTypes] = [new Set<Variable>(), new Set<string>()];
    const pending = new Set([variable]);
    for (const each of pending) {
      for (const { place, givesElements } of this.#sources.get(each) ?? []) {
        if (place.kind === "variable" && each.role === "local") continue;
        if (givesElements && isCollection(place.type)) elementTypes.add(place.type.element.name);
        for (let step = place; isPart(step); step = step.parts[0])
          if (step.kind === "element" || step.kind === "lookup") elementTypes.add(step.type.name);
        const root = rootOf(place);
        if (root) holders.add(root);
        if (root) pending.add(root);
      }
    }
    return { holders, elementTypes };
  }

  #mayEnd(variable: Variable, nodes: readonly Node[]): boolean {
    const { holders, elementTypes } = this.#surroundingsOf(variable);
    const isNear = (other: Variable | undefined): boolean =>
      other !== undefined &&
      (holders.has(other) || [...this.#surroundingsOf(other).holders].some((holder) => holders.has(holder)));
    const namesNear = (roots: readonly Node[]): boolean =>
      nodesIn(roots).some((node) => node.kind === "variable" && isNear(node.variable));
    const replacesHolder = (node: Node, place: Expression): boolean => {
      const whole = place.kind === "member" ? baseOf(place) : place;
      const givesValue = place.kind === "member" || (node.kind !== "add" && node.kind !== "change");
      return givesValue && whole.kind === "variable" && holders.has(whole.variable);
    };
    const mayEndItself = (node: Node): boolean =>
      placesWrittenBy(node).some((place) => {
        const isHandedOver = node.kind === "call" && isNear(rootOf(place));
        return (
          isHandedOver ||
          replacesHolder(node, place) ||
          (isNear(rootOf(place)) && mayReshape(node, place, elementTypes))
        );
      });
    const calleeMayReshape = (callee: Func): boolean =>
      [...definitionsFor([callee]).functions]
        .flatMap(nodesOf)
        .some(
          (node) =>
            node.kind === "invoke" ||
            placesWrittenBy(node).some((place) => node.kind === "call" || mayReshape(node, place, elementTypes)),
        );
    const isCaptured = this.#nodes.some((node) => node.kind === "function" && namesNear([node]));
    return nodes.some((node) => {
      if (node.kind === "invoke" || node.kind === "filter") return isCaptured || namesNear(node.parts);
      if (node.kind !== "call") return mayEndItself(node);
      const takesFunction = node.callee.parameters.some(({ type }) => type.kind === "function");
      return (
        mayEndItself(node) || (isCaptured && takesFunction) || (namesNear(node.parts) && calleeMayReshape(node.callee))
      );
    });
  }

  /** Before the last use, the place's own collection grows or shrinks, or its variable gets a new value. */
  #surelyEnds(place: Expression, life: readonly Statement[]): boolean {
    const root = rootOf(place);
    if (!root || this.#surroundingsOf(root).holders.size > 0) return false;
    return life.slice(0, -1).some((node) => {
      const [target, value] = node.parts;
      if (node.kind === "assign") return target.kind === "variable" && target.variable === root;
      const grows = node.kind === "add" && value.kind === "list" && value.parts.length > 0;
      const shrinks = node.kind === "change" && (node.method === "remove" || node.method === "clear");
      return (grows || shrinks) && liesInElementOf(place, target);
    });
  }
}
