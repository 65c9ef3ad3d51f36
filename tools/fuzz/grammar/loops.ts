/** Plain loops, and those whose work runs on threads. */

import { type Expression, expression, literal, read, type Statement, statement, type Variable } from "../tree/tree.js";
import {
  BOOLEAN,
  contains,
  INTEGER,
  isCollection,
  isPlain,
  iteratorOf,
  type Type,
  vectorOf,
  widened,
} from "../tree/types.js";
import { rootOf } from "../tree/walk.js";
import { callFor, defineFunction } from "./functions.js";
import { readerOf } from "./journeys.js";
import { observation } from "./observation.js";
import { namesReadOnly, placeWhere } from "./places.js";
import type { Scope } from "./scope.js";
import { introduce, statements } from "./statements.js";
import { value } from "./values.js";

const THREADED_ELEMENTS = 24;
const PAUSE_MICROSECONDS = 400;

function range(end: number): Expression {
  return expression("range", INTEGER, [literal(INTEGER, BigInt(end))]);
}

function elementOf({ type }: Expression): Type {
  return "element" in type ? type.element : INTEGER;
}

/** Something to walk, and the type of its elements. */
export function loopSource(scope: Scope, depth: number): [Expression, Type] {
  const { world, random } = scope;
  const isWalkable = (type: Type): boolean => isCollection(type) || type.kind === "iterator";
  const source = world.choose<Expression>("source", [
    [3, () => range(random.between(2, 3))],
    [4, () => placeWhere(scope, isWalkable, depth)],
    [scope.stage.room > 0 && world.on("iterators", 2), () => callFor(scope, iteratorOf(scope.someType()), depth)],
  ]) as Expression;
  return [source, elementOf(source)];
}

function bodyScope(scope: Scope, source: Expression, element: Type): [Scope, Variable] {
  const root = rootOf(source);
  const inner = scope.inner({ isInLoop: true, walked: root ? [...scope.walked, root] : scope.walked });
  const variable = inner.declare(element, "loop");
  if (namesReadOnly(scope, source)) scope.readOnly.add(variable);
  return [inner, variable];
}

export function loopOver(
  scope: Scope,
  source: Expression,
  bodyFor: (inner: Scope, variable: Variable) => Statement[],
): Statement {
  const [inner, variable] = bodyScope(scope, source, elementOf(source));
  return statement("for", [source], [bodyFor(inner, variable)], { variable });
}

export function plainLoop(scope: Scope): Statement {
  const { random } = scope;
  return loopOver(scope, loopSource(scope, 1)[0], (inner, variable) => [
    ...(random.chance(0.4) ? observation(inner, variable) : []),
    ...statements(inner, random.between(1, 4)),
  ]);
}

/** Enough elements for the other threads to get some. */
function threadedSource(scope: Scope): Expression {
  if (scope.random.chance(0.5)) return range(THREADED_ELEMENTS);
  const inner = scope.inner();
  const variable = inner.declare(INTEGER, "loop");
  const element = scope.someType();
  const parts = [range(THREADED_ELEMENTS), literal(BOOLEAN, true), value(inner, element, 1)];
  return expression("comprehension", vectorOf(element), parts, { variable });
}

/** The input, and a lambda that the worker gets, are first given names, so this may be several statements. */
export function parallelLoop(scope: Scope): Statement[] {
  const { world, random } = scope;
  const before: Statement[] = [];
  let source = world.isThreaded ? threadedSource(scope) : (placeWhere(scope, isCollection, 0) ?? range(3));
  if (source.kind === "comprehension") {
    const variable = scope.declare(source.type, "local");
    before.push(statement("introduce", [source], [], { variable, showsType: true }));
    source = read(variable);
  }
  const element = widened(elementOf(source));
  const extras = random
    .several(0, 3, () => placeWhere(scope, (type) => !isPlain(type), -1))
    .filter((extra) => extra !== undefined);
  const captive = world.has("closures") && random.chance(0.6) ? placeWhere(scope, () => true, -2) : undefined;
  if (captive) {
    const reader = introduce(scope, readerOf(scope, captive));
    before.push(reader);
    extras.push(read(reader.variable));
  }
  const wanted = random.pick([scope.someType(), ...extras.map(({ type }) => type)]);
  const result = contains(wanted, ({ kind }) => kind === "iterator") ? INTEGER : wanted;
  const parameters = [element, ...extras.map(({ type }) => widened(type))];
  scope.stage.room = Math.max(scope.stage.room, world.isThreaded ? 3 : 1);
  const callee = defineFunction(scope, { result, parameters, isWorker: true });
  if (world.isThreaded) callee.body.unshift(statement("pause", [], [], { microseconds: PAUSE_MICROSECONDS }));
  const [inner, variable] = bodyScope(scope, source, element);
  const work = expression("call", result, [read(variable), ...extras], { callee });
  const answer = inner.declare(result, "loop");
  // A generator cannot pause inside such a loop.
  inner.yields = undefined;
  const body = [...observation(inner, answer), ...statements(inner, random.between(0, 1))];
  return [
    ...before,
    statement("par", [source, work], [body], { variable, result: answer, threads: random.between(2, 3) }),
  ];
}
