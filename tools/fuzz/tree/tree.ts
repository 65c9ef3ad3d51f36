/**
 * A generated program. The printer turns it into Loft and the oracle runs it as it is. Every node keeps its
 * expressions in `parts`, and its statements in `blocks`, so that one walk serves all kinds and edits are in place.
 */
import type { Edition, EnumType, Field, RecordType, Type, Variant } from "./types.js";

export interface Variable {
  readonly name: string;
  readonly type: Type;
  /** A `pattern` variable names a field of a variant. */
  readonly role: "local" | "parameter" | "loop" | "pattern";
  /** Of a parameter. */
  readonly mode?: "reference" | "const";
  readonly fallback?: Expression;
}

export interface Func {
  readonly name: string;
  readonly parameters: readonly Variable[];
  readonly result: Type | undefined;
  readonly form: "free" | "method" | "lambda";
  readonly isGenerator: boolean;
  /** With a result, and unless it is a generator, it ends in a `result` statement. */
  readonly body: Statement[];
}

/** A collection that a function makes, once. */
export interface Constant {
  readonly name: string;
  readonly maker: Func;
}

export type Operator = "+" | "-" | "*" | "/" | "%" | "&" | "<" | ">" | "==" | "!=" | "&&" | "||";

/** The comment on each kind lists its `parts`. */
interface ExpressionKinds {
  /** A plain enum is the name of its variant. */
  literal: { readonly value: bigint | number | boolean | string | null };
  variable: { readonly variable: Variable };
  constant: { readonly constant: Constant };
  /** The record. */
  field: { readonly field: Field };
  /** The vector and the index. */
  element: object;
  /** The tuple. */
  member: { readonly position: number };
  /** The keyed collection and the keys. */
  lookup: object;
  /** A value for each of `fields`. */
  record: { readonly variant: Variant; readonly fields: readonly Field[] };
  /** The elements of a vector or keyed collection. */
  list: object;
  /** The members. */
  tuple: object;
  /** The value and how often it stands. */
  repeat: object;
  /** The source, the test and the value. */
  comprehension: { readonly variable: Variable };
  /** The vector and the function that tests. */
  filter: object;
  /** The end of `0..end`, which is only ever the source of a loop. */
  range: object;
  /** Both operands. */
  binary: { readonly operator: Operator };
  /** Both operands of `??`. */
  fallback: object;
  /** The test and both arms. */
  choice: object;
  /** A value that nothing uses, and the result. */
  after: object;
  /** These have one operand. `byte` is `as u8` of its low seven bits, and `width` is `sizeof`. */
  not: object;
  length: object;
  next: object;
  isLocked: object;
  digits: object;
  byte: object;
  width: object;
  /** The arguments; parameters beyond them take their defaults. */
  call: { readonly callee: Func };
  /** The function value and the arguments. */
  invoke: object;
  /** A lambda, or the name of a free function. */
  function: { readonly func: Func };
}

export type ExpressionOf<K extends keyof ExpressionKinds> = {
  readonly kind: K;
  readonly type: Type;
  readonly parts: Expression[];
} & ExpressionKinds[K];
export type Expression = { [K in keyof ExpressionKinds]: ExpressionOf<K> }[keyof ExpressionKinds];

export type Method = "remove" | "insert" | "clear" | "reverse" | "sort";

interface StatementKinds {
  /** The value of a new variable. */
  introduce: { readonly variable: Variable; readonly showsType: boolean };
  /** The tuple whose members become new variables. */
  unpack: { readonly variables: readonly Variable[] };
  /** The place and the value. */
  assign: object;
  /** The same for `+=`. */
  add: object;
  /** The tuple, and a place for each member. */
  distribute: object;
  /** The collection and the arguments. */
  change: { readonly method: Method };
  /** The record. */
  lock: { readonly isOn: boolean };
  /** These have one value. */
  show: object;
  discard: object;
  result: object;
  return: object;
  yield: object;
  yieldFrom: object;
  /** The call of a function without a result. */
  perform: object;
  /** The test; two blocks. */
  if: object;
  /** The enum; one block. */
  is: { readonly variant: Variant; readonly bindings: ReadonlyMap<Field, Variable> };
  /** The source; one block. */
  for: { readonly variable: Variable };
  /** The source and the call of the worker; one block. */
  par: { readonly variable: Variable; readonly result: Variable; readonly threads: number };
  break: object;
  continue: object;
  /** Lets time pass, so that other threads get to take part. */
  pause: { readonly microseconds: number };
}

export type StatementOf<K extends keyof StatementKinds> = {
  readonly kind: K;
  readonly parts: Expression[];
  readonly blocks: Statement[][];
} & StatementKinds[K];
export type Statement = { [K in keyof StatementKinds]: StatementOf<K> }[keyof StatementKinds];

/** `main` calls the function with 0, 1, 2... Scenes share nothing but types. */
export interface Scene {
  readonly func: Func;
  turns: number;
  /** It may do what gives no certain result, so it must only not crash, and give the same in every tier. */
  isLoose: boolean;
}

export interface Program {
  readonly edition: Edition;
  readonly types: readonly (RecordType | EnumType)[];
  readonly scenes: Scene[];
  /** Its `par` loops are meant for real threads. */
  readonly isThreaded: boolean;
}

type Details<Kinds, K extends keyof Kinds> = object extends Kinds[K] ? [] : [Kinds[K]];

export function expression<K extends keyof ExpressionKinds>(
  kind: K,
  type: Type,
  parts: Expression[],
  ...[details]: Details<ExpressionKinds, K>
): Expression {
  return { kind, type, parts, ...details } as Expression;
}

export function statement<K extends keyof StatementKinds>(
  kind: K,
  parts: Expression[],
  blocks: Statement[][],
  ...[details]: Details<StatementKinds, K>
): StatementOf<K> {
  return { kind, parts, blocks, ...details } as StatementOf<K>;
}

export function literal(type: Type, value: ExpressionOf<"literal">["value"]): Expression {
  return expression("literal", type, [], { value });
}

export function read(variable: Variable): Expression {
  return expression("variable", variable.type, [], { variable });
}
