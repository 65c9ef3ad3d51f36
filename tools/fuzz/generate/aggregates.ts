/** Values with parts: vectors, records, struct-enums, tuples, function values and generators. */
import { call, expression } from "./expressions.js";
import { isKeyed, placeOf } from "./places.js";
import { fill, SCALAR_RULES } from "./scalars.js";
import { elementOf, FUNCTION, ITERATOR, PAIR, type Rule, type Scope, type Type, widened } from "./scope.js";

export const COLOURS = ["Red", "Green", "Blue"];
export const VARIANTS: Record<string, Record<string, Type>> = {
  Dot: {},
  Line: { reach: "integer", slope: "float" },
  Label: { words: "text", rank: "integer" },
};
/** What a function value may cost, since its callers cannot know which one they get. */
const FUNCTION_VALUE_COST = 12;

/** Keeps a stored text short: one that doubles in a loop would soon fill the memory. */
export function stored(scope: Scope, type: Type): string {
  const value = expression(scope, widened(type));
  return type === "text" && /^\(|\{/.test(value) ? `((${value})[0..${scope.random.pick([9, 40])}])` : value;
}

/** A `|x| { }` lambda, which sees no outer variable. */
export function lambda(scope: Scope, parameters: readonly Type[], result: Type): string {
  const variables = parameters.map((type) => ({ name: scope.newName("x"), type, isFixed: true }));
  const inner = scope.with({ variables, depth: 2, passes: scope.passes * 8, isPure: true });
  return `|${variables.map(({ name }) => name).join(", ")}| { ${stored(inner, result)} }`;
}

function closure(scope: Scope): string {
  const name = scope.newName("x");
  const captured = scope.variables.filter(({ type }) => type !== FUNCTION && type !== ITERATOR);
  const inner = scope.with({
    variables: [...captured, { name, type: "integer", isFixed: true }],
    depth: 2,
    passes: 1,
    work: { spent: 0, limit: FUNCTION_VALUE_COST },
  });
  const state = scope.isPure ? undefined : inner.variable(({ type, isFixed }) => type === "integer" && !isFixed);
  const step = state && scope.random.chance(0.4) ? `${state.name} = ${expression(inner, "integer")}; ` : "";
  return `fn(${name}: integer) -> integer { ${step}${expression(inner, "integer")} }`;
}

function functionValue(scope: Scope): string {
  const named = scope.world.callables.filter(
    ({ parameters, result, cost, isMethod, isPure }) =>
      `fn(${parameters}) -> ${result}` === FUNCTION &&
      cost <= FUNCTION_VALUE_COST &&
      !isMethod &&
      (isPure || !scope.isPure),
  );
  return named.length > 0 && scope.random.chance(0.4) ? scope.random.pick(named).name : closure(scope);
}

function record(scope: Scope, name: string, fields: readonly (readonly [string, Type])[]): string {
  const given = fields.filter(([, type]) => !isKeyed(type) && scope.random.chance(0.85));
  return `(${name} { ${given.map(([field, type]) => `${field}: ${stored(scope, type)}`).join(", ")} })`;
}

export function aggregateLiteral(outer: Scope, type: Type): string {
  const scope = outer.with({ depth: Math.min(outer.depth, 1) });
  const element = elementOf(type);
  if (element && element !== widened(element))
    return `(${element}_vector(${aggregateLiteral(scope, "vector<integer>")}))`;
  if (element) return `[${scope.random.several(1, 4, () => stored(scope, element)).join(", ")}]`;
  if (type === FUNCTION) return functionValue(scope);
  if (type === PAIR) return `(${stored(scope, "integer")}, ${stored(scope, "text")})`;
  if (type === ITERATOR)
    return (
      (scope.depth >= 0 && call(scope, ({ result }) => result === type)) || `(counting(${stored(scope, "integer")}))`
    );
  if (type === "Shape") {
    const variant = scope.random.pick(Object.keys(VARIANTS));
    return `(shape(${variant === "Dot" ? variant : record(scope, variant, Object.entries(VARIANTS[variant]))}))`;
  }
  const fields = scope.world.records.get(type) ?? [];
  return record(
    scope,
    type,
    fields.map((field) => [field.name, field.type]),
  );
}

/** The scope in which a variant's fields are bound, and the pattern that binds them. */
export function bindVariant(scope: Scope, variant: string): [Scope, string] {
  const fields = Object.entries(VARIANTS[variant]).map(([name, type]) => ({ name, type, isFixed: true }));
  const pattern = fields.length > 0 ? `${variant} { ${fields.map(({ name }) => name).join(", ")} }` : variant;
  return [scope.inner(fields), pattern];
}

export function matchShape(scope: Scope, type: Type): string | undefined {
  const subject = placeOf(scope, "Shape");
  if (!subject) return undefined;
  const arms = Object.keys(VARIANTS).map((variant) => {
    const [inner, pattern] = bindVariant(scope, variant);
    return `${pattern} => ${expression(inner, type)}`;
  });
  return `(match ${subject} { ${arms.join(", ")} })`;
}

function comprehension(scope: Scope, element: Type): string | undefined {
  // Some are just below the length at which a vector moves to a typed array.
  const length = scope.random.pick([3, 4, 8, 8, 31, 63, 127, 130]);
  if (!scope.affords(length * 2)) return undefined;
  const name = scope.newName("i");
  const inner = scope.inner([{ name, type: "integer", isFixed: true, isCounter: true }], length);
  inner.spend(1);
  const filter = scope.random.chance(0.2) ? ` if ${expression(inner, "boolean")}` : "";
  return `[for ${name} in 0..${length}${filter} { ${stored(inner, element)} }]`;
}

export function aggregateRules(type: Type): Rule[] {
  const element = elementOf(type);
  const rules: Rule[] = [[8, "core", (scope) => aggregateLiteral(scope, type)]];
  if (type === "Point") rules.push([0.5, "text", (scope) => fill(scope, "(reparsed($point))")]);
  if (!element || element !== widened(element)) return rules;
  rules.push([8, "core", (scope) => comprehension(scope, element)]);
  rules.push([2, "core", (scope) => `[${stored(scope, element)}; ${scope.random.pick([0, 3, 9, 128])}]`]);
  if (element in SCALAR_RULES) {
    const mapped = (scope: Scope): string => lambda(scope, ["integer"], element);
    rules.push(
      [1, "core", (scope) => `(map(${expression(scope, "vector<integer>")}, ${mapped(scope)}))`],
      [1, "core", (scope) => `(filter(${expression(scope, type)}, ${lambda(scope, [element], "boolean")}))`],
      [1, "core", (scope) => `(${aggregateLiteral(scope, type)} + ${aggregateLiteral(scope, type)})`],
    );
  }
  if (element === "text") rules.push([3, "core", (scope) => fill(scope, "(($text).split($char))")]);
  return rules;
}
