/** The state of the checker inside one function. */
import type * as ast from "../../syntax/ast.js";
import { type DiagnosticDetails, Diagnostics, type ErrorCode, type WarningGroup } from "../../syntax/diagnostic.js";
import type { Rules } from "../../syntax/editions.js";
import type { Span } from "../../syntax/source.js";
import { TypeScope } from "../declarations/resolve-type.js";
import type { World } from "../modules/world.js";
import {
  addSources,
  type Body,
  type FunctionDef,
  markWithSources,
  newVariable,
  type Variable,
} from "../types/definitions.js";
import { bind, invalid, type LoopLabel, local, type Node, rootsOf } from "../types/tree.js";
import { INTEGER, isIncomplete, mapType, type Type } from "../types/types.js";
import type { Recursion } from "./recursion.js";

/**
 * One attempt at a function and its lambdas. `v = []` learns its type from a later statement, so
 * such a function is checked again with what was learned, and only the last attempt's messages count.
 */
export class Attempt {
  readonly recursion: Recursion;
  readonly diagnostics = new Diagnostics();
  /** Types learned for variables, by where they are introduced. */
  readonly learned: Map<Span, Type>;
  /** Nothing more can be learned: what is still open holds integers. */
  readonly isLast: boolean;
  hasLearned = false;
  hasOpenTypes = false;
  /** The first `break`, `continue` or `return` that stands where a value is needed. */
  jumpingOperand: Span | undefined;

  /** The functions that bind a view. */
  readonly viewers = new Set<FunctionDef>();
  /** Names that are read after their block, so that all their assignments have to mean one variable. */
  readonly unscoped: Set<string>;
  /** Booleans, by where they are introduced, that may get a null on one pass of a loop and be read on the next. */
  readonly hidingNull: Set<Span>;
  /** Booleans, by where they are introduced, that go to a `&boolean`, and so cannot become a `boolean?`. */
  readonly plainBooleans: Set<Span>;
  /** For each variable that views a const value only at times, by where it is introduced: the reads at which it may. */
  readonly readOnlyReads: Map<Span, ReadonlySet<Span>>;

  constructor(recursion: Recursion, previous?: Attempt, isLast = false) {
    this.recursion = recursion;
    this.learned = previous?.learned ?? new Map();
    this.unscoped = previous?.unscoped ?? new Set();
    this.hidingNull = previous?.hidingNull ?? new Set();
    this.plainBooleans = previous?.plainBooleans ?? new Set();
    this.readOnlyReads = previous?.readOnlyReads ?? new Map();
    this.isLast = isLast;
  }
}

/** What the body of a loop can ask of it through `#`. */
export interface LoopScope {
  readonly label: LoopLabel;
  /** The loop variable, and for `par` also the result. */
  readonly variables: readonly Variable[];
  readonly source?: Node;
  readonly isParallel?: boolean;
  /** The variables that its bounds have read, once and for all. */
  readonly bounds?: ReadonlySet<Variable>;
  attribute(name: ast.Name, variable: Variable): Node | undefined;
}

/** The names that an expression can see. Defaults and constraints are checked in a scope of their own. */
interface Scope {
  readonly types: TypeScope;
  /** Variables belong to the whole function, whatever block assigns them. */
  readonly variables: Map<string, Variable>;
  /** Pattern bindings, innermost last, shadow them. */
  readonly bindings: Variable[];
  readonly seesOuter: boolean;
}

/** The state of checking one function body. */
export class Context {
  readonly world: World;
  readonly def: FunctionDef;
  readonly attempt: Attempt;
  readonly outer?: Context;
  readonly variables: Variable[] = [];
  readonly captures: Body["captures"][number][] = [];
  readonly loops: LoopScope[] = [];
  /** The variables whose assignments ownership.ts has to settle. */
  readonly reassigned = new Set<Variable>();
  /** The assignments that give a variable a view of a const value, by where that value stands. */
  readonly constViews = new Map<Variable, Set<Span>>();
  /** Work that must wait until every assignment of the function has been seen. */
  readonly afterBody: (() => void)[] = [];
  /** Assignments that nothing has read yet, with the block that they are in. */
  readonly unreadWrites = new Map<Variable, { readonly span: Span; readonly block: object | undefined }>();
  /** Defaults being expanded, to catch one that needs itself. */
  readonly expanding = new Set<object>();
  currentBlock: object | undefined;
  /** How many enclosing expressions wait for a value; a generator can pause only when none does. */
  operandDepth = 0;
  /** A `return` has been passed, so what follows may not run. */
  mayHaveReturned = false;
  callsItself = false;
  /** Where the operand of the latest `yield` stands. */
  yielded: Span | undefined;
  #scope: Scope;
  /** Names that more than one variable has had. */
  readonly #reused = new Set<string>();

  constructor(types: TypeScope, def: FunctionDef, attempt: Attempt, outer?: Context) {
    this.world = types.world;
    this.def = def;
    this.attempt = attempt;
    this.outer = outer;
    this.#scope = { types, variables: new Map(), bindings: [], seesOuter: true };
  }

  get recursion(): Recursion {
    return this.attempt.recursion;
  }

  /** A context for trying something out. It sees these variables, and its messages are thrown away. */
  trial(): Context {
    return new Context(this.types, this.def, new Attempt(this.recursion), this);
  }

  get types(): TypeScope {
    return this.#scope.types;
  }

  get module(): TypeScope["module"] {
    return this.#scope.types.module;
  }

  /** The rules of the edition that the code at hand was written in. */
  get rules(): Rules {
    return (this.module === this.def.module && this.def.generic?.rules) || this.module.tree.file.rules;
  }

  error(code: ErrorCode, span: Span, message: string, details?: DiagnosticDetails): Node {
    if (!this.world.diagnostics.isGarbled(span.file, span.start))
      this.attempt.diagnostics.error(code, span, message, details);
    return invalid(span);
  }

  warn(group: WarningGroup, span: Span, message: string, details?: DiagnosticDetails): void {
    if (!this.module.isBuiltIn && !this.def.generic?.argument)
      this.attempt.diagnostics.warn(group, span, message, details);
  }

  declare(name: string, type: Type, span: Span, role: Variable["role"]): Variable {
    const variable = newVariable(name, type, span, role);
    variable.mayHideNull = this.attempt.hidingNull.has(span);
    this.variables.push(variable);
    if (role === "local" && this.#scope.variables.get(name)?.role === "local") this.#reused.add(name);
    if (role === "binding") this.#scope.bindings.push(variable);
    else if (role !== "hidden" && (name !== "_" || role === "loop")) this.#scope.variables.set(name, variable);
    return variable;
  }

  /** A variable that no Loft name refers to. */
  hidden(name: string, type: Type, span: Span): Variable {
    return this.declare(name, type, span, "hidden");
  }

  /** Evaluates `value` once, as a statement added to `into`, and returns a node that reads it back. */
  hold(value: Node, into: Node[]): Node {
    if (value.kind === "constant" || value.kind === "invalid") return value;
    const variable = this.hidden("held", value.type, value.span);
    variable.held = value;
    addSources(variable, rootsOf(value));
    into.push(bind(variable, value));
    return local(variable, value.span);
  }

  /** The variable of that name; a lambda takes its own copy of an outer one. */
  lookup(name: string): Variable | undefined {
    const { bindings, variables, seesOuter } = this.#scope;
    const own = bindings.findLast((binding) => binding.name === name) ?? variables.get(name);
    const outer = own || !seesOuter ? undefined : this.outer?.lookup(name);
    if (!outer) return own;
    const inner = this.declare(name, outer.type, outer.span, "captured");
    Object.assign(inner, { isConst: outer.isConst, isReadOnly: outer.isReadOnly, isDeclared: outer.isDeclared });
    this.captures.push({ inner, outer });
    return inner;
  }

  /** The variable that an assignment to the name means: not one whose block is over. */
  lookupLive(name: string): Variable | undefined {
    for (let owner: Context | undefined = this; owner; owner = owner.outer) {
      const variable = owner.lookupOwn(name);
      if (variable) return variable.hasEnded && !this.attempt.unscoped.has(name) ? undefined : this.lookup(name);
    }
    return undefined;
  }

  /** Runs `check`, after which the variables that it introduced have ended, where the edition lets them. */
  inBlock<T>(check: () => T): T {
    const first = this.variables.length;
    const result = check();
    if (this.rules.namesEndWithTheirBlock)
      for (const variable of this.variables.slice(first))
        variable.hasEnded ||= !variable.outlivesBlock && (variable.role === "local" || variable.role === "loop");
    return result;
  }

  /** Older programs read a variable after its block, and mean whichever assignment ran last. */
  #readAfterBlock(variable: Variable, span: Span): void {
    const { name } = variable;
    Object.assign(variable, { hasEnded: false, outlivesBlock: true });
    this.warn("old-spelling", span, `'${name}' is read after the block that introduced it`, {
      hint: "Give it a value before that block.",
    });
    if (!this.#reused.has(name) || this.attempt.unscoped.has(name)) return;
    this.attempt.unscoped.add(name);
    this.attempt.hasLearned = true;
  }

  /** Like `lookup`, without reaching into an enclosing function. */
  lookupOwn(name: string): Variable | undefined {
    return this.#scope.bindings.findLast((binding) => binding.name === name) ?? this.#scope.variables.get(name);
  }

  *variableNames(): Generator<string> {
    yield* this.#scope.variables.keys();
    for (const binding of this.#scope.bindings) yield binding.name;
    if (this.outer) yield* this.outer.variableNames();
  }

  read(variable: Variable, span: Span): Node {
    if (variable.hasEnded) this.#readAfterBlock(variable, span);
    variable.isRead = true;
    const readOnlyReads = variable.role === "captured" ? undefined : this.attempt.readOnlyReads.get(variable.span);
    if (readOnlyReads) variable.isReadOnly = readOnlyReads.has(span);
    this.unreadWrites.delete(variable);
    return variable.link ? { kind: "linked", link: variable.link, type: variable.type, span } : local(variable, span);
  }

  /** Notes that the storage of a place may change. */
  markModified(place: Node): void {
    for (const root of rootsOf(place)) markWithSources(root, "isModified");
  }

  /** Checks code that the compiler adds, and that need not run when the statement around it does. */
  perhaps<T>(check: () => T): T {
    const outerBlock = this.currentBlock;
    this.currentBlock = check;
    const result = check();
    this.currentBlock = outerBlock;
    return result;
  }

  /** Runs `check`, then drops the pattern bindings that it made. */
  withBindings<T>(check: () => T): T {
    const { bindings } = this.#scope;
    const count = bindings.length;
    const result = check();
    bindings.length = count;
    return result;
  }

  /** Checks code that was written elsewhere, in `module`, seeing only the given variables. */
  elsewhere<T>(module: TypeScope["module"], variables: Iterable<readonly [string, Variable]>, check: () => T): T {
    const saved = this.#scope;
    this.#scope = {
      types: new TypeScope(this.world, module),
      variables: new Map(variables),
      bindings: [],
      seesOuter: false,
    };
    const result = check();
    this.#scope = saved;
    return result;
  }

  /** The type as it is while more may be learned, and in the last attempt with integers where it is still open. */
  closed(type: Type): Type {
    if (!isIncomplete(type)) return type;
    this.attempt.hasOpenTypes ||= !this.attempt.isLast;
    const isOpen = (part: Type): boolean => part.kind === "unknown" || (part.kind === "null" && part !== type);
    return this.attempt.isLast ? mapType(type, (part) => (isOpen(part) ? INTEGER : undefined)) : type;
  }

  /** Like `learn`, for a type that only the next attempt may use. */
  learnLater(variable: Variable, type: Type): void {
    this.attempt.learned.set(variable.span, type);
    this.attempt.hasLearned = true;
  }

  /** Records that a variable turned out to hold `type`, for the next attempt. */
  learn(variable: Variable, type: Type): void {
    variable.type = type;
    this.learnLater(variable, type);
    for (const { inner, outer } of this.captures) if (inner === variable) outer.type = type;
  }
}
