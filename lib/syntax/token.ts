import type { Span } from "./source.js";

export const KEYWORDS: ReadonlySet<string> = new Set(
  "and as break continue else enum false fn for if in interface is match null or pub return struct true type use while yield".split(
    " ",
  ),
);

/** The part of `{value:spec}` that is known without evaluating anything. */
export interface FormatFlags {
  readonly fill: string;
  readonly align: "" | "<" | "^" | ">";
  readonly plus: boolean;
  /** `#`: a radix prefix on integers, the multi-line form on records. */
  readonly alternate: boolean;
  readonly zero: boolean;
  /** The trailing letters, such as `x` or `j`. */
  readonly style: string;
  /** The whole spec, where a type's own `to_text` may want it. */
  readonly written?: string;
  /** It follows no grammar, so only a `to_text` can make sense of it. The other flags then say nothing. */
  readonly isFreeForm?: boolean;
}

export const NO_FLAGS: FormatFlags = { fill: " ", align: "", plus: false, alternate: false, zero: false, style: "" };

/** One `{...}` in a text literal. Each token list closes with an `end` token. */
export interface Interpolation {
  readonly span: Span;
  readonly value: Token[];
  readonly flags: FormatFlags;
  readonly width?: Token[];
  readonly precision?: Token[];
}

export type TokenValue =
  | { readonly kind: "name" | "keyword" | "symbol" | "end" }
  | { readonly kind: "integer"; readonly value: bigint }
  | { readonly kind: "float" | "single" | "character"; readonly value: number }
  | { readonly kind: "text"; readonly parts: readonly (string | Interpolation)[] };

/** `spelling` is empty for literals, so comparing it never confuses `"if"` with `if`. */
export type Token = Span & TokenValue & { readonly spelling: string };
