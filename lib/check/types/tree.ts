/**
 * The checked program. Patterns, `for` loops, defaults and format strings are already spelled out,
 * and every copy is explicit, so the rules of the language live in the checker alone.
 */
import type { Span } from "../../syntax/source.js";
import type { FieldDef, FunctionDef, Link, StructDef, Variable } from "./definitions.js";
import { BOOLEAN, ERROR, holdsStorage, INTEGER, isKeyed, NEVER, TEXT, type Type, VOID } from "./types.js";

/** `null` is the null of whatever type the node has. */
export type Literal = bigint | number | boolean | string | null;

/** Identifies a loop to the jumps inside it. */
export interface LoopLabel {
  isLeft: boolean;
}

/** How a 0.8.4 program wrote `name = value`. From this and the function's flow, ownership.ts settles what it does. */
export interface Written {
  /** `view`: a field, an element, a choice of places, null, or a method's result. */
  readonly form: "literal" | "name" | "view" | "other";
  readonly span: Span;
  /** It stands inside an expression, whose other operands are waiting. */
  readonly isInOperand: boolean;
}

interface NodeKinds {
  constant: { value: Literal };
  local: { variable: Variable };
  /** The cell of a variable that is passed to a `&` parameter. */
  cell: { variable: Variable };
  bind: { variable: Variable; value: Node; written?: Written };
  /** A row of the op table. */
  primitive: { op: string; args: readonly Node[]; data?: unknown };
  /** Fields in evaluation order; those left out are zero. */
  record: { def: StructDef; values: readonly (readonly [FieldDef, Node])[] };
  field: { target: Node; field: FieldDef };
  setField: { target: Node; field: FieldDef; value: Node };
  tuple: { items: readonly Node[] };
  item: { target: Node; index: number };
  element: { target: Node; index: Node };
  /** `isFirst`: the element has never held a value. */
  setElement: { target: Node; index: Node; value: Node; isFirst?: boolean };
  push: { target: Node; value: Node };
  /** Moves an owned value into existing storage, where views of that storage see it. */
  overwrite: { target: Node; value: Node };
  /** The value in storage of its own. Only `keepsNull` lets a null record through. */
  copy: { value: Node; keepsNull: boolean };
  /**
   * The value itself, or a copy if `choice` comes to say so once every function has been checked.
   * `holder` is the variable of `variable.collection`.
   */
  view: { value: Node; role: "binding" | "loop" | "link" | "argument"; holder?: Variable; choice: { copies: boolean } };
  /** The place that a link names now. */
  linked: { link: Link };
  /** Promises that nothing else can reach the value, so it needs no copy. */
  fresh: { value: Node };
  call: { callee: FunctionDef; args: readonly Node[] };
  invoke: { callee: Node; args: readonly Node[] };
  closure: { def: FunctionDef; captures: readonly Node[] };
  captured: { closure: Node; def: FunctionDef; index: number };
  /** A constant collection: made once, then read-only. */
  global: { def: FunctionDef };
  /** Yields the vector of results that `chunk(input, results, from, to, ...extras)` fills. */
  par: { chunk: FunctionDef; input: Node; threads: Node; extras: readonly Node[]; mayWrite: boolean };
  /** `relays`: its one statement holds a value, which the result passes on, converted or with a fallback. */
  block: { statements: readonly Node[]; result?: Node; relays?: boolean };
  /** `spells`: the operator that it stands for. */
  if: { condition: Node; yes: Node; no: Node; spells?: "&&" | "||" | "??" };
  /** Repeats `body` and `step`; `continue` goes to `step`. */
  loop: { label: LoopLabel; body: Node; step: Node };
  jump: { label: LoopLabel; continues: boolean };
  return: { value?: Node };
  yield: { value: Node };
  /** Has an error, or belongs to a generic body that is only being checked. */
  invalid: object;
}

export type NodeOf<K extends keyof NodeKinds> = {
  readonly kind: K;
  readonly type: Type;
  readonly span: Span;
} & Readonly<NodeKinds[K]>;
export type Node = { [K in keyof NodeKinds]: NodeOf<K> }[keyof NodeKinds];

export function constant(value: Literal, type: Type, span: Span): Node {
  return { kind: "constant", value, type, span };
}

export function integer(value: number | bigint, span: Span): Node {
  return constant(BigInt(value), INTEGER, span);
}

export function text(value: string, span: Span): Node {
  return constant(value, TEXT, span);
}

export function boolean(value: boolean, span: Span): Node {
  return constant(value, BOOLEAN, span);
}

export function invalid(span: Span, type: Type = ERROR): Node {
  return { kind: "invalid", type, span };
}

export function local(variable: Variable, span: Span): NodeOf<"local"> {
  return { kind: "local", variable, type: variable.type, span };
}

export function bind(variable: Variable, value: Node): Node {
  return { kind: "bind", variable, value, type: VOID, span: value.span };
}

export function primitive(op: string, type: Type, span: Span, ...args: Node[]): NodeOf<"primitive"> {
  return { kind: "primitive", op, args, type, span };
}

/** `collection[key]`, which is a place as a field or an element is. */
export function isLookUp(node: Node): node is NodeOf<"primitive"> & { readonly op: "keyed.find" } {
  return node.kind === "primitive" && node.op === "keyed.find";
}

export function block(span: Span, statements: readonly Node[], result?: Node): Node {
  if (statements.length === 0 && result) return result;
  const diverges = statements.some((statement) => statement.type.kind === "never");
  return { kind: "block", statements, result, type: diverges ? NEVER : (result?.type ?? VOID), span };
}

/** A block whose `statements`, if any, hold the value that `result` passes on. */
export function relaying(span: Span, statements: readonly Node[], result: Node): Node {
  const whole = block(span, statements, result);
  return whole.kind === "block" && whole !== result ? { ...whole, relays: true } : whole;
}

export function nothing(span: Span): Node {
  return block(span, []);
}

export function conditional(condition: Node, yes: Node, no: Node, type: Type, span = condition.span): NodeOf<"if"> {
  const diverges = yes.type.kind === "never" && no.type.kind === "never";
  return { kind: "if", condition, yes, no, type: diverges ? NEVER : type, span };
}

export function when(condition: Node, ...statements: Node[]): Node {
  return conditional(condition, block(condition.span, statements), nothing(condition.span), VOID);
}

export function not(operand: Node): Node {
  return primitive("not", BOOLEAN, operand.span, operand);
}

export function and(left: Node, right: Node): Node {
  return { ...conditional(left, right, boolean(false, left.span), BOOLEAN), spells: "&&" };
}

export function or(left: Node, right: Node): Node {
  return { ...conditional(left, boolean(true, left.span), right, BOOLEAN), spells: "||" };
}

export function isNull(value: Node): Node {
  const { type, span } = value;
  if (type.kind === "boolean") return not(value);
  const mayFillUp = isKeyed(type) || (type.kind === "vector" && span.file.rules.hasNullableSyntax);
  return primitive(mayFillUp ? "collection.isNull" : "isNull", BOOLEAN, span, value);
}

export function field(target: Node, def: FieldDef, span: Span): Node {
  return { kind: "field", target, field: def, type: def.type, span };
}

export function jump(label: LoopLabel, continues: boolean, span: Span): Node {
  label.isLeft ||= !continues;
  return { kind: "jump", label, continues, type: NEVER, span };
}

export function fresh(value: Node): Node {
  return { kind: "fresh", value, type: value.type, span: value.span };
}

export function copy(value: Node, keepsNull: boolean): Node {
  return { kind: "copy", value, keepsNull, type: value.type, span: value.span };
}

export function viewOrCopy({ value, choice }: NodeOf<"view">): Node {
  return choice.copies ? copy(value, true) : value;
}

/** The same value under a type that is stored alike, such as a variant seen as its enum. */
export function retyped(value: Node, type: Type): Node {
  return { kind: "block", statements: [], result: value, type, span: value.span };
}

/** The variables in whose storage a place may lie. */
export function rootsOf(node: Node): Variable[] {
  switch (node.kind) {
    case "local":
    case "cell":
      return [node.variable];
    case "linked":
      return [node.link.variable];
    case "view":
      return rootsOf(node.value);
    case "field":
    case "element":
    case "item":
      return rootsOf(node.target);
    case "tuple":
      return node.items.filter(({ type }) => holdsStorage(type)).flatMap(rootsOf);
    case "block":
      return node.result ? rootsOf(node.result) : [];
    case "if":
      return [...rootsOf(node.yes), ...rootsOf(node.no)];
    case "primitive":
      return isLookUp(node) ? rootsOf(node.args[0]) : [];
    default:
      return [];
  }
}

export function hasTag(value: Node, variant: StructDef): Node {
  const { span } = value;
  const code: Type = { kind: "character" };
  const tag = value.type.kind === "enum" ? value : primitive("record.tag", code, span, value);
  return primitive("code.eq", BOOLEAN, span, tag, constant(variant.tag, tag.type, span));
}

/** The message is built only when the assertion fails. */
export function assertion(test: Node, message: Node, span: Span): Node {
  return when(not(test), primitive("assertFailed", VOID, span, message));
}
