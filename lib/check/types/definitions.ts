/** What a program defines: modules, structs, enums, functions and variables. */

import type * as ast from "../../syntax/ast.js";
import type { Rules } from "../../syntax/editions.js";
import { isReceiverName } from "../../syntax/methods.js";
import type { Parsed } from "../../syntax/parse.js";
import type { Span } from "../../syntax/source.js";
import type { Node } from "./tree.js";
import type { StructType, Type } from "./types.js";

export interface Module {
  readonly name: string;
  readonly tree: Parsed;
  /** Ships with the runtime: only the functions that a program uses are checked. */
  readonly isBuiltIn: boolean;
  /** What the file itself declares. Functions have a table of their own. */
  readonly names: Map<string, Definition>;
  readonly functions: Map<string, FunctionDef>;
  /** Every function and method, in source order. */
  readonly ownFunctions: FunctionDef[];
}

interface Defined {
  readonly name: string;
  readonly span: Span;
  readonly module: Module;
  readonly isPublic: boolean;
}

export interface FieldDef {
  readonly name: string;
  readonly syntax: ast.FieldDeclaration;
  readonly owner: StructDef;
  type: Type;
  notNull: boolean;
  /** Written with a `?`, or a pointer: it starts as null. */
  isNullable: boolean;
  /** A `reference<T>`, which shares the record that it is given. */
  isPointer: boolean;
  /** The later keyed fields that also receive each record added to this one. */
  readonly followers: FieldDef[];
  isKey: boolean;
}

export interface StructDef extends Defined {
  readonly kind: "struct";
  readonly id: number;
  readonly type: StructType;
  readonly fields: Map<string, FieldDef>;
  /** For a variant: its enum, and its position counting from 1. */
  readonly owner?: EnumDef;
  readonly tag: number;
  /** A `value struct`, of which no view is ever bound. */
  readonly isValue?: boolean;
  /** Some vector shares such records with a keyed collection. */
  isLinked: boolean;
  isIndexed: boolean;
  /** Some function assigns a whole record to a parameter of this type, in place. */
  isReplaced?: boolean;
}

export interface EnumDef extends Defined {
  readonly kind: "enum";
  readonly id: number;
  readonly type: Type;
  readonly variants: StructDef[];
  readonly variantsByName: Map<string, StructDef>;
}

export interface AliasDef extends Defined {
  readonly kind: "alias";
  readonly syntax: ast.TypeExpr;
  type?: Type | "resolving";
}

export interface InterfaceDef extends Defined {
  readonly kind: "interface";
  readonly members: ast.InterfaceDeclaration["members"];
}

export interface ConstantDef extends Defined {
  readonly kind: "constant";
  readonly syntax: ast.ConstantDeclaration;
  value?: Node | "resolving";
}

export type Definition = StructDef | EnumDef | AliasDef | InterfaceDef | ConstantDef;

export interface ParameterDef {
  readonly name: string;
  readonly span: Span;
  readonly type: Type;
  readonly byReference: boolean;
  readonly isConst: boolean;
  readonly fallback?: ast.Expr;
  /** Written with a `?`, so a call may leave it out. */
  readonly isNullable?: boolean;
}

/** What a variable that was bound with `&` names. */
export interface Link {
  readonly variable: Variable;
  /** Every place that it is given, in source order, and the variable that holds the position of the present one. */
  readonly places: Node[];
  readonly selector: Variable;
  read: Node;
  /** Each adds a place to one write through the link. */
  readonly writes: ((position: number) => void)[];
}

export interface Variable {
  readonly name: string;
  readonly span: Span;
  readonly role: "local" | "parameter" | "loop" | "binding" | "captured" | "hidden";
  type: Type;
  /** It cannot be given another value. */
  isConst: boolean;
  /** Its content cannot be changed through it. */
  isReadOnly: boolean;
  /** Its type was written out, so assignments do not widen it. */
  isDeclared: boolean;
  /** The block that introduced it is over. */
  hasEnded: boolean;
  /** It is read after its block, where no assignment may have run. */
  outlivesBlock: boolean;
  /** A closure or a pointer may keep its storage. */
  isAliased: boolean;
  /** A plain boolean that may have been read from something that was not there. */
  mayHideNull: boolean;
  /** A `&` parameter. */
  byReference: boolean;
  /** A `&` parameter that is handed the cell of its caller's variable. */
  receivesCell: boolean;
  /** A value that `&` can reach lives in a cell instead of a register. */
  inCell: boolean;
  isReassigned: boolean;
  isRead: boolean;
  isModified: boolean;
  /** The variables whose storage it may name. */
  readonly sources: Set<Variable>;
  /** For a parameter: where every call changes what it holds. */
  certainWrite?: Span;
  /** For a loop variable: its `#index`, which stays readable after the loop. */
  position?: Node;
  /** For a hidden variable that is assigned once: that value. */
  held?: Node;
  link?: Link;
  /** For a loop variable that holds a tuple: the element, which a write to a member has to reach. */
  element?: Node;
  /** For a text that a pattern names: the fields that a write to it has to reach, each while its test holds. */
  homes?: { readonly place: Node; readonly test: Node }[];
  /** Every lambda that some assignment gives it. */
  closures?: Set<FunctionDef>;
}

export interface Body {
  readonly parameters: readonly Variable[];
  readonly variables: readonly Variable[];
  /** A lambda's copies of outer variables, with the originals. */
  readonly captures: readonly { readonly inner: Variable; readonly outer: Variable }[];
  readonly node: Node;
}

export interface FunctionDef extends Defined {
  readonly kind: "function";
  readonly syntax?: ast.FunctionDeclaration;
  parameters: readonly ParameterDef[];
  result: Type;
  /** The type variable of a generic function, and what it stands for in an instance, which has `rules` of its own. */
  generic?: {
    readonly variable: Type & { kind: "variable" };
    readonly argument?: Type;
    /** `vector<T>` means `vector<T?>` in this instance. */
    readonly holdsNull?: boolean;
    readonly depth: number;
    readonly rules?: Rules;
  };
  /** Made by the compiler, so left out of call stacks. */
  readonly isSynthetic?: boolean;
  isGenerator: boolean;
  body?: Body;
}

export function isMethod({ parameters }: FunctionDef): boolean {
  return isReceiverName(parameters[0]?.name);
}

export function storedFields(def: StructDef): FieldDef[] {
  return [...def.fields.values()].filter((field) => !field.syntax.computed);
}

const SHARED_FLAGS = ["isModified", "isAliased"] as const;

/** Sets a flag on a variable and on every variable whose storage it may name. */
export function markWithSources(variable: Variable, flag: (typeof SHARED_FLAGS)[number]): void {
  const waiting = [variable];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    next[flag] = true;
    for (const source of next.sources) if (!source[flag]) waiting.push(source);
  }
}

/** Notes that `variable` may name the storage of `sources`, which take over its flags: marking stops at a flag. */
export function addSources(variable: Variable, sources: readonly Variable[]): void {
  for (const source of sources) {
    variable.sources.add(source);
    for (const flag of SHARED_FLAGS) if (variable[flag]) markWithSources(source, flag);
  }
}

export function newVariable(name: string, type: Type, span: Span, role: Variable["role"]): Variable {
  return {
    name,
    span,
    role,
    type,
    isConst: false,
    isReadOnly: false,
    isDeclared: role === "parameter",
    hasEnded: false,
    outlivesBlock: false,
    isAliased: false,
    mayHideNull: false,
    byReference: false,
    receivesCell: false,
    inCell: false,
    isReassigned: false,
    isRead: false,
    isModified: false,
    sources: new Set(),
  };
}

/** Of a function without a body. A C function takes other arguments than the native of its name, so it is not bound to that. */
export function symbolOf({ name, syntax }: FunctionDef): string {
  return syntax?.annotations.has("c") ? `#c ${name}` : syntax?.annotations.get("native") || `n_${name}`;
}
