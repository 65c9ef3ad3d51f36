/** `name = value`: introducing a variable, and giving it another value. places/ says which values are copied. */

import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { mayHideNull } from "../conversions/booleans.js";
import { conversionHint, convert } from "../conversions/coerce.js";
import { fitted, hasRange, surelyFits } from "../conversions/narrowing.js";
import { boundTuple, boundValue, ownedValue, separateCopy } from "../places/binding.js";
import { noteConstView } from "../places/const-views.js";
import { throughReference } from "../places/in-place.js";
import { hasContent, isReadOnly as namesReadOnly, refuseConst } from "../places/mutability.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import { addSources, type Variable } from "../types/definitions.js";
import {
  block,
  copy,
  fresh,
  invalid,
  local,
  type Node,
  primitive,
  rootsOf,
  type Written,
  when,
} from "../types/tree.js";
import {
  BOOLEAN,
  commonType,
  ERROR,
  holdsStorage,
  INTEGER,
  isIncomplete,
  isRecord,
  isShared,
  isSilent,
  OPTIONAL_BOOLEAN,
  type Type,
  typeKey,
  typeName,
  VOID,
} from "../types/types.js";
import { assignTo } from "./assign.js";
import { writeThrough } from "./links.js";

interface Assignment {
  readonly syntax?: ast.Expr;
  readonly declared?: Type;
  readonly isConst?: boolean;
  readonly isReadOnly?: boolean;
}

const LITERALS: ReadonlySet<string | undefined> = new Set(["record", "vector", "repeat", "comprehension"]);

export function assignVariable(context: Context, name: ast.Name, given: Node, assignment: Assignment): Node {
  if (name.text === "_") return block(name.span, [given]);
  const existing = context.lookupLive(name.text);
  const constant = existing ? undefined : context.world.findName(context.module, name);
  if (constant?.kind === "constant" && !constant.module.isBuiltIn) {
    return context.error("mutability", name.span, `Cannot assign to constant '${name.text}'`, {
      related: [{ span: constant.span, text: "defined here" }],
      hint: "Keep what changes in a variable or a struct, and pass that to the functions that need it.",
    });
  }
  const value = assignment.syntax && !context.rules.bindingCopies ? boundTuple(given) : given;
  if (!existing) return introduce(context, name, value, assignment);
  const { declared } = assignment;
  if (declared && !isSilent(declared) && !isSilent(existing.type) && typeName(declared) !== typeName(existing.type)) {
    return changedType(context, existing, declared, name.span);
  }
  if (existing.link) return writeThrough(context, existing.link, value, name.span);
  const earlier = context.unreadWrites.get(existing);
  if (
    earlier &&
    earlier.block === context.currentBlock &&
    !name.text.startsWith("_") &&
    !isShared(existing.type) &&
    !existing.isAliased
  ) {
    context.warn("dead-assignment", earlier.span, `Dead assignment — '${name.text}' is overwritten before being read`, {
      related: [{ span: name.span, text: "overwritten here" }],
    });
  }
  context.unreadWrites.set(existing, { span: name.span, block: context.currentBlock });
  return storeInVariable(context, existing, value, name.span, assignment.syntax);
}

function introduce(
  context: Context,
  name: ast.Name,
  value: Node,
  { syntax, declared, isConst = false, isReadOnly = false }: Assignment,
): Node {
  const { attempt, rules } = context;
  let type = declared ?? attempt.learned.get(name.span) ?? value.type;
  if (!declared && type.kind === "optionalBoolean" && attempt.plainBooleans.has(name.span)) type = BOOLEAN;
  if (type.kind === "void") {
    context.error("type", value.span, `Variable '${name.text}' gets no value`, { hint: conversionHint(VOID, type) });
    type = ERROR;
  } else if (type.kind === "never") type = ERROR;
  else type = context.closed(type);

  const variable = context.declare(name.text, type, name.span, "local");
  variable.isConst = isConst || (isReadOnly && !hasContent(type));
  variable.isReadOnly = isReadOnly;
  variable.isDeclared = declared !== undefined;
  context.unreadWrites.set(variable, { span: name.span, block: context.currentBlock });
  const converted = convert(context, value, type);
  if (!converted)
    return value.type.kind === "void" && !declared
      ? invalid(name.span)
      : changedType(context, variable, value.type, value.span);
  if (rules.bindingCopies) return bindByValue(context, variable, converted);
  const copies = syntax?.kind === "name" && isRecord(type);
  const written = howWritten(context, value, name.span, syntax);
  const binding = rebind(variable, copies ? copy(converted, true) : converted, written);
  return isConst && isShared(type)
    ? block(name.span, [binding, primitive("lock.const", VOID, name.span, local(variable, name.span))])
    : binding;
}

function howWritten(context: Context, value: Node, span: Span, syntax?: ast.Expr): Written {
  const isMethodCall = syntax?.kind === "call" && syntax.callee.kind === "field";
  let form: Written["form"] = "other";
  if (LITERALS.has(syntax?.kind)) form = "literal";
  else if (syntax?.kind === "name") form = "name";
  else if (isMethodCall || value.type.kind === "null" || rootsOf(value).length > 0) form = "view";
  return { form, span, isInOperand: context.operandDepth > 0 };
}

function changedType(context: Context, variable: Variable, type: Type, span: Span): Node {
  return context.error(
    "type",
    span,
    `Variable '${variable.name}' cannot change type from ${typeName(variable.type)} to ${typeName(type)}`,
    {
      related: [{ span: variable.span, text: `it is ${typeName(variable.type)} from here on` }],
      hint: conversionHint(type, variable.type) ?? "Use a new variable.",
    },
  );
}

function bindByValue(context: Context, variable: Variable, value: Node): Node {
  const kept = variable.isDeclared ? fitted(context, value, variable.type) : value;
  // What goes through `&`, or into a variable that a closure shares, must not be a view of something else.
  const bound = variable.byReference || variable.role === "captured" ? ownedValue(kept) : boundValue(context, kept);
  if (!variable.isDeclared)
    noteConstView(context, variable, bound.span, isShared(variable.type) && namesReadOnly(bound));
  if (variable.role === "local" && !variable.isDeclared && value.type.kind === "boolean" && mayHideNull(value))
    noteHiddenNull(context, variable);
  return rebind(variable, bound);
}

/** What was read earlier in a loop has to be checked again, since it also runs after this assignment. */
function noteHiddenNull({ attempt, loops }: Context, variable: Variable): void {
  if (!variable.mayHideNull && variable.isRead && loops.length > 0) {
    attempt.hidingNull.add(variable.span);
    attempt.hasLearned = true;
  }
  variable.mayHideNull = true;
}

/** A variable whose type was inferred takes one that fits all its values. */
function widerType({ rules, attempt }: Context, variable: Variable, value: Node): Type | undefined {
  const { type, role, isDeclared } = variable;
  if (role === "parameter" || role === "loop" || role === "binding") return undefined;
  if (rules.booleansHaveNull && !isDeclared) {
    const kinds = [type.kind, value.type.kind];
    const mayWiden = kinds.includes("optionalBoolean") && !attempt.plainBooleans.has(variable.span);
    if (kinds.includes("boolean") && (kinds.includes("null") || mayWiden)) return OPTIONAL_BOOLEAN;
  }
  if (rules.narrowIntegersKeepTheirRange && !isDeclared && hasRange(type) && !surelyFits(value, type.range))
    return INTEGER;
  // `v = []` and `x = null` complete their type here, and a variant widens to its enum.
  return isIncomplete(type) || isRecord(type) ? commonType(type, value.type) : undefined;
}

function warnOfLoopBound(context: Context, variable: Variable, span: Span): void {
  if (!context.loops.some(({ bounds }) => bounds?.has(variable))) return;
  context.warn(
    "loop-bound",
    span,
    `The loop has read '${variable.name}' already, so this does not change how long it runs`,
    {
      hint: "Use `while` for a loop whose end moves.",
    },
  );
}

function rebind(variable: Variable, value: Node, written?: Written): Node {
  // Whether a record's name gives a view is for ownership.ts to say.
  const mayBeCopied = written?.form === "name" && isRecord(variable.type);
  if (holdsStorage(value.type) && !mayBeCopied) addSources(variable, rootsOf(value));
  if (value.kind === "closure") (variable.closures ??= new Set()).add(value.def);
  return { kind: "bind", variable, value, written, type: VOID, span: value.span };
}

export function storeInVariable(
  context: Context,
  variable: Variable,
  value: Node,
  span: Span,
  syntax?: ast.Expr,
): Node {
  if (variable.isConst) return refuseConst(context, variable, span);
  warnOfLoopBound(context, variable, span);
  const wider = widerType(context, variable, value);
  if (wider && !isSilent(wider) && typeKey(wider) !== typeKey(variable.type)) context.learn(variable, wider);
  const { type } = variable;
  const converted = value.type.kind === "void" ? undefined : convert(context, value, type);
  if (!converted) return changedType(context, variable, value.type, value.span);
  // A `&` parameter without a cell is the caller's value itself, which is then changed in place.
  if (context.rules.bindingCopies && (variable.receivesCell || !variable.byReference)) {
    variable.isReassigned = true;
    variable.isModified ||= variable.byReference;
    const binding = bindByValue(context, variable, converted);
    const writes = (variable.homes ?? []).map(({ place, test }) =>
      when(test, assignTo(context, { ...place, span }, local(variable, span))),
    );
    return writes.length === 0 ? binding : block(span, [binding, ...writes]);
  }
  variable.isModified ||= variable.byReference;
  if (variable.byReference && isShared(type)) return throughReference(context, variable, converted, span);
  const written = howWritten(context, value, span, syntax);
  const mayReachCaller =
    variable.role === "parameter" && isShared(type) && type.kind !== "union" && written.form === "literal";
  variable.isReassigned ||= !mayReachCaller;
  if (mayReachCaller || (isRecord(type) && (written.form === "literal" || written.form === "name")))
    context.reassigned.add(variable);
  return rebind(variable, converted, written);
}

function isStoredInPlace(context: Context, target: ast.Expr): boolean {
  return target.kind !== "name" || context.lookupOwn(target.path.text)?.byReference === true;
}

export function destructure(
  context: Context,
  { items }: ast.ExprOf<"tuple">,
  { operator, value: syntax, span }: ast.ExprOf<"assign">,
): Node {
  const value = checkValue(context, syntax);
  const types = value.type.kind === "tuple" ? value.type.items : undefined;
  let problem: string | undefined;
  if (operator !== "=") problem = "compound assignment is not supported for tuple destructuring";
  else if (!types && !isSilent(value.type)) problem = "Cannot destructure a non-tuple value";
  else if (types && types.length !== items.length)
    problem = `Tuple arity mismatch: left has ${items.length} names, right has ${types.length} elements`;
  if (problem) context.error("type", span, problem);
  const statements: Node[] = [];
  const whole = context.rules.bindingCopies ? ownedValue(value) : boundTuple(value);
  const ownsMembers = context.rules.bindingCopies || whole.kind === "copy";
  const tuple = context.hold(whole, statements);
  // Every member is copied out before any is stored, so that `(v[0], v[1]) = (v[1], v[0])` swaps.
  const members = items.map((_, index): Node => {
    if (problem || !types) return invalid(span);
    const member: Node = { kind: "item", target: tuple, index, type: types[index], span: value.span };
    if (ownsMembers) return fresh(member);
    if (!isRecord(member.type) && !(isShared(member.type) && isStoredInPlace(context, items[index]))) return member;
    // A variable can hold a null vector, and a field cannot.
    const copied = items[index].kind === "name" ? copy(member, true) : separateCopy(member);
    return { kind: "fresh", value: context.hold(copied, statements), type: member.type, span };
  });
  items.forEach((item, index) => {
    statements.push(
      item.kind === "name"
        ? assignVariable(context, item.path, members[index], {})
        : assignTo(context, checkValue(context, item), members[index]),
    );
  });
  return block(span, statements);
}
