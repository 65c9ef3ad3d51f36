/** Functions, lambdas, generators and constants, which are defined when a call first wants one. */

import { simplest } from "../tree/edit.js";
import {
  type Expression,
  expression,
  type Func,
  literal,
  read,
  type Statement,
  statement,
  type Variable,
} from "../tree/tree.js";
import {
  BYTE,
  contains,
  type FunctionType,
  fits,
  holdsCode,
  INTEGER,
  isCollection,
  isPlain,
  isStorage,
  iteratorOf,
  TEXT,
  type Type,
  vectorOf,
  widened,
} from "../tree/types.js";
import { rootOf } from "../tree/walk.js";
import { builtUp } from "./journeys.js";
import { observation } from "./observation.js";
import { assignable, partOf, placeOfType, placeWhere } from "./places.js";
import { Scope } from "./scope.js";
import { statements, writeTo, yieldStatement } from "./statements.js";
import { value, valueOrNull } from "./values.js";

export interface Wish {
  readonly result: Type | undefined;
  /** Plain parameters of just these types; without it they are chosen freely. */
  readonly parameters?: readonly Type[];
  /** A `par` worker writes nothing to its parameters itself. */
  readonly isWorker?: boolean;
  /** What it gives in the end, where that is not left to chance. */
  readonly answer?: Expression;
}

function bodyOf(
  scope: Scope,
  { result, isWorker, answer }: Wish,
  parameters: readonly Variable[],
  isGenerator: boolean,
): Statement[] {
  const { random, stage } = scope;
  const hasRoom = stage.room-- > 0;
  if (isGenerator && result?.kind === "iterator") scope.yields = result.element;
  else scope.returns = result;
  // This shows how often, and when, a function runs.
  const body: Statement[] =
    hasRoom && random.chance(0.2) ? [statement("show", [literal(INTEGER, BigInt(stage.room))], [])] : [];
  // A worker's result often ignores most of what was sent to its thread.
  for (const parameter of isWorker ? parameters : [])
    if (random.chance(0.6)) body.push(...observation(scope, parameter));
  body.push(...statements(scope, hasRoom ? random.between(result ? 0 : 2, 4) : 0));
  for (const parameter of parameters) if (parameter.mode === "reference") body.push(writeTo(scope, parameter));
  if (isGenerator) body.push(...random.several(1, 2, () => yieldStatement(scope)));
  else if (answer) body.push(...changesOfState(scope), statement("result", [answer], []));
  else if (result) body.push(...resultOf(scope, result, hasRoom));
  return body;
}

/** Perhaps a change to a number or text that a lambda has captured: in the lambda itself, or through `&`. */
function changesOfState(scope: Scope): Statement[] {
  const { world, random, stage } = scope;
  const isState = (each: Variable): boolean => isPlain(each.type) && scope.isAssignable(each);
  const state = random.chance(0.4) ? scope.pickVariable([...scope.captured].filter(isState)) : undefined;
  if (!state) return [];
  if (!world.has("references")) return [writeTo(scope, state), ...observation(scope, state)];
  const inside = new Scope(world, stage, scope.readOnly);
  const parameter: Variable = { name: world.name("p"), type: state.type, role: "parameter", mode: "reference" };
  inside.variables.push(parameter);
  const [name, body] = [world.name("fun"), [writeTo(inside, parameter)]];
  const callee: Func = { name, parameters: [parameter], result: undefined, form: "free", isGenerator: false, body };
  return [
    statement("perform", [expression("call", INTEGER, [read(state)], { callee })], []),
    ...observation(scope, state),
  ];
}

/** Any value, or a local that the function has built up. */
function resultOf(scope: Scope, type: Type, hasRoom: boolean): Statement[] {
  const isBuilt = hasRoom && isStorage(type) && scope.world.has("journeys") && scope.random.chance(0.4);
  if (!isBuilt) return [statement("result", [valueOrNull(scope, type, hasRoom ? 1 : 0)], [])];
  const [variable, steps] = builtUp(scope, type);
  return [...steps, statement("result", [read(variable)], [])];
}

function newParameter(
  scope: Scope,
  type: Type,
  { isSelf = false, mayHaveMode = true, mayHaveDefault = false },
): Variable {
  const { world, random } = scope;
  const hasDefault = mayHaveDefault && world.has("defaults") && isPlain(type) && random.chance(0.6);
  const fallback = hasDefault ? value(scope.inner({ stage: { ...scope.stage, room: 0 } }), type, 1) : undefined;
  const mode = world.choose<Variable["mode"] | "plain">("mode", [
    [4, () => "plain"],
    [mayHaveMode && !fallback && !isSelf && !holdsCode(type) && world.on("references", 3), () => "reference"],
    [mayHaveMode && isStorage(type) && world.on("const", 2), () => "const"],
  ]);
  const name = isSelf ? "self" : world.name("p");
  const variable: Variable = { name, type, role: "parameter", mode: mode === "plain" ? undefined : mode, fallback };
  scope.variables.push(variable);
  if (mode === "const") scope.readOnly.add(variable);
  return variable;
}

/** The types of parameters come from the caller's side, so that it has something to pass. */
function parameterType(caller: Scope, result: Type | undefined): Type {
  const { random } = caller;
  if (result && random.chance(0.3)) return result.kind === "iterator" ? vectorOf(result.element) : result;
  const part = random.chance(0.6) ? placeWhere(caller, () => true, -2) : undefined;
  return widened(part?.type ?? caller.someType());
}

export function defineFunction(caller: Scope, wish: Wish): Func {
  const { world, random, stage } = caller;
  const scope = new Scope(world, stage, caller.readOnly);
  const isGenerator = wish.result?.kind === "iterator" && (stage.room <= 0 || random.chance(0.85));
  const types = wish.parameters ?? random.several(0, 3, () => parameterType(caller, wish.result));
  const isMethod = !wish.parameters && types[0]?.kind === "struct" && world.has("methods") && random.chance(0.5);
  const parameters = types.map((type, at) =>
    newParameter(scope, type, {
      isSelf: isMethod && at === 0,
      mayHaveMode: !wish.parameters && !isGenerator,
      mayHaveDefault: !wish.parameters && at > 0 && at === types.length - 1,
    }),
  );
  if (wish.isWorker) for (const parameter of parameters) scope.readOnly.add(parameter);
  const body = bodyOf(scope, wish, parameters, isGenerator);
  const form = isMethod ? "method" : "free";
  const func: Func = { name: world.name("fun"), parameters, result: wish.result, form, isGenerator, body };
  if (!wish.isWorker) stage.functions.push(func);
  return func;
}

/** A field or element goes by `&` only beside plain values that are simple to compute, so nothing else can see it change. */
function referenceArgument(scope: Scope, callee: Func, { type }: Variable): Expression | undefined {
  const place = assignable(scope, (each) => each.name === type.name, -1);
  if (place?.kind === "variable") return place;
  const isAlone = callee.parameters.filter((each) => each.mode === "reference" || !isPlain(each.type)).length === 1;
  const isAllowed = scope.world.is2026 || ((isStorage(type) || type === TEXT) && place?.kind !== "member");
  if (isAlone && isAllowed && place && place.kind !== "lookup") return place;
  const variable = scope.pickVariable(
    scope.variables.filter((each) => each.type.name === type.name && scope.isAssignable(each)),
  );
  return variable && read(variable);
}

function callOf(scope: Scope, callee: Func, depth: number): Expression | undefined {
  const given = callee.parameters.filter(({ fallback }) => !fallback || scope.random.chance(0.4));
  const takesReference = given.some(({ mode }) => mode === "reference");
  const parts = given.map((parameter) => {
    if (parameter.mode === "reference") return referenceArgument(scope, callee, parameter);
    if (parameter.name === "self") return placeWhere(scope, (type) => type === parameter.type, depth - 1);
    // What a function does to a place shows afterwards, and what it does to a literal does not.
    const place = scope.random.chance(0.5) ? placeOfType(scope, parameter.type, -1) : undefined;
    return place ?? valueOrNull(scope, parameter.type, Math.min(depth - 1, takesReference ? -1 : 1));
  });
  if (parts.includes(undefined)) return undefined;
  return expression("call", callee.result ?? INTEGER, parts as Expression[], { callee });
}

/** Of a function with that result, or with none. */
export function callFor(scope: Scope, result: Type | undefined, depth: number): Expression | undefined {
  const { stage, random, world } = scope;
  const known = stage.functions.filter((func) =>
    func.result && result ? fits(func.result, result) : func.result === result,
  );
  const isNeeded = known.length === 0 && result?.kind === "iterator" && stage.room > -4;
  if (!isNeeded && (stage.room <= 0 || (known.length > 0 && random.chance(0.5))))
    return known.length > 0 && depth > -2 ? callOf(scope, random.pick(known), depth) : undefined;
  const isNarrowed =
    result?.kind === "iterator" && result.element === INTEGER && world.has("bytes") && random.chance(0.4);
  return callOf(scope, defineFunction(scope, { result: isNarrowed ? iteratorOf(BYTE) : result }), depth);
}

export function partOfResult(scope: Scope, wanted: Type, depth: number): Expression | undefined {
  const isWanted = (type: Type): boolean => fits(type, wanted);
  const whole = scope.someType();
  const call = contains(whole, isWanted) ? callFor(scope, whole, depth) : undefined;
  return call && partOf(scope, call, isWanted, depth - 1);
}

export function invocationFor(scope: Scope, result: Type | undefined, depth: number): Expression | undefined {
  const callee = placeWhere(scope, (type) => type.kind === "function" && (!result || fits(type.result, result)), -1);
  if (callee?.type.kind !== "function") return undefined;
  // A function in a field would be taken for a method.
  if (callee.kind === "field" && !scope.world.is2026) return undefined;
  const args = callee.type.parameters.map((type) => value(scope, type, depth - 1));
  return expression("invoke", callee.type.result, [callee, ...args]);
}

/** With `wanted`, a place of the function around, a lambda gives that if it can capture it. */
export function functionValue(outer: Scope, type: FunctionType, wanted?: Expression): Expression {
  const { world, random, stage } = outer;
  if (stage.room <= -6) return simplest(type);
  if (random.chance(0.15)) return expression("function", type, [], { func: defineFunction(outer, type) });
  const scope = new Scope(world, stage, outer.readOnly);
  scope.variables = outer.variables.filter(({ mode, name }) => mode !== "reference" && name !== "self");
  Object.assign(scope, { captured: new Set(scope.variables), depth: 1 });
  const parameters = type.parameters.map((each) => scope.declare(each, "parameter"));
  const answer = wanted && scope.captured.has(rootOf(wanted) as Variable) ? wanted : undefined;
  const body = bodyOf(scope, { ...type, answer }, parameters, false);
  const func: Func = { name: "", parameters, result: type.result, form: "lambda", isGenerator: false, body };
  return expression("function", type, [], { func });
}

export function constantPart(scope: Scope, wanted: Type, depth: number): Expression | undefined {
  const { stage, world } = scope;
  const isWanted = (type: Type): boolean => fits(type, wanted);
  let constant = stage.constants.find(({ maker }) => contains(maker.result as Type, isWanted));
  if (!constant && stage.room > 0 && !holdsCode(wanted)) {
    const result = isCollection(wanted) ? wanted : vectorOf(wanted);
    constant = { name: world.name("TABLE"), maker: defineFunction(scope, { result, parameters: [] }) };
    stage.constants.push(constant);
  }
  const whole = constant && expression("constant", constant.maker.result as Type, [], { constant });
  return whole && partOf(scope, whole, isWanted, depth - 1);
}
