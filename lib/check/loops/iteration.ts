/** What a loop needs to know of its source, whatever kind that is. */
import type { Variable } from "../types/definitions.js";
import type { Node } from "../types/tree.js";

export interface Iteration {
  readonly setup: readonly Node[];
  /** True while there is another element; runs before each pass. */
  readonly test: Node;
  readonly element: Node;
  readonly step: readonly Node[];
  /** True after the last pass, where one more step could overflow. */
  readonly isLast?: Node;
  /** The variables that the bounds have read, once and for all. */
  readonly bounds?: ReadonlySet<Variable>;
  /** In 0.8.4 the loop ends at the first null element, which is then left in the loop variable. */
  readonly endsAtNull?: boolean;
  /** The collection, as the program names it. */
  readonly source?: Node;
  /** `refused` says why there is no such attribute; `count` makes `#index` a plain counter. */
  readonly index?: Node | "count" | { readonly refused: string };
  readonly next?: Node;
  readonly remove?: Node | { readonly refused: string };
}
