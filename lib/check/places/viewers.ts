/** Who may come to view a variable's storage. What is not known to make a copy counts as passing a view on. */
import { childrenOf, nodesIn } from "../types/children.js";
import type { FunctionDef, Variable } from "../types/definitions.js";
import type { Node } from "../types/tree.js";
import { containsType, holdsStorage, isShared, type Type } from "../types/types.js";

/** A generator keeps views of its arguments, and a closure may hold a generator. No copy parts them from those. */
function holdsFrames(type: Type): boolean {
  return containsType(type, ({ kind }) => kind === "iterator" || kind === "function");
}

/** What a function may do with the storage of its arguments. */
interface Handling {
  readonly returns: boolean;
  readonly keeps: boolean;
}

const handlings = new WeakMap<FunctionDef, Handling>();

function handlingOf(def: FunctionDef): Handling {
  const known = handlings.get(def);
  if (known) return known;
  const { body } = def;
  if (!body) return { returns: false, keeps: false };
  // A recursion that comes back here has to assume the worst.
  handlings.set(def, { returns: true, keeps: true });
  const viewers = new Viewers(body.node, body.parameters);
  const returns = def.isGenerator || viewers.isReturned;
  const handling = { returns, keeps: viewers.isKept };
  handlings.set(def, handling);
  return handling;
}

export class Viewers {
  /** The owners, and the variables that may view them or a part of them. */
  readonly variables: Set<Variable>;
  readonly #body: Node;
  readonly #nodes: readonly Node[];

  constructor(body: Node, owners: readonly Variable[]) {
    this.variables = new Set(owners);
    this.#body = body;
    this.#nodes = nodesIn(body);
    const binds = this.#nodes.filter((node) => node.kind === "bind");
    let count: number;
    do {
      count = this.variables.size;
      for (const { variable, value } of binds) if (this.mayView(value)) this.variables.add(variable);
    } while (this.variables.size > count);
  }

  /** A view may be put where no variable of this function names it. */
  get isKept(): boolean {
    return this.#nodes.some((node) => this.#keepsView(node));
  }

  get isYielded(): boolean {
    return this.#nodes.some((node) => node.kind === "yield" && this.mayView(node.value));
  }

  get isReturned(): boolean {
    const returnsView = (node: Node): boolean => node.kind === "return" && !!node.value && this.mayView(node.value);
    return this.mayView(this.#body) || this.#nodes.some(returnsView);
  }

  mayView(node: Node): boolean {
    if (!holdsStorage(node.type) && !holdsFrames(node.type)) return false;
    switch (node.kind) {
      case "local":
      case "cell":
        return this.variables.has(node.variable);
      case "copy":
      case "fresh":
        return holdsFrames(node.type) && this.mayView(node.value);
      case "block":
        return node.result !== undefined && this.mayView(node.result);
      case "call":
        return this.#hasViewingOperand(node) && handlingOf(node.callee).returns;
      default:
        return this.#hasViewingOperand(node);
    }
  }

  #hasViewingOperand(node: Node): boolean {
    return childrenOf(node).some((child) => this.mayView(child));
  }

  #keepsView(node: Node): boolean {
    switch (node.kind) {
      case "bind": {
        // A record or collection that goes through `&` is copied; a tuple or a generator is not.
        const { role, byReference, type } = node.variable;
        return (role === "captured" || (byReference && !isShared(type))) && this.mayView(node.value);
      }
      case "setField":
      case "setElement":
      case "push":
        return this.mayView(node.value);
      case "record":
        return this.#hasViewingOperand(node);
      case "invoke":
        return node.args.some((argument) => this.mayView(argument));
      case "call":
        return this.#hasViewingOperand(node) && handlingOf(node.callee).keeps;
      default:
        return false;
    }
  }
}
