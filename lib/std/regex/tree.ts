/** A parsed pattern. The flags are already applied. */

/** Whether a code point belongs. */
export type CharacterSet = (code: number) => boolean;

/** Whether something holds between two characters, at a byte offset. */
export type Assertion = (input: string, offset: number) => boolean;

export interface Repetition {
  readonly kind: "repeat";
  readonly body: Pattern;
  readonly least: number;
  /** Infinity for no bound. */
  readonly most: number;
  readonly isGreedy: boolean;
}

export type Pattern =
  | { readonly kind: "character"; readonly set: CharacterSet }
  | { readonly kind: "assertion"; readonly holds: Assertion }
  | { readonly kind: "group"; readonly index: number; readonly body: Pattern }
  | { readonly kind: "sequence" | "choice"; readonly parts: readonly Pattern[] }
  | Repetition;

/** The pattern is not valid. A program gets "no match" for it, and can ask why. */
export class PatternError extends Error {}
