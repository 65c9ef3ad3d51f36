/** A header, or a field of a form. */
export interface Pair {
  readonly name: string;
  readonly value: string;
}
