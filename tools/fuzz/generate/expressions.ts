/** An expression of any type. Every compound one is bracketed, which is what the shrinker takes apart. */
import { aggregateLiteral, aggregateRules, COLOURS, matchShape } from "./aggregates.js";
import { characterLiteral, edgeInteger, floatLiteral, integerLiteral, textLiteral } from "./literals.js";
import { placeOf } from "./places.js";
import { SCALAR_RULES } from "./scalars.js";
import { type Callable, FUNCTION, ITERATOR, PAIR, type Rule, type Scope, type Type } from "./scope.js";

const NULLABLE = ["integer", "float", "text", "Point"];

function literal(scope: Scope, type: Type): string {
  if (type === "integer") return integerLiteral(scope);
  if (type === "float" || type === "single") return floatLiteral(scope, type === "single" ? "f" : "");
  if (type === "text") return textLiteral(scope);
  if (type === "character") return characterLiteral(scope);
  if (type === "boolean") return scope.random.pick(["true", "false"]);
  return type === "Colour" ? `Colour.${scope.random.pick(COLOURS)}` : aggregateLiteral(scope, type);
}

function argumentFor(scope: Scope, parameter: Type, mayBeWritten: boolean): string | undefined {
  if (parameter.startsWith("&"))
    return scope.variable(({ type, isFixed }) => type === parameter.slice(1) && !isFixed)?.name;
  // What a callee may write to must not be reached from something read-only.
  const isShared = !(parameter in SCALAR_RULES);
  const variables = scope.variables.filter(({ type, isFixed }) => !isFixed || type in SCALAR_RULES);
  return expression(mayBeWritten && isShared ? scope.with({ variables }) : scope, parameter);
}

export function call(scope: Scope, accepts: (callable: Callable) => boolean): string | undefined {
  const callee = scope.random.pick(
    scope.world.callables.filter((each) => accepts(each) && scope.affords(each.cost) && (each.isPure || !scope.isPure)),
  );
  if (!callee) return undefined;
  scope.spend(callee.cost);
  const inner = scope.with({ depth: Math.min(scope.depth, 1) });
  const args = callee.parameters.map((parameter) => argumentFor(inner, parameter, !callee.isPure));
  if (args.includes(undefined)) return undefined;
  return callee.isMethod
    ? `((${args[0]}).${callee.name}(${args.slice(1).join(", ")}))`
    : `(${callee.name}(${args.join(", ")}))`;
}

/** False while the code warms up, and true on some later pass. */
export function isLate(scope: Scope): string | undefined {
  const counter = scope.variable(({ isCounter }) => isCounter);
  const pass = scope.random.between(2, 7) + (scope.random.chance(0.7) ? scope.world.warmUp : 0);
  return counter && `${counter.name} ${scope.random.pick([">", ">", "=="])} ${pass}`;
}

/** A value that breaks what the profile has seen so far. */
function unprofiledValue(scope: Scope, type: Type): string | undefined {
  const late = isLate(scope);
  if (!late) return undefined;
  const usual = expression(scope, type);
  if (scope.has("null") && NULLABLE.includes(type) && scope.random.chance(0.3))
    return `(unless_${type.toLowerCase()}(${late}, ${usual}))`;
  const odd: Record<Type, () => string> = {
    integer: () => edgeInteger(scope),
    text: () => textLiteral(scope, 1),
    character: () => characterLiteral(scope, 1),
  };
  return `(if ${late} { ${odd[type]?.() ?? expression(scope, type)} } else { ${usual} })`;
}

function matchInteger(scope: Scope, type: Type): string {
  const patterns = ["0", "1 | 2", "3..6", "6..=9", "null", `_ if ${expression(scope, "boolean")}`];
  const arms = [...patterns.filter(() => scope.random.chance(0.35)), "_"];
  const listed = arms.map((pattern) => `${pattern} => ${expression(scope, type)}`);
  return `(match ${expression(scope, "integer")} { ${listed.join(", ")} })`;
}

function matchColour(scope: Scope, type: Type): string {
  const arms = COLOURS.map((colour) => `${colour} => ${expression(scope, type)}`);
  return `(match (${expression(scope, "Colour")}) { ${arms.join(", ")} })`;
}

function rulesForAny(type: Type): Rule[] {
  const of = (scope: Scope): string => expression(scope, type);
  const flat = (scope: Scope): Scope => scope.with({ depth: Math.min(scope.depth, 1) });
  const calls: Rule = [8, "core", (scope) => call(scope, ({ result }) => result === type)];
  if ([FUNCTION, ITERATOR, PAIR].includes(type)) return [calls];
  return [
    calls,
    [5, "core", (scope) => unprofiledValue(scope, type)],
    [2, "core", (scope) => `(if ${expression(scope, "boolean")} { ${of(scope)} } else { ${of(scope)} })`],
    [0.6, "core", (scope) => matchInteger(flat(scope), type)],
    [0.4, "variant", (scope) => matchColour(flat(scope), type)],
    [1, "variant", (scope) => matchShape(flat(scope), type)],
    [2, "null", (scope) => (NULLABLE.includes(type) ? `(${of(scope)} ?? ${of(scope)})` : undefined)],
    [0.4, "function", (scope) => `(either(${expression(scope, "boolean")}, ${of(scope)}, ${of(scope)}))`],
  ];
}

const rulesByType = new Map<Type, readonly Rule[]>();

export function expression(scope: Scope, type: Type): string {
  const inner = scope.with({ depth: scope.depth - 1 });
  if (scope.depth > 0 && scope.random.chance(0.7)) {
    const rules = rulesByType.get(type) ?? [...rulesForAny(type), ...(SCALAR_RULES[type] ?? aggregateRules(type))];
    rulesByType.set(type, rules);
    const compound = inner.choose(rules);
    if (compound) return compound;
  }
  return (scope.random.chance(0.8) && placeOf(scope, type)) || literal(inner, type);
}
