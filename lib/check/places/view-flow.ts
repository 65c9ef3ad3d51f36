/**
 * Walks one function along its flow, knowing for each variable which places it may name. It finds the views that
 * are used after their place has ended, and what the function does to the places of its callers.
 */
import { type Behaviour, type Declarations, type Use, useOf } from "../../storage/behaviour.js";
import type { Span } from "../../syntax/source.js";
import { storageNameOf } from "../declarations/linked-fields.js";
import { childrenOf } from "../types/children.js";
import { type Body, type FunctionDef, symbolOf, type Variable } from "../types/definitions.js";
import type { LoopLabel, Node, NodeOf } from "../types/tree.js";
import { holdsStorage } from "../types/types.js";
import { ANY_ELEMENT, elementStep, extended, isElementStep, keyOf, liesWithin, type Path } from "./place-paths.js";

export type View = NodeOf<"view">;

/**
 * An event that ends places. `reshape`: the elements of the collections at or below the path move or go.
 * `replace`: the variable gets a new value, which ends every part of the old one.
 */
export interface Disturbance {
  readonly kind: "reshape" | "replace";
  readonly path: Path;
}

/** One place that a variable may name. */
interface Alias {
  readonly path: Path;
  /** The bindings by which it was reached, the latest last. */
  readonly views: readonly View[];
  /** Where the place ended, if it has. */
  readonly endedAt?: Span;
}

/** Undefined where the flow cannot reach. */
type State = Map<Variable, readonly Alias[]> | undefined;

export interface StaleUse {
  readonly variable: Variable;
  readonly endedAt: Span;
  /** The views that this one was taken from. */
  readonly sources: readonly View[];
}

export interface Program {
  readonly declared: Declarations;
  /** The roots of these paths count the function's parameters, then its captures. */
  disturbancesOf(def: FunctionDef): readonly Disturbance[];
  hasBecomeCopy(view: View): boolean;
}

/** Whether the operand's elements may move or go. A change to their content, as by `sort`, leaves every position in place. */
function reshapes({ writes }: Use): boolean {
  return writes !== undefined && writes !== "slot" && writes !== "room" && writes !== "content";
}

function ends({ kind, path }: Disturbance, place: Path): boolean {
  return liesWithin(place, path) && (kind === "replace" || place.steps.slice(path.steps.length).some(isElementStep));
}

function isSame(a: Alias, b: Alias): boolean {
  return a.views.at(-1) === b.views.at(-1) && !a.endedAt === !b.endedAt && keyOf(a.path) === keyOf(b.path);
}

function united(a: readonly Alias[], b: readonly Alias[]): readonly Alias[] {
  const added = a === b ? [] : b.filter((alias) => !a.some((known) => isSame(known, alias)));
  return added.length === 0 ? a : [...a, ...added];
}

/** Adds what `source` knows to `target`. True when that was something new. */
function mergeInto(target: NonNullable<State>, source: State): boolean {
  let hasGrown = false;
  for (const [variable, aliases] of source ?? []) {
    const known = target.get(variable);
    const merged = known ? united(known, aliases) : aliases;
    hasGrown ||= merged !== known;
    target.set(variable, merged);
  }
  return hasGrown;
}

function joined(a: State, b: State): State {
  if (a) mergeInto(a, b);
  return a ?? b;
}

function isWrittenOut({ span }: Node): boolean {
  return ["true", "false"].includes(span.file.text.slice(span.start, span.end));
}

export class ViewFlow {
  readonly staleUses = new Map<View, StaleUse>();
  /** Those that a caller can notice, by their key. */
  readonly disturbances = new Map<string, Disturbance>();
  readonly #program: Program;
  readonly #incoming: readonly Variable[];
  readonly #ownRoots = new Map<Variable, number>();
  readonly #loops = new Map<LoopLabel, { exit: State; next: State }>();
  /** What the closures made so far would do; a function value may be any of them. */
  readonly #pending = new Map<string, Disturbance>();
  #state: State = new Map();

  constructor(program: Program, body: Body) {
    this.#program = program;
    this.#incoming = [...body.parameters, ...body.captures.map(({ inner }) => inner)];
    for (const [root, variable] of this.#incoming.entries())
      this.#state?.set(variable, [{ path: { root, steps: [] }, views: [] }]);
    this.#walk(body.node);
  }

  /** Gives the places that the node's value may name; none for a value of its own. */
  #walk(node: Node): readonly Alias[] {
    if (!this.#state) return [];
    switch (node.kind) {
      case "local":
      case "cell":
        return this.#use(node.variable);
      case "linked":
        this.#use(node.link.variable);
        return this.#walk(node.link.read);
      case "field": {
        const parts = this.#inside(this.#walk(node.target), storageNameOf(node.field));
        return node.field.isPointer ? [] : parts;
      }
      case "item":
        return this.#inside(this.#walk(node.target), `${node.index}`);
      case "element":
        return this.#inside(this.#operands(node)[0], elementStep(node.index));
      case "view":
        return this.#view(node);
      case "primitive":
        return this.#primitive(node);
      case "block":
        for (const statement of node.statements) this.#walk(statement);
        return node.result ? this.#walk(node.result) : [];
      case "if":
        return this.#branch(node);
      default:
        this.#perform(node);
        return [];
    }
  }

  #perform(node: Node): void {
    if (node.kind === "loop") return this.#loop(node);
    const operands = this.#operands(node);
    const [target] = operands;
    switch (node.kind) {
      case "bind":
        return this.#bind(node, target);
      case "push":
      case "overwrite":
        return this.#reshape(target, node.span);
      case "setElement":
        return this.#reshape(this.#inside(target, elementStep(node.index)), node.span);
      case "setField":
        if (node.field.isKey) for (const { path } of target) this.#moveByKey(path, node.span);
        return this.#reshape(this.#inside(target, storageNameOf(node.field)), node.span);
      case "call":
        return this.#call(node, operands);
      case "invoke":
        return this.#invoke(node, operands.slice(1));
      case "closure":
        for (const event of this.#seenFromHere(node.def, operands, node.def.parameters.length))
          this.#pending.set(event.kind + keyOf(event.path), event);
        return;
      case "jump":
        return this.#jump(node);
      case "return":
        this.#state = undefined;
    }
  }

  #operands(node: Node): (readonly Alias[])[] {
    return childrenOf(node).map((child) => this.#walk(child));
  }

  #inside(aliases: readonly Alias[], step: string): Alias[] {
    return aliases.map(({ path, views }) => ({ path: extended(path, step), views }));
  }

  #use(variable: Variable): readonly Alias[] {
    const aliases = this.#state?.get(variable) ?? [];
    for (const { views, endedAt } of variable.role === "hidden" ? [] : aliases) {
      const view = views.at(-1);
      if (view && endedAt && !this.staleUses.has(view))
        this.staleUses.set(view, { variable, endedAt, sources: views.slice(0, -1) });
    }
    return aliases;
  }

  #view(node: View): readonly Alias[] {
    const aliases = this.#walk(node.value);
    if (node.role === "argument") return aliases;
    const { holder } = node;
    // A collection is copied out of a variable that owns its record, and viewed through one that does not.
    const isHolderOwner =
      holder !== undefined &&
      holder.role !== "loop" &&
      !this.#state?.get(holder)?.some(({ views }) => views.length > 0);
    node.choice.copies = isHolderOwner || this.#program.hasBecomeCopy(node);
    if (node.choice.copies) return [];
    return aliases.map(({ path, views }) => ({ path, views: [...views.filter((earlier) => earlier !== node), node] }));
  }

  #bind({ variable, value, span }: NodeOf<"bind">, aliases: readonly Alias[]): void {
    const isLink = value.kind === "view" && value.role === "link";
    // A loop's cursor stands for its collection. An iterator of the program's own is no view of the place that it was read from.
    const isCursor = variable.type.kind === "iterator" && variable.role === "hidden";
    if (!holdsStorage(variable.type) && !isCursor && !isLink) return;
    if (variable.role === "hidden") return void this.#state?.set(variable, aliases);
    for (const { path, views } of this.#state?.get(variable) ?? [])
      if (views.length === 0 && path.steps.length === 0) this.#disturb({ kind: "replace", path }, span, variable);
    const own: Alias = { path: { root: this.#ownRoot(variable), steps: [] }, views: [] };
    // A loop variable that keeps its view is bound without one, and so is never found stale.
    const followed =
      value.kind === "element" || value.kind === "local" ? aliases.map(({ path }) => ({ path, views: [] })) : aliases;
    this.#state?.set(variable, followed.length > 0 ? followed.map(({ path, views }) => ({ path, views })) : [own]);
  }

  #ownRoot(variable: Variable): number {
    if (variable.byReference && this.#incoming.includes(variable)) return this.#incoming.indexOf(variable);
    if (!this.#ownRoots.has(variable)) this.#ownRoots.set(variable, this.#incoming.length + this.#ownRoots.size);
    return this.#ownRoots.get(variable) as number;
  }

  #primitive(node: NodeOf<"primitive">): readonly Alias[] {
    const behaviour = this.#program.declared.ofOp(node.op);
    const operands = this.#operands(node);
    this.#change(behaviour, operands, node.span);
    const [first = [], second = []] = operands;
    return behaviour.result.from.flatMap((source) => {
      if (source === "part") return this.#inside(first, ANY_ELEMENT);
      if (source === "first") return first;
      return source === "second" ? second : [];
    });
  }

  #change(behaviour: Behaviour, operands: readonly (readonly Alias[])[], span: Span): void {
    for (const [index, aliases] of operands.entries())
      if (reshapes(useOf(behaviour, index))) this.#reshape(aliases, span);
  }

  #reshape(containers: readonly Alias[], span: Span): void {
    for (const { path } of containers) this.#disturb({ kind: "reshape", path }, span);
  }

  #moveByKey({ root, steps }: Path, span: Span): void {
    if (isElementStep(steps.at(-1) ?? ""))
      this.#disturb({ kind: "reshape", path: { root, steps: steps.slice(0, -1) } }, span);
  }

  /** `assigned` is the variable that gets a new value, if that is the event. */
  #disturb(event: Disturbance, span: Span, assigned?: Variable): void {
    const incoming = this.#incoming[event.path.root];
    const isLocal =
      event.kind === "replace" &&
      (!(incoming?.byReference || incoming?.role === "captured") || (assigned ?? incoming) !== incoming);
    if (incoming && !isLocal) this.disturbances.set(event.kind + keyOf(event.path), event);
    const isEnded = ({ path, views, endedAt }: Alias): boolean => views.length > 0 && !endedAt && ends(event, path);
    for (const [variable, aliases] of this.#state ?? [])
      if (aliases.some(isEnded))
        this.#state?.set(
          variable,
          aliases.map((alias) => (isEnded(alias) ? { ...alias, endedAt: span } : alias)),
        );
  }

  /** What `def` does to the values that it is given, the first of which is its root number `firstRoot`. */
  #seenFromHere(def: FunctionDef, given: readonly (readonly Alias[])[], firstRoot = 0): Disturbance[] {
    if (given.every((aliases) => aliases.length === 0)) return [];
    return this.#program.disturbancesOf(def).flatMap(({ kind, path }) =>
      (given[path.root - firstRoot] ?? []).map(
        (alias): Disturbance => ({
          kind: alias.path.steps.length > 0 ? "reshape" : kind,
          path: extended(alias.path, ...path.steps),
        }),
      ),
    );
  }

  #call({ callee, args, span }: NodeOf<"call">, given: readonly (readonly Alias[])[]): void {
    if (args.some(({ type }) => type.kind === "function")) this.#runClosures(span);
    if (callee.body) for (const event of this.#seenFromHere(callee, given)) this.#disturb(event, span);
    else this.#change(this.#program.declared.ofNative(symbolOf(callee)), given, span);
  }

  #invoke({ callee, span }: NodeOf<"invoke">, given: readonly (readonly Alias[])[]): void {
    this.#runClosures(span);
    const defs = callee.kind === "local" ? callee.variable.closures : undefined;
    for (const def of defs ?? []) for (const event of this.#seenFromHere(def, given)) this.#disturb(event, span);
  }

  #runClosures(span: Span): void {
    for (const event of this.#pending.values()) this.#disturb(event, span);
  }

  /** The states in which a condition passes and fails. A pattern binds its names only on the way to the first. */
  #test(node: Node): [State, State] {
    if (node.kind === "block" && node.result) {
      for (const statement of node.statements) this.#walk(statement);
      return this.#test(node.result);
    }
    if (node.kind === "if") {
      const [yes, no] = this.#test(node.condition).map((state, arm) => {
        this.#state = state;
        return this.#test(arm === 0 ? node.yes : node.no);
      });
      return [joined(yes[0], no[0]), joined(yes[1], no[1])];
    }
    this.#walk(node);
    const state = this.#state;
    // A `true` or `false` of the program's own counts as going either way.
    if (node.kind === "constant" && !isWrittenOut(node)) return node.value ? [state, undefined] : [undefined, state];
    return [state, state && new Map(state)];
  }

  #branch(node: NodeOf<"if">): readonly Alias[] {
    const [passed, failed] = this.#test(node.condition);
    this.#state = passed;
    const yes = this.#walk(node.yes);
    const afterYes = this.#state;
    this.#state = failed;
    const no = this.#walk(node.no);
    this.#state = joined(afterYes, this.#state);
    return united(yes, no);
  }

  #jump({ label, continues }: NodeOf<"jump">): void {
    const loop = this.#loops.get(label);
    if (loop && continues) loop.next = joined(loop.next, this.#state);
    else if (loop) loop.exit = joined(loop.exit, this.#state);
    this.#state = undefined;
  }

  /** What one pass leaves behind, the next one meets: so the body is walked until that adds nothing. */
  #loop({ label, body, step }: NodeOf<"loop">): void {
    const head = this.#state as NonNullable<State>;
    const loop: { exit: State; next: State } = { exit: undefined, next: undefined };
    this.#loops.set(label, loop);
    do {
      this.#state = new Map(head);
      loop.next = undefined;
      this.#walk(body);
      this.#state = joined(this.#state, loop.next);
      this.#walk(step);
    } while (mergeInto(head, this.#state));
    this.#state = loop.exit;
  }
}
