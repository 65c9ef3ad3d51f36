/** Runs of statements that follow one value on its way. Single statements that are drawn apart seldom do. */
import { type Expression, expression, read, type Statement, statement, type Variable } from "../tree/tree.js";
import {
  contains,
  functionOf,
  INTEGER,
  isPlain,
  iteratorOf,
  type Type,
  tupleOf,
  vectorOf,
  widened,
} from "../tree/types.js";
import { defineFunction, functionValue } from "./functions.js";
import { loopOver } from "./loops.js";
import { observation } from "./observation.js";
import { isAssignable, namesReadOnly, partOf, placeWhere } from "./places.js";
import type { Scope } from "./scope.js";
import { assignmentTo, declarationOf, introduce } from "./statements.js";
import { literalOf } from "./values.js";

const isCompound = (type: Type): boolean => !isPlain(type);

/** Gives a part of the variable a new value, if it has one that may get any. */
export function changeIn(scope: Scope, variable: Variable): Statement[] {
  if (scope.readOnly.has(variable)) return [];
  const part = partOf(scope, read(variable), scope.random.chance(0.6) ? isPlain : isCompound, -1);
  return part && part.kind !== "variable" && isAssignable(scope, part) ? [assignmentTo(scope, part)] : [];
}

/** A new variable, with the changes and the lock that make it more than its literal. */
export function builtUp(scope: Scope, type: Type): [Variable, Statement[]] {
  const { world, random } = scope;
  const declaration = declarationOf(scope, type);
  const { variable } = declaration;
  const changes = random.several(0, 2, () => changeIn(scope, variable)).flat();
  const mayLock = world.has("locks") && type.kind === "struct" && !scope.readOnly.has(variable);
  const lock = mayLock && random.chance(0.4) ? [statement("lock", [read(variable)], [], { isOn: true })] : [];
  return [variable, [declaration, ...changes, ...lock]];
}

/** A value is copied as its last use, which lets the compiler drop the copy. Then the copy is changed and shown. */
export function handOver(scope: Scope): Statement[] | undefined {
  const type = scope.someType();
  if (isPlain(type)) return undefined;
  const [original, steps] = builtUp(scope, type);
  const copy = introduce(scope, read(original));
  scope.variables = scope.variables.filter((each) => each !== original);
  return [...steps, copy, ...changeIn(scope, copy.variable), ...observation(scope, copy.variable)];
}

/** A lambda that gives something of the kind that the place holds, and so is likely to capture it. */
export function readerOf(scope: Scope, place: Expression): Expression {
  const part = partOf(scope, place, scope.random.chance(0.5) ? isPlain : () => true, -1) ?? place;
  return functionValue(scope, functionOf([], widened(part.type)), part);
}

function carrierOf(scope: Scope, place: Expression): Expression {
  const { world } = scope;
  const { type } = place;
  const generator = (): Expression | undefined => {
    if (type.kind !== "vector") return undefined;
    const result = iteratorOf(type.element);
    return expression("call", result, [place], { callee: defineFunction(scope, { result, parameters: [type] }) });
  };
  return world.choose<Expression>("carrier", [
    [2, () => expression("list", vectorOf(type), [place])],
    [world.on("tuples", 1), () => expression("tuple", tupleOf([type, INTEGER]), [place, literalOf(scope, INTEGER, 0)])],
    [world.on("iterators", 6), generator],
    [world.on("closures", 1), () => readerOf(scope, place)],
  ]) as Expression;
}

/** Puts a place inside another value or two, and then goes in again to change and show what is there. */
export function carrying(scope: Scope): Statement[] | undefined {
  const place = placeWhere(scope, isCompound, -1);
  if (!place) return undefined;
  const inner = carrierOf(scope, place);
  const carrier = introduce(scope, scope.random.chance(0.5) ? carrierOf(scope, inner) : inner);
  const { variable } = carrier;
  const isIterator = ({ kind }: Type): boolean => kind === "iterator";
  if (namesReadOnly(scope, place) && !contains(variable.type, isIterator)) scope.readOnly.add(variable);
  const walk = partOf(scope, read(variable), isIterator, -1);
  const changes = walk ? [loopOver(scope, walk, changeIn)] : changeIn(scope, variable);
  return [carrier, ...changes, ...observation(scope, variable)];
}
