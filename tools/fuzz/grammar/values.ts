/** Expressions of a given type. */
import { simplest } from "../tree/edit.js";
import { type Expression, expression, literal, type Operator, read } from "../tree/tree.js";
import {
  BOOLEAN,
  BYTE,
  type CollectionType,
  type Field,
  FLOAT,
  fits,
  functionOf,
  holdsCode,
  INTEGER,
  isCollection,
  isPlain,
  isRecord,
  type RecordType,
  TEXT,
  type Type,
  widened,
} from "../tree/types.js";
import { callFor, constantPart, functionValue, invocationFor, partOfResult } from "./functions.js";
import { loopSource } from "./loops.js";
import { namesReadOnly, placeOfType, placeWhere } from "./places.js";
import type { Scope } from "./scope.js";
import type { Rule } from "./world.js";

const TEXTS = ["a", "b", "", "cd", "é", "€uro"];
/** Most break a guess of the compiler, and each overflows after a multiplication or two. */
const SURPRISES = [2n ** 31n - 1n, 4_000_000_000n, -(2n ** 32n), 2n ** 53n + 1n, 2n ** 62n];

const binary = (type: Type, operator: Operator, parts: Expression[]): Expression =>
  expression("binary", type, parts, { operator });

function mayBeNull({ world }: Scope, { kind }: Type): boolean {
  return kind !== "boolean" && (world.is2026 || kind !== "keyed");
}

function freshKey({ world }: Scope, field: Field): Expression {
  const [{ type }, key] = [field, world.nextKey(field)];
  return literal(type, type === TEXT ? TEXTS[key] : BigInt(key));
}

function recordLiteral(scope: Scope, type: RecordType, depth: number): Expression {
  const { random } = scope;
  const variant = random.pick(type.variants);
  const fields = variant.fields.filter((field) => {
    const isLinkedKeyed = field.type.kind === "keyed" && variant.fields.some(({ leader }) => leader === field);
    if (field.leader || isLinkedKeyed) return false;
    if (field.isKey || (field.type.kind === "function" && depth > -4)) return true;
    const mayBeLeftOut = field.isNullable || (field.type.kind !== "enum" && !isRecord(field.type));
    return !mayBeLeftOut || (depth > -2 && random.chance(0.9));
  });
  const parts = fields.map((field) =>
    field.isKey && random.chance(type.isLinked ? 0.95 : 0.6)
      ? freshKey(scope, field)
      : value(scope, field.type, depth - 1),
  );
  return expression("record", type, parts, { variant, fields });
}

export function listLiteral(scope: Scope, type: CollectionType, depth: number, fewest = 0): Expression {
  const count = depth > -2 ? scope.random.pick([0, 1, 2, 2, 2, 2, 3, 3]) : 0;
  const parts = Array.from({ length: Math.max(fewest, count) }, () => value(scope, type.element, depth - 1));
  return expression("list", type, parts);
}

/** Below a depth of 0 only literals nest, and below -2 only those that must. */
export function literalOf(scope: Scope, type: Type, depth: number): Expression {
  const { random } = scope;
  if (type.kind === "integer") return literal(widened(type), BigInt(random.between(0, random.chance(0.7) ? 4 : 99)));
  if (type.kind === "float") return literal(type, random.between(-8, 8) / 4);
  if (type.kind === "boolean") return literal(type, random.chance(0.5));
  if (type.kind === "text") return literal(type, random.pick(TEXTS));
  if (type.kind === "enum") return literal(type, random.pick(type.variants));
  if (isRecord(type)) return recordLiteral(scope, type, depth);
  if (isCollection(type)) return listLiteral(scope, type, depth);
  if (type.kind === "function") return functionValue(scope, type);
  if (type.kind === "tuple")
    return expression(
      "tuple",
      type,
      type.members.map((member) => value(scope, member, depth - 1)),
    );
  return callFor(scope, type, depth) ?? simplest(type);
}

/** One whose type is plain to see where nothing says what is expected. */
export function subject(scope: Scope, type: Type, depth: number): Expression | undefined {
  const place = scope.random.chance(0.75) ? placeOfType(scope, type, depth - 1) : undefined;
  if (place && !(place.type.kind === "iterator" && place.type.element === BYTE)) return place;
  return depth > 0 ? callFor(scope, type, depth) : undefined;
}

/** Ordinary until one of the last turns, when compiled code has come to rely on that. */
export function surprise(scope: Scope): Expression | undefined {
  const turn = scope.variables.find(({ name }) => name === "turn");
  if (!turn) return undefined;
  const late = literal(INTEGER, BigInt(scope.stage.turns - scope.random.between(1, 2)));
  const large = literal(INTEGER, scope.random.pick(SURPRISES));
  if (scope.random.chance(0.3))
    return expression("choice", INTEGER, [binary(BOOLEAN, "==", [read(turn), late]), large, read(turn)]);
  // Without a branch, which compiled code would leave to the interpreter.
  return binary(INTEGER, "*", [binary(INTEGER, "/", [read(turn), late]), large]);
}

function byte(scope: Scope, depth: number): Expression {
  const arm = (): Expression => byte(scope, depth - 1);
  return scope.world.choose<Expression>("byte", [
    [2, () => expression("byte", BYTE, [placeOfType(scope, INTEGER, 0) ?? literal(INTEGER, 7n)])],
    [depth > 0, () => expression("fallback", BYTE, [byte(scope, 0), literal(INTEGER, 3n)])],
    [depth > 0, () => expression("choice", BYTE, [value(scope, BOOLEAN, 0), arm(), arm()])],
  ]) as Expression;
}

function unary(
  kind: "not" | "length" | "isLocked",
  type: Type,
  operand: Expression | undefined,
): Expression | undefined {
  return operand && expression(kind, type, [operand]);
}

const ARITHMETIC: readonly Operator[] = ["+", "+", "-", "*", "*", "*", "%", "&"];

function arithmetic(scope: Scope, depth: number, operators = ARITHMETIC): Expression {
  return binary(INTEGER, scope.random.pick(operators), [
    value(scope, INTEGER, depth - 1),
    value(scope, INTEGER, depth - 1),
  ]);
}

/** Of a counter or another integer in sight, which is the likeliest to overflow. */
function product(scope: Scope): Expression {
  const variable = scope.pickVariable(scope.variables.filter(({ type }) => type === INTEGER));
  const factors = scope.random.several(2, 3, () => (variable ? read(variable) : value(scope, INTEGER, 0)));
  return factors.reduce((left, right) => binary(INTEGER, "*", [left, right]));
}

function integerRules(scope: Scope, depth: number): Rule<Expression>[] {
  const { world } = scope;
  const hasLength = (type: Type): boolean => isCollection(type) || type === TEXT;
  return [
    [5, () => arithmetic(scope, depth)],
    [world.on("nulls", 0.3), () => arithmetic(scope, depth, ["/"])],
    [1.5, () => unary("length", INTEGER, placeWhere(scope, hasLength, depth - 1))],
    [world.on("surprises", 2), () => surprise(scope)],
    [world.on("bytes", 0.3), () => expression("width", INTEGER, [byte(scope, 2)])],
  ];
}

function comparison(scope: Scope, depth: number): Expression | undefined {
  const { world, random } = scope;
  const type = random.chance(0.5) ? INTEGER : scope.someType();
  const isComparable = world.is2026 ? !holdsCode(type) : isPlain(type) || type.kind === "struct";
  const left = isComparable ? subject(scope, type, depth - 1) : undefined;
  const right = isPlain(type) ? value(scope, type, depth - 1) : left && subject(scope, type, depth - 1);
  const isOrdered = type === INTEGER || type === TEXT;
  const operators: Operator[] = type === FLOAT ? ["<", ">"] : ["==", "!=", ...(isOrdered ? (["<", ">"] as const) : [])];
  return left && right && binary(BOOLEAN, random.pick(operators), [left, right]);
}

/** True about every other time, where the integer counts passes or turns. */
function parity(scope: Scope): Expression | undefined {
  const counters = scope.variables.filter(({ type, role }) => type === INTEGER && role !== "local");
  const counter = scope.pickVariable(counters);
  const bit = counter && binary(INTEGER, "&", [read(counter), literal(INTEGER, scope.random.pick([1n, 1n, 2n]))]);
  return bit && binary(BOOLEAN, "==", [bit, literal(INTEGER, 0n)]);
}

function booleanRules(scope: Scope, depth: number): Rule<Expression>[] {
  const { world, random } = scope;
  const isTestable = (type: Type): boolean => type === BOOLEAN || (mayBeNull(scope, type) && !isPlain(type));
  const operands = (): Expression[] => [value(scope, BOOLEAN, depth - 1), value(scope, BOOLEAN, depth - 1)];
  return [
    [6, () => comparison(scope, depth)],
    [1, () => binary(BOOLEAN, random.pick(["&&", "||"]), operands())],
    [world.on("nulls", 8) + 1, () => unary("not", BOOLEAN, placeWhere(scope, isTestable, depth - 1))],
    [
      world.on("locks", 4),
      () =>
        unary(
          "isLocked",
          BOOLEAN,
          placeWhere(scope, ({ kind }) => kind === "struct", -1),
        ),
    ],
  ];
}

function comprehension(scope: Scope, type: CollectionType, depth: number): Expression {
  const [source, element] = loopSource(scope, depth - 1);
  const inner = scope.inner();
  const variable = inner.declare(element, "loop");
  if (namesReadOnly(scope, source)) scope.readOnly.add(variable);
  const parts = [source, value(inner, BOOLEAN, depth - 1), value(inner, type.element, depth - 1)];
  return expression("comprehension", type, parts, { variable });
}

function vectorRules(scope: Scope, type: CollectionType, depth: number): Rule<Expression>[] {
  const withSubject = (make: (vector: Expression) => Expression | undefined) => (): Expression | undefined => {
    const vector = subject(scope, type, depth - 1);
    return vector && make(vector);
  };
  const joined = (left: Expression): Expression | undefined =>
    withSubject((right) => binary(type, "+", [left, right]))();
  const test = (): Expression => functionValue(scope, functionOf([widened(type.element)], BOOLEAN));
  const count = literal(INTEGER, BigInt(scope.random.pick([1, 2, 5, 9])));
  return [
    [1, () => comprehension(scope, type, depth)],
    [0.7, () => expression("repeat", type, [value(scope, type.element, depth - 1), count])],
    [0.7, withSubject(joined)],
    [type.element !== BYTE && 0.5, withSubject((vector) => expression("filter", type, [vector, test()]))],
  ];
}

function ownRules(scope: Scope, type: Type, depth: number): Rule<Expression>[] {
  const operands = (): Expression[] => [value(scope, type, depth - 1), value(scope, type, depth - 1)];
  if (type.kind === "integer") return integerRules(scope, depth);
  if (type.kind === "boolean") return booleanRules(scope, depth);
  if (type.kind === "vector") return vectorRules(scope, type, depth);
  if (type.kind === "float") return [[3, () => binary(type, scope.random.pick(["+", "-"]), operands())]];
  if (type.kind !== "text") return [];
  const counter = scope.pickVariable(scope.variables.filter((each) => each.type === INTEGER));
  return [
    [3, () => binary(type, "+", operands())],
    [1, () => counter && expression("digits", type, [read(counter)])],
  ];
}

function nextOf(scope: Scope, type: Type, depth: number): Expression | undefined {
  const iterator = placeWhere(scope, (each) => each.kind === "iterator" && fits(each.element, type), depth - 1);
  return iterator && expression("next", type, [iterator]);
}

function withFallback(scope: Scope, type: Type, depth: number): Expression | undefined {
  const isSum = type.kind === "integer" && scope.random.chance(0.3);
  const first = isSum ? binary(type, "*", [value(scope, type, 0), value(scope, type, 0)]) : subject(scope, type, depth);
  return first && expression("fallback", type, [first, value(scope, type, depth - 1)]);
}

/** Any but the word `null`, which needs a place that says what type it has. */
export function value(scope: Scope, given: Type, depth: number): Expression {
  const { world } = scope;
  const type = widened(given);
  const arm = (): Expression => {
    const result = value(scope, type, depth - 1);
    return type === INTEGER && scope.random.chance(0.3) ? expression("after", type, [product(scope), result]) : result;
  };
  const deeper = (): Rule<Expression>[] => [
    [1, () => expression("choice", type, [value(scope, BOOLEAN, depth - 1), arm(), arm()])],
    [mayBeNull(scope, type) && world.on("nulls", 1.5), () => withFallback(scope, type, depth)],
    [world.on("calls", 2), () => callFor(scope, type, depth)],
    [world.on("calls", 0.4), () => partOfResult(scope, type, depth)],
    [4, () => invocationFor(scope, type, depth)],
    [3, () => nextOf(scope, type, depth)],
    [world.on("constants", 1), () => constantPart(scope, type, depth)],
    ...ownRules(scope, type, depth),
  ];
  const made = world.choose<Expression>(type.kind, [
    [depth > -2 && 6, () => placeOfType(scope, type, depth - 1)],
    [type === BOOLEAN ? 0.5 : 4, () => literalOf(scope, type, depth)],
    [type === BOOLEAN && 10, () => parity(scope)],
    ...(depth >= 1 ? deeper() : []),
  ]) as Expression;
  // Stored in a `u8`, `??` also catches what does not fit, but the manual does not say how deep in a choice.
  const isNarrowing = given === BYTE && world.is2026 && (made.kind === "fallback" || made.kind === "choice");
  return isNarrowing ? binary(type, "+", [made, literal(type, 0n)]) : made;
}

/** For a variable with a type, an argument or a result. */
export function valueOrNull(scope: Scope, type: Type, depth: number): Expression {
  const hasWord = mayBeNull(scope, type) && type.kind !== "tuple" && type.kind !== "function";
  const isNull = hasWord && scope.world.has("nulls") && scope.random.chance(isPlain(type) ? 0.04 : 0.18);
  return isNull ? literal(widened(type), null) : value(scope, type, depth);
}
