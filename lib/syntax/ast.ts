import type { SourceFile, Span } from "./source.js";
import type { FormatFlags } from "./token.js";

export interface Name {
  readonly text: string;
  readonly span: Span;
}

/** `name` or `module::name`. */
export interface Path extends Name {
  readonly module?: Name;
}

export interface KeyName {
  readonly name: Name;
  readonly descending: boolean;
}

export interface TypeModifiers {
  readonly limit?: readonly [Expr, Expr];
  readonly size?: number;
  readonly notNull?: boolean;
}

export type TypeExpr = { readonly span: Span; readonly isNullable?: boolean } & (
  | ({
      readonly kind: "named";
      readonly path: Path;
      readonly argument?: TypeExpr;
      readonly keys?: readonly KeyName[];
    } & TypeModifiers)
  | { readonly kind: "tuple"; readonly items: readonly TypeExpr[] }
  | { readonly kind: "function"; readonly parameters: readonly TypeExpr[]; readonly result?: TypeExpr }
);

export interface Parameter {
  readonly name: Name;
  /** Absent only in `|x| { }` lambdas. */
  readonly type?: TypeExpr;
  readonly byReference: boolean;
  readonly isConst: boolean;
  readonly fallback?: Expr;
}

export interface Argument {
  readonly name?: Name;
  readonly value: Expr;
}

export interface FieldValue {
  readonly name: Name;
  readonly value: Expr;
}

export interface FormatPart {
  readonly span: Span;
  readonly value: Expr;
  readonly flags: FormatFlags;
  readonly width?: Expr;
  readonly precision?: Expr;
}

export interface ParClause {
  readonly result: Name;
  readonly call: Expr;
  readonly threads: Expr;
}

export interface MatchArm {
  readonly pattern: Pattern;
  readonly guard?: Expr;
  readonly body: Expr;
}

interface ExprKinds {
  integer: { value: bigint };
  float: { value: number };
  single: { value: number };
  character: { value: number };
  boolean: { value: boolean };
  null: object;
  text: { parts: readonly (string | FormatPart)[] };
  /** Also `$`, the record in a field's default or constraint. */
  name: { path: Path };
  /** A type where a value may stand: `vector<T>.parse(..)`, `sizeof(vector<T>)`. */
  type: { type: TypeExpr };
  tuple: { items: readonly Expr[] };
  vector: { items: readonly Expr[] };
  repeat: { item: Expr; count: Expr };
  comprehension: { loop: ExprOf<"for"> };
  record: { path?: Path; owner?: Path; fields: readonly FieldValue[]; base?: Expr };
  lambda: { parameters: readonly Parameter[]; result?: TypeExpr; body: Block; isShort: boolean };
  unary: { operator: string; operand: Expr };
  /** `&place` */
  link: { place: Expr };
  /** `value?` */
  orDefault: { value: Expr };
  /** `value!` */
  required: { value: Expr };
  binary: { operator: string; operatorSpan: Span; left: Expr; right: Expr };
  cast: { value: Expr; type: TypeExpr };
  is: { value: Expr; variant: Path; bindings: readonly Name[] };
  /** Bounds are lists because keyed collections take several keys: `c[1, "a"..2, "b"]`. */
  range: { from: readonly Expr[]; to: readonly Expr[]; inclusive: boolean };
  field: { target: Expr; name: Name };
  index: { target: Expr; keys: readonly Expr[] };
  attribute: { target: Expr; name: Name; argument?: Expr };
  call: { callee: Expr; args: readonly Argument[] };
  /** `isConst`: `const` stands before the name. `isReadOnly`: it stands before the type. */
  assign: { operator: string; target: Expr; value: Expr; declared?: TypeExpr; isConst: boolean; isReadOnly?: boolean };
  /** `hasValue`: the last statement has no `;`. `yields`: it holds a `yield` outside any lambda. */
  block: { statements: readonly Expr[]; hasValue: boolean; yields: boolean };
  if: { condition: Expr; yes: Block; no?: Expr };
  match: { subject: Expr; arms: readonly MatchArm[] };
  while: { condition: Expr; body: Block };
  for: { variable: Name; source: Expr; filter?: Expr; par?: ParClause; body: Block };
  parallel: { body: Block };
  break: { value?: Expr };
  continue: object;
  return: { value?: Expr };
  yield: { value: Expr; delegates: boolean };
  /** Stands for code that did not parse; later stages stay quiet about it. */
  invalid: object;
}

export type ExprOf<K extends keyof ExprKinds> = { readonly kind: K; readonly span: Span } & Readonly<ExprKinds[K]>;
export type Expr = { [K in keyof ExprKinds]: ExprOf<K> }[keyof ExprKinds];
export type Block = ExprOf<"block">;

export interface FieldPattern {
  readonly name: Name;
  readonly pattern?: Pattern;
}

export type Pattern = { readonly span: Span } & (
  | { readonly kind: "wildcard" }
  | { readonly kind: "literal"; readonly value: Expr }
  | { readonly kind: "range"; readonly from: Expr; readonly to: Expr; readonly inclusive: boolean }
  | { readonly kind: "binding"; readonly name: Name; readonly pattern?: Pattern }
  | { readonly kind: "named"; readonly path: Path; readonly fields: readonly FieldPattern[] }
  | { readonly kind: "or"; readonly options: readonly Pattern[] }
  | { readonly kind: "tuple"; readonly items: readonly Pattern[] }
  /** `tail` is present exactly when the pattern has `..`. */
  | { readonly kind: "slice"; readonly head: readonly Pattern[]; readonly tail?: readonly Pattern[] }
);

export interface FieldDeclaration {
  readonly name: Name;
  readonly type?: TypeExpr;
  readonly fallback?: Expr;
  /** `const` stands before the name; before the type. */
  readonly isConst?: boolean;
  readonly isReadOnly?: boolean;
  readonly computed?: Expr;
  readonly constraint?: { readonly test: Expr; readonly message?: Expr };
}

export interface Signature {
  readonly name: Name;
  readonly parameters: readonly Parameter[];
  readonly result?: TypeExpr;
}

interface Declared {
  readonly name: Name;
  readonly span: Span;
  readonly isPublic: boolean;
}

export interface FunctionDeclaration extends Declared, Signature {
  readonly kind: "function";
  readonly generic?: { readonly name: Name; readonly bounds: readonly Path[] };
  readonly body?: Block;
  /** Written with `operator` in place of `fn`. */
  readonly isOperator: boolean;
  /** `#native "symbol"` and its like, by name. */
  readonly annotations: ReadonlyMap<string, string>;
  /** Part of the body did not parse, so what it seems to lack proves nothing. */
  readonly isDamaged: boolean;
}

export interface StructDeclaration extends Declared {
  readonly kind: "struct";
  /** `value struct` */
  readonly isValue: boolean;
  readonly fields: readonly FieldDeclaration[];
}

export interface EnumDeclaration extends Declared {
  readonly kind: "enum";
  readonly variants: readonly { readonly name: Name; readonly fields?: readonly FieldDeclaration[] }[];
}

export interface AliasDeclaration extends Declared {
  readonly kind: "alias";
  readonly type: TypeExpr;
}

export interface InterfaceDeclaration extends Declared {
  readonly kind: "interface";
  readonly members: readonly (Signature & { readonly isOperator: boolean })[];
}

export interface ConstantDeclaration extends Declared {
  readonly kind: "constant";
  readonly type?: TypeExpr;
  readonly value: Expr;
}

export type Declaration =
  | FunctionDeclaration
  | StructDeclaration
  | EnumDeclaration
  | AliasDeclaration
  | InterfaceDeclaration
  | ConstantDeclaration;

export interface SyntaxTree {
  readonly file: SourceFile;
  readonly declarations: readonly Declaration[];
}
