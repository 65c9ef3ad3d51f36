/** Statements, each of which picks a place first and then a value of whatever type that has. */

import { duplicate } from "../tree/edit.js";
import type { StatementOf, Variable } from "../tree/tree.js";
import { type Expression, expression, literal, read, type Statement, statement } from "../tree/tree.js";
import {
  BOOLEAN,
  BYTE,
  type Field,
  INTEGER,
  isPlain,
  isStorage,
  iteratorOf,
  type Type,
  tupleOf,
  widened,
} from "../tree/types.js";
import { placesWrittenBy, rootOf } from "../tree/walk.js";
import { appending, onCollection, rearranging, runOnCollection } from "./collections.js";
import { callFor, invocationFor } from "./functions.js";
import { carrying, handOver } from "./journeys.js";
import { parallelLoop, plainLoop } from "./loops.js";
import { isPrintable, observation } from "./observation.js";
import { assignable, namesReadOnly, placeOfType, placeWhere } from "./places.js";
import type { Scope } from "./scope.js";
import { literalOf, subject, value, valueOrNull } from "./values.js";
import type { Rule } from "./world.js";

/** Numbers lie everywhere, and would otherwise crowd out the values that can be shared. */
function mostlyCompound({ random }: Scope): (type: Type) => boolean {
  const takesAny = random.chance(0.25);
  return (type) => takesAny || !isPlain(type);
}

/** Whether a variable would get the right type without being told. An integer might come out as a `u8`. */
function showsOwnType({ kind, type }: Expression): boolean {
  if (kind === "record") return type.kind === "struct";
  return type.kind !== "integer" && (kind === "variable" || kind === "field" || kind === "element");
}

function variableTypeFor({ random }: Scope, { type }: Expression): Type {
  const isNarrowIterator = type.kind === "iterator" && type.element === BYTE;
  return isNarrowIterator && random.chance(0.5) ? iteratorOf(INTEGER) : widened(type);
}

export function introduce(
  scope: Scope,
  given: Expression,
  type = variableTypeFor(scope, given),
): StatementOf<"introduce"> {
  const variable = scope.declare(type, "local");
  if (namesReadOnly(scope, given)) scope.readOnly.add(variable);
  const isInferred = given.type.name === type.name && showsOwnType(given) && scope.random.chance(0.8);
  return statement("introduce", [given], [], { variable, showsType: !isInferred });
}

function show(scope: Scope): Statement | Statement[] | undefined {
  const variable = scope.pickVariable();
  if (variable && scope.random.chance(0.5)) return observation(scope, variable);
  const place = placeWhere(scope, isPrintable, -2);
  return place && statement("show", [place], []);
}

function declaration(scope: Scope): Statement {
  const part = scope.random.chance(0.45) ? placeWhere(scope, mostlyCompound(scope), 1) : undefined;
  return part ? introduce(scope, part) : declarationOf(scope, scope.random.chance(0.1) ? BOOLEAN : scope.someType());
}

export function declarationOf(scope: Scope, type: Type): StatementOf<"introduce"> {
  return introduce(scope, valueOrNull(scope, type, scope.world.nesting), type);
}

/** A variable that each arm of an `if` introduces. In 2026 it would end with its arm. */
function declarationInArms(scope: Scope): Statement | undefined {
  const type = scope.someType();
  const parts = [value(scope, BOOLEAN, 1)];
  const values = [value(scope, type, 1), value(scope, type, 1)];
  if (values.some((each) => namesReadOnly(scope, each))) return undefined;
  const variable = scope.declare(type, "local");
  return statement(
    "if",
    parts,
    values.map((each) => [statement("introduce", [each], [], { variable, showsType: true })]),
  );
}

export function assignmentTo(scope: Scope, place: Expression): Statement {
  const { random, world } = scope;
  const mayBeNull = place.kind === "variable" || (place.kind === "field" && place.field.isNullable);
  const isRemoval = place.kind === "lookup" && random.chance(0.4);
  let given = isRemoval
    ? literal(place.type, null)
    : (mayBeNull ? valueOrNull : value)(scope, place.type, scope.world.nesting);
  const isProtected = world.is2026 && place.kind === "variable" && namesReadOnly(scope, given);
  const isItself = given.kind === "variable" && given.variable === rootOf(place) && random.chance(0.9);
  if (isProtected || isItself) given = literalOf(scope, place.type, 0);
  return statement("assign", [place, given], []);
}

function assignment(scope: Scope, isWhole: boolean): Statement | undefined {
  const isWanted = isWhole || scope.random.chance(0.5) ? mostlyCompound(scope) : isPlain;
  const candidates = scope.variables.filter((each) => isWhole && isWanted(each.type) && scope.isAssignable(each));
  const variable = scope.pickVariable(candidates);
  const place = variable ? read(variable) : assignable(scope, isWanted, 1);
  return place && assignmentTo(scope, place);
}

const isAddable = ({ kind }: Type): boolean => kind === "integer" || kind === "text" || kind === "float";

/** What a `&` parameter is for. */
export function writeTo(scope: Scope, variable: Variable): Statement {
  const place = read(variable);
  const adds = isAddable(variable.type) && scope.random.chance(0.6);
  const write = adds ? statement("add", [place, value(scope, variable.type, 1)], []) : assignmentTo(scope, place);
  return scope.random.chance(0.3) ? statement("if", [value(scope, BOOLEAN, 1)], [[write], []]) : write;
}

function addition(scope: Scope): Statement | undefined {
  const place = assignable(scope, isAddable, 1);
  return place && statement("add", [place, value(scope, place.type, 1)], []);
}

/** `(a, b) = (b, a)`, or the members of another tuple into those places. */
export function exchange(scope: Scope, first: Expression, second: Expression): Statement | undefined {
  if ([first, second].some(({ kind, type }) => kind === "lookup" || type === BYTE)) return undefined;
  const type = tupleOf([first.type, first.type]);
  const tuple = placeOfType(scope, type, 0) ?? expression("tuple", type, [second, first]);
  return statement("distribute", [tuple, first, second].map(duplicate), []);
}

function distribution(scope: Scope): Statement | undefined {
  const first = assignable(scope, mostlyCompound(scope), -1);
  const second = first && assignable(scope, (type) => type.name === first.type.name, -1);
  return first && second && exchange(scope, first, second);
}

function unpacking(scope: Scope): Statement | undefined {
  const type = placeWhere(scope, ({ kind }) => kind === "tuple", -2)?.type;
  const tuple = type && (scope.random.chance(0.5) ? subject(scope, type, 1) : undefined);
  if (tuple?.type.kind !== "tuple") return undefined;
  const variables = tuple.type.members.map((member) => scope.declare(member, "local"));
  return statement("unpack", [tuple], [], { variables });
}

function locking(scope: Scope): Statement | undefined {
  const variable = scope.pickVariable(
    scope.variables.filter((each) => each.type.kind === "struct" && !scope.readOnly.has(each)),
  );
  return variable && statement("lock", [read(variable)], [], { isOn: scope.random.chance(0.8) });
}

function branch(scope: Scope): Statement {
  const { random } = scope;
  const test = value(scope, BOOLEAN, Math.max(1, scope.world.nesting));
  const arm = (fewest: number): Statement[] => statements(scope.inner(), random.between(fewest, 2));
  const [yes, no] = [arm(1), arm(0)];
  if (scope.isInLoop && random.chance(0.15)) yes.push(statement(random.pick(["break", "continue"]), [], []));
  else if (scope.returns && random.chance(0.2))
    yes.push(statement("return", [valueOrNull(scope, scope.returns, 1)], []));
  return statement("if", [test], [yes, no]);
}

function variantTest(scope: Scope): Statement | undefined {
  const place = placeWhere(scope, ({ kind }) => kind === "union", 0);
  if (place?.type.kind !== "union") return undefined;
  const variant = scope.random.pick(place.type.variants);
  if (scope.variables.some(({ name }) => variant.fields.some((field) => field.name === name))) return undefined;
  const inner = scope.inner();
  const bindings = new Map<Field, Variable>(
    variant.fields.map((field) => [field, inner.declare(field.type, "pattern", field.name)]),
  );
  if (namesReadOnly(scope, place)) for (const variable of bindings.values()) scope.readOnly.add(variable);
  return statement("is", [place], [statements(inner, scope.random.between(1, 3))], { variant, bindings });
}

export function yieldStatement(scope: Scope): Statement {
  const type = scope.yields as Type;
  const isSource = (each: Type): boolean =>
    (each.kind === "vector" || each.kind === "iterator") && each.element.name === type.name;
  const source = scope.random.chance(0.5) ? placeWhere(scope, isSource, 0) : undefined;
  if (source && scope.random.chance(0.4)) return statement("yieldFrom", [source], []);
  if (source) {
    const variable = scope.inner().declare(type, "loop");
    return statement("for", [source], [[statement("yield", [read(variable)], [])]], { variable });
  }
  const given = type === BYTE ? literalOf(scope, type, 0) : value(scope, type, 1);
  // What a yielded lambda captures is copied in 2026, which the manual does not promise.
  const isLambda = given.kind === "function" && scope.world.is2026;
  return statement(
    "yield",
    [isLambda ? expression("choice", type, [literal(BOOLEAN, true), given, literalOf(scope, type, 0)]) : given],
    [],
  );
}

function withValue(kind: "discard" | "perform", given: Expression | undefined): Statement | undefined {
  return given && statement(kind, [given], []);
}

function rules(scope: Scope): Rule<Statement | Statement[]>[] {
  const { world } = scope;
  const nests = Number(scope.depth > 0);
  const hasStorage = scope.variables.some(({ type }) => isStorage(type));
  return [
    [hasStorage ? 6 : 12, () => declaration(scope)],
    [!world.is2026 && 0.7, () => declarationInArms(scope)],
    [4, () => assignment(scope, true)],
    [6, () => assignment(scope, false)],
    [3, () => addition(scope)],
    [4, () => onCollection(scope, appending)],
    [world.on("rearranging", 3), () => onCollection(scope, rearranging)],
    [world.on("rearranging", 2), () => onCollection(scope, runOnCollection)],
    [world.on("rearranging", 1.5), () => distribution(scope)],
    [2, () => unpacking(scope)],
    [world.on("locks", 1.5), () => locking(scope)],
    [2.5, () => show(scope)],
    [1, () => withValue("discard", value(scope, INTEGER, scope.world.nesting))],
    [1.5, () => withValue("discard", invocationFor(scope, undefined, 1))],
    [world.on("calls", 2.5), () => withValue("perform", callFor(scope, undefined, scope.world.nesting))],
    [3 * nests, () => branch(scope)],
    [3 * nests, () => variantTest(scope)],
    [world.on("loops", 3 * nests), () => plainLoop(scope)],
    [!world.isThreaded && scope.stage.room > 0 && world.on("par", nests), () => parallelLoop(scope)],
    [world.on("journeys", 2 * nests), () => handOver(scope)],
    [scope.stage.room > 0 && world.on("journeys", 2 * nests), () => carrying(scope)],
    [scope.yields ? 3 : 0, () => yieldStatement(scope)],
  ];
}

/** The statements, and perhaps some that print the variable which the last of them has made or changed. */
export function watched(scope: Scope, made: readonly Statement[]): readonly Statement[] {
  const last = made.at(-1);
  const [place] = last ? placesWrittenBy(last) : [];
  const variable = last?.kind === "introduce" ? last.variable : place && rootOf(place);
  return variable && scope.random.chance(scope.world.watchfulness) ? [...made, ...observation(scope, variable)] : made;
}

export function statements(scope: Scope, count: number): Statement[] {
  const next = (): readonly Statement[] => watched(scope, [scope.world.choose("statement", rules(scope)) ?? []].flat());
  return Array.from({ length: count }, next).flat();
}
