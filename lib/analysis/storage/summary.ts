/** What a function does to storage, in terms that its callers can translate into their own. */
import type { Func } from "../../ir/ir.js";
import { isReference, type Slot } from "../../ir/shape.js";
import { Mark } from "./regions.js";

/** A region that a caller can name. */
export type Root = {
  /** `Mark`s. */
  marks: number;
  /** The roots that the function may make it hold. */
  readonly gains: Set<Root>;
} & (
  | {
      /** `result` is the new storage that is returned, and `made` any other new storage that outlives the call. */
      readonly kind: "constants" | "result" | "made";
    }
  | {
      /** What the argument owns, or all that it leads to. */
      readonly kind: "argument" | "behind";
      readonly parameter: number;
      /** An environment has a root `behind` each of its variables. */
      readonly slot?: Slot;
    }
);

const blank = (): Pick<Root, "marks" | "gains"> => ({ marks: 0, gains: new Set() });

const isOfParameter = (root: Root, parameter: number): boolean => "parameter" in root && root.parameter === parameter;

export class Summary {
  readonly constants: Root = { kind: "constants", ...blank() };
  readonly result: Root = { kind: "result", ...blank() };
  readonly made: Root = { kind: "made", ...blank() };
  readonly roots: Root[] = [this.constants, this.result, this.made];
  readonly returns = new Set<Root>();
  /** It may write through a variable that it declares `const`. */
  writesConstVariables = false;
  /** The position of the parameter that is the environment, or -1. */
  readonly environment: number;

  constructor({ params, takesEnvironment }: Func) {
    this.environment = takesEnvironment ? params.length - 1 : -1;
    params.forEach(({ type }, parameter) => {
      if (!isReference(type)) return;
      this.roots.push({ kind: "argument", parameter, ...blank() });
      const slots = parameter === this.environment ? type.slots.filter(({ shape }) => isReference(shape)) : [undefined];
      for (const slot of slots) this.roots.push({ kind: "behind", parameter, slot, ...blank() });
    });
  }

  /** Whether it may change a record or collection that this parameter leads to. */
  mayWrite(parameter: number): boolean {
    return this.#hasMark(parameter, Mark.written);
  }

  /** Whether something may still lead to what this parameter does once the call is over, other than by being the result. */
  mayKeep(parameter: number): boolean {
    const isGained = ({ gains }: Root): boolean => [...gains].some((root) => isOfParameter(root, parameter));
    return this.#hasMark(parameter, Mark.watched | Mark.writtenLater) || this.roots.some(isGained);
  }

  mayReturn(parameter: number): boolean {
    return [...this.returns].some((root) => isOfParameter(root, parameter));
  }

  /** It may change storage that existed before the call. What a function value does within its environment is left out. */
  get writesOlderStorage(): boolean {
    return this.roots.some(
      (root) => root !== this.result && root !== this.made && root.marks & (Mark.written | Mark.assigned),
    );
  }

  get writesConstants(): boolean {
    return (this.constants.marks & Mark.written) !== 0;
  }

  /** As a function value it may change a record or collection that it has captured. */
  get writesCaptures(): boolean {
    return this.mayWrite(this.environment);
  }

  /** As a function value it may change what its environment leads to, so the order of its calls matters. */
  get isStateful(): boolean {
    return this.#hasMark(this.environment, Mark.written | Mark.assigned);
  }

  /** Its result is new, and nothing else leads to it or has locked it. */
  get givesSoleResult(): boolean {
    const { result, returns, roots } = this;
    const isNew = [...returns].every((root) => root === result);
    return isNew && !(result.marks & Mark.watched) && roots.every(({ gains }) => !gains.has(result));
  }

  /** Whether there is anything in it for a caller to translate. */
  get concernsCallers(): boolean {
    return this.returns.size > 0 || this.roots.some(({ marks, gains }) => marks & ~Mark.frame || gains.size > 0);
  }

  isOfEnvironment(root: Root): boolean {
    return isOfParameter(root, this.environment);
  }

  #hasMark(parameter: number, marks: number): boolean {
    return this.roots.some((root) => isOfParameter(root, parameter) && root.marks & marks);
  }
}
