/** Statements that change a vector or a keyed collection. */
import { duplicate } from "../tree/edit.js";
import { type Expression, expression, type Method, type Statement, statement, type Variable } from "../tree/tree.js";
import { type CollectionType, INTEGER, isCollection } from "../tree/types.js";
import { rootOf } from "../tree/walk.js";
import { observation } from "./observation.js";
import { changeable, elementIn, index, isAssignable, placeWhere } from "./places.js";
import type { Scope } from "./scope.js";
import { assignmentTo, exchange, introduce, watched } from "./statements.js";
import { listLiteral, subject, value } from "./values.js";

/** Makes statements for some collection that may be changed here. */
export function onCollection<T>(scope: Scope, make: (scope: Scope, collection: Expression) => T): T | undefined {
  const place = changeable(scope, isCollection, 0);
  if (!place || scope.walked.includes(rootOf(place) as Variable)) return undefined;
  // In 0.8.4 only the first of linked fields passes its changes on.
  const leader = place.kind === "field" && !scope.world.is2026 ? place.field.leader : undefined;
  return make(scope, leader ? expression("field", leader.type, place.parts, { field: leader }) : place);
}

export function appending(scope: Scope, collection: Expression): Statement {
  const type = collection.type as CollectionType;
  const other = scope.random.chance(0.2) ? subject(scope, type, 1) : undefined;
  return statement("add", [collection, other ?? listLiteral(scope, type, scope.world.nesting, 1)], []);
}

export function rearranging(scope: Scope, collection: Expression): Statement | undefined {
  const { kind, element } = collection.type as CollectionType;
  const change = (method: Method, ...args: Expression[]): Statement =>
    statement("change", [collection, ...args], [], { method });
  const isVector = kind === "vector";
  return scope.world.choose<Statement>("change", [
    [isVector && 5, () => change("remove", index(scope, 1))],
    [isVector, () => change("insert", index(scope, 0), value(scope, element, 0))],
    [isVector, () => change("reverse")],
    [isVector && element === INTEGER, () => change("sort")],
    [1, () => change("clear")],
  ]);
}

/** Names some elements, and then changes them and their collection by turns, so that views meet what moves them. */
export function runOnCollection(scope: Scope, collection: Expression): Statement[] {
  const { world, random } = scope;
  const whole = (): Expression => duplicate(collection);
  const element = (): Expression => elementIn(scope, whole(), 0);
  const views: Variable[] = [];
  const naming = (): Statement => {
    const binding = introduce(scope, element());
    views.push(binding.variable);
    return binding;
  };
  const overwriting = (place: Expression | undefined): Statement | undefined =>
    place && isAssignable(scope, place) ? assignmentTo(scope, place) : undefined;
  const step = (): Statement | undefined =>
    world.choose<Statement>("run", [
      [1, naming],
      [2, () => appending(scope, whole())],
      [3, () => rearranging(scope, whole())],
      [2, () => exchange(scope, element(), element())],
      [1, () => overwriting(element())],
      [2, () => overwriting(whole())],
      [2, () => overwriting(placeWhere(scope, () => true, 0, views))],
    ]);
  const named = random.several(1, 2, naming);
  const changes = random.several(2, 5, () => watched(scope, [step() ?? naming()])).flat();
  const shown = [...views, rootOf(collection) as Variable].flatMap((variable) => observation(scope, variable));
  return [...named, ...changes, ...shown];
}
