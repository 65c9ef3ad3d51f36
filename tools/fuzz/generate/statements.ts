/** Statements, one to a line, so that the shrinker can drop any of them. */
import { bindVariant, stored } from "./aggregates.js";
import { call, expression, isLate } from "./expressions.js";
import { IDIOMS } from "./idioms.js";
import { LOOP_RULES } from "./loops.js";
import { indexInto, isKeyed, type Place, place, placeOf, vectorPlace } from "./places.js";
import { fill, SCALAR_RULES } from "./scalars.js";
import { FUNCTION, ITERATOR, PAIR, type Rule, type Scope, type Topic, type Type, widened } from "./scope.js";

const MAX_LENGTH = 140;
const TYPES: readonly (readonly [weight: number, type: Type, ...needs: Topic[]])[] = [
  [14, "integer", "core"],
  [1, "boolean", "core"],
  [3, "float", "float"],
  [1, "single", "float"],
  [5, "text", "text"],
  [1, "character", "text"],
  [0.5, PAIR, "text"],
  [4, "vector<integer>", "vector"],
  [0.5, "vector<u8>", "vector"],
  [0.5, "vector<i32>", "vector"],
  [0.5, "vector<boolean>", "vector"],
  [0.7, "vector<vector<integer>>", "vector"],
  [1, "vector<float>", "vector", "float"],
  [1, "vector<text>", "vector", "text"],
  [5, "Point", "record"],
  [2, "Body", "record"],
  [4, "vector<Point>", "record", "vector"],
  [1, "vector<Body>", "record", "vector"],
  [0.5, "Colour", "variant"],
  [2, "Shape", "variant"],
  [1, "vector<Shape>", "variant", "vector"],
  [3, "Table", "keyed"],
  [0.5, "Entry", "keyed"],
  [3, FUNCTION, "function"],
  [2, ITERATOR, "generator"],
];

export function someType({ random, world }: Scope): Type {
  return random.weighted(TYPES, ([weight, , ...needs]) =>
    needs.reduce((all, need) => all * world.weights[need], weight),
  )[1];
}

export function isPrintable(type: Type): boolean {
  return ![FUNCTION, ITERATOR, PAIR].includes(type) && !isKeyed(type);
}

export function declaration(scope: Scope, type = someType(scope)): string {
  const value = stored(scope, type);
  const name = scope.declare(type);
  // A function that promises to be pure must not write through a view of its arguments.
  if (scope.isPure && !(type in SCALAR_RULES)) scope.variables.splice(-1, 1, { name, type, isFixed: true });
  return `${name} = ${value};`;
}

function assignment(scope: Scope): string | undefined {
  const target = place(scope, (type) => !isKeyed(type), true);
  if (!target || (scope.walked.includes(target.root.name) && !(widened(target.type) in SCALAR_RULES))) return undefined;
  return `${target.code} = ${stored(scope, target.type)};`;
}

function update(type: Type, operators: readonly string[], operand: string): Rule[2] {
  return (scope) => {
    const target = placeOf(scope, type, true);
    const [operator, value] = [scope.random.pick(operators), fill(scope.with({ depth: 2 }), operand)];
    if (!target || !value) return undefined;
    const usual = `${target} ${operator}= ${value};`;
    return /^\w+$/.test(target) ? scope.world.spell(usual, `${target} = ${target} ${operator} ${value};`) : usual;
  };
}

/** The steps of random number generators and hashes, where each value feeds the next. */
function recurrence(template: string): Rule[2] {
  return (scope) => {
    const state = placeOf(scope.with({ depth: 0 }), "integer", true);
    return state && fill(scope.with({ depth: 1 }), template)?.replaceAll("@", state);
  };
}

function onVector(make: (scope: Scope, vector: Place & { element: Type }) => string | undefined): Rule[2] {
  return (scope) => {
    const vector = vectorPlace(scope.with({ depth: 0 }), true);
    return vector && !scope.walked.includes(vector.root.name) ? make(scope, vector) : undefined;
  };
}

function grow(scope: Scope, { code, type, element }: Place & { element: Type }): string {
  const limit = element in SCALAR_RULES ? MAX_LENGTH : MAX_LENGTH / 2;
  const added = scope.random.chance(0.75) ? `[${stored(scope, element)}]` : expression(scope, type);
  const change = scope.random.chance(0.9)
    ? `${code} += ${added};`
    : `insert(${code}, ${indexInto(scope)}, ${stored(scope, element)});`;
  return `if len(${code}) < ${limit} {\n${change}\n}`;
}

function changeKeyed(scope: Scope): string | undefined {
  const collection = place(scope, isKeyed, true);
  if (!collection || scope.walked.length > 0) return undefined;
  const key = scope.random.chance(0.7) ? indexInto(scope) : expression(scope, "integer");
  if (scope.random.chance(0.25)) return `${collection.code}[${key}] = null;`;
  const entry = `Entry { id: ${key}, note: ${stored(scope, "text")}, amount: ${stored(scope, "integer")} }`;
  return `if room(${collection.code.replace(/\.\w+$/, "")}) {\n${collection.code} += [${entry}];\n}`;
}

function print(scope: Scope): string | undefined {
  if (scope.isPure) return undefined;
  const shown = place(scope.with({ depth: 0 }), (type) =>
    scope.passes > 20 ? type in SCALAR_RULES : isPrintable(type),
  );
  return shown && show(scope, `"{${shown.code}}"`);
}

export function show({ journal }: Scope, text: string): string {
  return journal ? `${journal} += ${text};` : `println(${text});`;
}

/** Mostly what a text builder allows, and now and then what it does not. */
function useJournal(scope: Scope): string | undefined {
  const { journal, random } = scope;
  if (!journal || scope.passes > 600) return undefined;
  if (random.chance(0.7)) return show(scope, stored(scope.with({ depth: 1 }), random.pick(["text", "character"])));
  if (random.chance(0.6)) return `${scope.declare("integer")} = len(${journal});`;
  return `if ${isLate(scope) ?? false} { ${random.pick([`println(${journal});`, `${journal} = "";`, `${journal} = "<" + ${journal};`])} }`;
}

/** A branch that goes either way, with little in its arms. */
function balancedBranch(scope: Scope): string | undefined {
  const arm = "«$int|@ + $small|@ - $int|@ * $small|@ / $small|@ ^ $int|@ >> 1»";
  return recurrence(
    `if «$counter % 2 == 0|$counter % 3 == 1|@ % 2 == 0|@ < $int» { @ = ${arm}; }«| else { @ = $int; }»`,
  )(scope);
}

function branch(scope: Scope): string | undefined {
  if (scope.blocks <= 0) return undefined;
  const test = (scope.random.chance(0.3) && isLate(scope)) || expression(scope, "boolean");
  const then = block(scope.inner(), 1, 2);
  const otherwise = scope.random.chance(0.4) ? block(scope.inner(), 1, 2) : undefined;
  const usual = `if ${test} {\n${then}\n}${otherwise ? ` else {\n${otherwise}\n}` : ""}`;
  return scope.world.spell(usual, `if !(${test}) {\n${otherwise ?? ""}\n} else {\n${then}\n}`);
}

function whenVariant(scope: Scope): string | undefined {
  const subject = scope.blocks > 0 ? placeOf(scope, "Shape") : undefined;
  const [inner, pattern] = bindVariant(scope, scope.random.pick(["Line", "Label"]));
  return subject && `if ${subject} is ${pattern} {\n${block(inner, 1, 2)}\n}`;
}

/** A variable belongs to its function, so it can be read where its assignment has not run. */
function maybeAssigned(scope: Scope): string {
  return `if ${expression(scope, "boolean")} { ${declaration(scope, scope.random.pick(["integer", "text", "float"]))} }`;
}

function jump(scope: Scope): string | undefined {
  const { random, result, isInLoop } = scope;
  const test = (random.chance(0.5) && isLate(scope)) || expression(scope, "boolean");
  const label = scope.labels.length > 0 && random.chance(0.6) ? `${random.pick(scope.labels)}#` : "";
  if (isInLoop && random.chance(0.7)) return `if ${test} { ${label}${random.pick(["break", "continue"])}; }`;
  return result === null ? undefined : `if ${test} { return${result ? ` ${stored(scope, result)}` : ""}; }`;
}

function destructure(scope: Scope): string {
  const pair = expression(scope, PAIR);
  return `(${scope.declare("integer")}, ${scope.declare("text")}) = ${pair};`;
}

function swap(scope: Scope): string | undefined {
  const [a, b] = [0, 1].map(() => scope.variable(({ type, isFixed }) => type === "integer" && !isFixed)?.name);
  return a === b ? undefined : `(${a}, ${b}) = (${b}, ${a});`;
}

function callStatement(scope: Scope): string | undefined {
  const made = call(scope, ({ result }) => result === undefined);
  return made && `${made.slice(1, -1)};`;
}

function yielding(scope: Scope): string | undefined {
  if (!scope.isGenerator) return undefined;
  const delegate = scope.random.chance(0.2) && call(scope, ({ result }) => result === ITERATOR);
  return `yield ${delegate ? `from ${delegate.slice(1, -1)}` : expression(scope, "integer")};`;
}

function lateAssertion(scope: Scope): string | undefined {
  const late = isLate(scope);
  return late && `assert(!(${late} && ${expression(scope, "boolean")}), "late");`;
}

const RULES: readonly Rule[] = [
  [12, "core", (scope) => declaration(scope)],
  [16, "core", assignment],
  [10, "core", update("integer", ["+", "+", "-"], "$int")],
  [1, "core", update("integer", ["*", "/", "%"], "$small")],
  [5, "core", print],
  [6, "core", branch],
  [3, "core", balancedBranch],
  [14, "core", useJournal],
  [3, "core", jump],
  [8, "core", (scope) => (scope.isPure ? undefined : scope.choose(IDIOMS))],
  [0.7, "core", swap],
  [5, "core", callStatement],
  [1, "core", recurrence("@ = if @ % 2 == 0 { @ / 2 } else { (3 * @ + 1 ?? 1) };")],
  [1, "core", recurrence("@ = (@ * «$small|$multiplier» ?? $literal);")],
  [
    2,
    "wide",
    recurrence("@ = ((@ & 2147483647) * «1103515245|48271|(@ % 1000000007)» + $literal) «% $modulus|& $mask»;"),
  ],
  [3, "bits", recurrence("@ = (@ ^ (@ «<<|>>» $count))«|| & $mask»;")],
  [2, "wide", recurrence("@ = @ ^ $wide; @ = @ ^ (@ << $count); @ = @ ^ (@ >> $count);")],
  [1, "null", maybeAssigned],
  [3, "float", update("float", ["+", "-", "*", "/"], "$float")],
  [6, "text", update("text", ["+"], '«$char|(($text)[0..3])|"ab"|"{$counter}"»')],
  [0.5, "text", destructure],
  [5, "vector", onVector(grow)],
  [1, "vector", onVector((scope, { code }) => `${code}.remove(${indexInto(scope)});`)],
  [1, "vector", onVector((scope, { code }) => `${scope.random.pick(["reverse", "reverse", "clear"])}(${code});`)],
  [0.5, "vector", onVector((_, { code, type }) => (type === "vector<integer>" ? `sort(${code});` : undefined))],
  [1, "variant", whenVariant],
  [6, "keyed", changeKeyed],
  [20, "core", yielding],
  [1, "failure", lateAssertion],
  [12, "core", (scope) => (scope.blocks > 0 && scope.affords(12) ? scope.choose(LOOP_RULES) : undefined)],
];

export function block(scope: Scope, fewest: number, most: number): string {
  const lines = scope.random.several(fewest, most, () => {
    scope.spend(1);
    return scope.choose(RULES) ?? declaration(scope, "integer");
  });
  return lines.join("\n");
}
