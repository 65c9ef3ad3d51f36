/** Variables, and the fields, elements, members and keyed records inside them. */

import { duplicate } from "../tree/edit.js";
import { type Expression, expression, literal, read, type Variable } from "../tree/tree.js";
import { type CollectionType, contains, fits, INTEGER, isCollection, isPlain, type Type } from "../tree/types.js";
import { armsOf, baseOf, isPart, rootOf } from "../tree/walk.js";
import { callFor } from "./functions.js";
import type { Scope } from "./scope.js";
import { value } from "./values.js";

const MOST_STEPS = 4;

interface Step {
  readonly type: Type;
  readonly take: () => Expression;
}

/** Mostly one that exists. */
export function index(scope: Scope, depth: number): Expression {
  const { random, world } = scope;
  const reduced = (number: Expression | undefined): Expression | undefined =>
    number && expression("binary", INTEGER, [number, literal(INTEGER, 2n)], { operator: "%" });
  return world.choose<Expression>("index", [
    [5, () => literal(INTEGER, random.pick([0n, 0n, 0n, 0n, 1n, 1n, 1n, -1n, -1n, -1n, -1n, 2n]))],
    [depth > 0 && 2, () => reduced(value(scope, INTEGER, depth))],
    [depth > 0 && world.on("calls", 1), () => reduced(callFor(scope, INTEGER, depth))],
  ]) as Expression;
}

function stepsFrom(scope: Scope, whole: Expression, depth: number): Step[] {
  const { type } = whole;
  if (type.kind === "struct")
    return type.variants[0].fields.map((field) => ({
      type: field.type,
      take: () => expression("field", field.type, [whole], { field }),
    }));
  if (type.kind === "tuple")
    return type.members.map((member, position) => ({
      type: member,
      take: () => expression("member", member, [whole], { position }),
    }));
  return isCollection(type) ? [{ type: type.element, take: () => elementIn(scope, whole, depth) }] : [];
}

export function elementIn(scope: Scope, collection: Expression, depth: number): Expression {
  const type = collection.type as CollectionType;
  if (type.kind === "vector") return expression("element", type.element, [collection, index(scope, depth)]);
  const keys = type.keys.map(({ field }) => value(scope, field.type, Math.min(depth, 0)));
  return expression("lookup", type.element, [collection, ...keys]);
}

/** The fields of an enum are only reached through a pattern. */
function leadsTo(type: Type, isWanted: (type: Type) => boolean): boolean {
  return type.kind === "union" ? isWanted(type) : contains(type, isWanted);
}

/** The value itself, or a part of it, whose type is wanted. `depth` is that of the indexes. */
export function partOf(
  scope: Scope,
  whole: Expression,
  isWanted: (type: Type) => boolean,
  depth: number,
): Expression | undefined {
  let place = whole;
  for (let count = 0; count < MOST_STEPS; count++) {
    const steps = stepsFrom(scope, place, depth).filter(({ type }) => leadsTo(type, isWanted));
    if (steps.length === 0 || (isWanted(place.type) && scope.random.chance(0.5))) break;
    place = scope.random.pick(steps).take();
  }
  return isWanted(place.type) ? place : undefined;
}

function hasPlainWay({ kind, parts: [whole, ...indexes] }: Expression): boolean {
  return kind === "variable" || (indexes.every((each) => each.kind === "literal") && hasPlainWay(whole));
}

/** The place that was picked last, or one that it lies in: a fault needs several steps on the same collection. */
function nearRecentPlace(
  { world, random }: Scope,
  isWanted: (type: Type) => boolean,
  among: readonly Variable[],
): Expression | undefined {
  const around: Expression[] = [];
  for (let place = world.recentPlace; place && isPart(place); place = place.parts[0])
    if (leadsTo(place.type, isWanted) && among.includes(rootOf(place) as Variable)) around.push(place);
  return around.length > 0 ? duplicate(random.pick(around)) : undefined;
}

export function placeWhere(
  scope: Scope,
  isWanted: (type: Type) => boolean,
  depth: number,
  among: readonly Variable[] = scope.variables,
): Expression | undefined {
  const start = (scope.random.chance(0.5) && nearRecentPlace(scope, isWanted, among)) || undefined;
  const variable = start ? undefined : scope.pickVariable(among.filter(({ type }) => leadsTo(type, isWanted)));
  const whole = variable ? read(variable) : start;
  const place = whole && partOf(scope, whole, isWanted, depth);
  if (place && isPart(place) && hasPlainWay(place)) scope.world.recentPlace = duplicate(place);
  return place;
}

export function placeOfType(scope: Scope, wanted: Type, depth: number): Expression | undefined {
  return placeWhere(scope, (type) => fits(type, wanted), depth);
}

/** A place whose content may be changed. */
export function changeable(scope: Scope, isWanted: (type: Type) => boolean, depth: number): Expression | undefined {
  const among = scope.variables.filter((variable) => !scope.readOnly.has(variable));
  return placeWhere(scope, isWanted, depth, among);
}

export function isAssignable(scope: Scope, place: Expression): boolean {
  if (place.kind === "variable") return scope.isAssignable(place.variable);
  if (place.kind === "field") return !place.field.isKey;
  if (place.kind !== "member") return isPart(place);
  // A tuple with a new member is a new tuple.
  const [tuple] = place.parts;
  return isAssignable(scope, tuple) && (tuple.kind !== "variable" || !scope.captured.has(tuple.variable));
}

/** A place that may get a new value. */
export function assignable(scope: Scope, isWanted: (type: Type) => boolean, depth: number): Expression | undefined {
  for (let attempt = 0; attempt < 3; attempt++) {
    const place = changeable(scope, isWanted, depth);
    if (place && isAssignable(scope, place)) return place;
  }
  return undefined;
}

/** Whether a variable that gets this may be a view of something that the compiler lets nobody change. */
export function namesReadOnly(scope: Scope, given: Expression): boolean {
  return armsOf(given).some((arm) => {
    if (arm.kind === "tuple") return arm.parts.some((member) => namesReadOnly(scope, member));
    const root = rootOf(arm);
    const isProtected = root ? scope.readOnly.has(root) : scope.world.is2026 && baseOf(arm).kind === "constant";
    return isProtected && !isPlain(arm.type);
  });
}
