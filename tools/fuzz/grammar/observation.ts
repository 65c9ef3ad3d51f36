/** Statements that print what a variable holds, so that a wrong value comes to light. */
import { type Expression, expression, read, type Statement, statement, type Variable } from "../tree/tree.js";
import { BOOLEAN, contains, type Field, holdsCode, INTEGER, isCode, isCollection, type Type } from "../tree/types.js";
import { partOf } from "./places.js";
import type { Scope } from "./scope.js";
import { introduce } from "./statements.js";
import { value } from "./values.js";

const show = (shown: Expression): Statement => statement("show", [shown], []);

/** Function values and iterators are left out of a printed struct, and cannot be printed anywhere else. */
export function isPrintable(type: Type): boolean {
  const listsCode = (part: Type): boolean =>
    isCollection(part) ? isCode(part.element) : part.kind === "tuple" && part.members.some(isCode);
  return !isCode(type) && !contains(type, listsCode);
}

/** What printing leaves out: whether a vector is null, a lock, and the linked fields of a struct but for the first. */
function hiddenStateOf({ world, random }: Scope, variable: Variable): Expression[] {
  const { type } = variable;
  const fields = type.kind === "struct" ? type.variants[0].fields : [];
  const part = (field: Field): Expression => expression("field", field.type, [read(variable)], { field });
  const vectors = [read(variable), ...fields.map(part)].filter((each) => each.type.kind === "vector");
  const nullTests = world.has("nulls") ? vectors.map((vector) => expression("not", BOOLEAN, [vector])) : [];
  const lock = world.has("locks") && type.kind === "struct" ? [expression("isLocked", BOOLEAN, [read(variable)])] : [];
  return [...fields.filter(({ leader }) => leader).map(part), ...nullTests, ...lock].filter(
    (each) => isPrintable(each.type) && random.chance(0.7),
  );
}

/** Calls a function value that lies in the variable, or advances such an iterator, and prints what that gives. */
function resultOfCode(scope: Scope, variable: Variable, levels: number): Statement[] {
  const code = levels > 0 && partOf(scope, read(variable), isCode, -1);
  if (!code) return [];
  const { type } = code;
  const holder = introduce(scope, code);
  const name = read(holder.variable);
  const given =
    type.kind === "function"
      ? expression("invoke", type.result, [name, ...type.parameters.map((each) => value(scope, each, 0))])
      : expression("next", type.kind === "iterator" ? type.element : INTEGER, [name]);
  const answer = introduce(scope, given);
  const nullTest = scope.world.has("nulls") ? [show(expression("not", BOOLEAN, [name]))] : [];
  return [holder, ...nullTest, answer, ...observation(scope, answer.variable, levels - 1)];
}

export function observation(scope: Scope, variable: Variable, levels = 2): Statement[] {
  const printed = [...(isPrintable(variable.type) ? [read(variable)] : []), ...hiddenStateOf(scope, variable)].map(
    show,
  );
  return holdsCode(variable.type) ? [...printed, ...resultOfCode(scope, variable, levels)] : printed;
}
