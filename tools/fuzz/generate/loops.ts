/** Loops. Each has a bound that nothing in its body can move far, so every program ends. */
import { call, expression } from "./expressions.js";
import { edgeInteger } from "./literals.js";
import { indexInto, isKeyed, place, placeOf, vectorPlace } from "./places.js";
import { SCALAR_RULES } from "./scalars.js";
import { ITERATOR, type Rule, type Scope, type Type, type Variable } from "./scope.js";
import { block } from "./statements.js";

/** What a collection is taken to hold, for the estimate of work. */
const USUAL_LENGTH = 12;

function counter(scope: Scope): Variable {
  return { name: scope.newName("i"), type: "integer", isFixed: true, isCounter: true };
}

function item(scope: Scope, type: Type, isFixed = true): Variable {
  return { name: scope.newName("e"), type, isFixed };
}

function body(scope: Scope): string {
  return block(scope, 1, 3);
}

function labelled(scope: Scope, { name }: Variable): Scope {
  return scope.with({ labels: [...scope.labels, name] });
}

export function countedLoop(scope: Scope, passes: number, makeBody = body): string {
  const variable = counter(scope);
  const { name } = variable;
  const lines = makeBody(scope.inner([variable], passes));
  const forms = [
    `for ${name} in 0..${passes} {\n${lines}\n}`,
    `for ${name} in 0..=${passes - 1} {\n${lines}\n}`,
    `${name} = -1; while ${name} < ${passes - 1} { ${name} += 1;\n${lines}\n}`,
  ];
  const chosen = scope.random.pick([0, 0, 0, 1, 2]);
  return scope.world.spell(forms[chosen], forms[(chosen + 2) % forms.length]);
}

function rangeLoop(scope: Scope): string {
  const { random } = scope;
  const variable = counter(scope);
  const edge = edgeInteger(scope);
  const range = random.pick([
    () => `(${edge} - 4 ?? ${edge})..${random.pick(["", "="])}(${edge} + 3 ?? ${edge})`,
    () =>
      `${random.between(0, 2)}..min(${expression(scope.with({ depth: 1, passes: scope.passes * 8 }), "integer")}, 8)`,
    () => `(-3)..${random.between(2, 5)}`,
  ])();
  const source = random.chance(0.25) ? `rev(${range})` : range;
  return `for ${variable.name} in ${source} {\n${body(labelled(scope.inner([variable], 8), variable))}\n}`;
}

function indexLoop(scope: Scope): string | undefined {
  const vector = vectorPlace(scope.with({ depth: 0 }));
  if (!vector) return undefined;
  const variable = counter(scope);
  const inner = scope.inner([variable], USUAL_LENGTH);
  const access = `${vector.code}[${variable.name}${scope.random.pick(["", "", "", " - 1", " + 1"])}]`;
  const name = inner.newName("v");
  inner.variables.push({ name, type: vector.element, isFixed: vector.root.isFixed || scope.isPure });
  const range = `${scope.random.pick([0, 0, 1])}..${scope.random.pick(["", "", "="])}len(${vector.code})`;
  return `for ${variable.name} in ${range} {\n${name} = ${access};\n${body(inner)}\n}`;
}

/** A loop over elements, which may use `#index`, `#count` or `#first`, and a filter. */
function walk(scope: Scope, source: string, variable: Variable, attributes: readonly string[], root?: string): string {
  const inner = scope.inner([variable], USUAL_LENGTH).with({ walked: [...scope.walked, root ?? ""] });
  const filter = scope.random.chance(0.15) ? ` if ${expression(inner, "boolean")}` : "";
  const position = counter(scope);
  inner.variables.push(position);
  const numbering = `${position.name} = ${variable.name}#${scope.random.pick(attributes)};`;
  return `for ${variable.name} in ${source}${filter} {\n${numbering}\n${body(labelled(inner, variable))}\n}`;
}

function vectorLoop(scope: Scope): string | undefined {
  const vector = vectorPlace(scope);
  if (!vector) return undefined;
  const { code, element, root } = vector;
  const source = scope.random.pick([code, code, code, `rev(${code})`, `${code}[1..3]`]);
  const variable = item(scope, element, root.isFixed || element in SCALAR_RULES);
  return walk(scope, source, variable, ["index", "count"], root.name);
}

function removingLoop(scope: Scope): string | undefined {
  const vector = vectorPlace(scope, true);
  if (!vector) return undefined;
  const variable = item(scope, vector.element);
  const test = expression(scope.inner([variable], USUAL_LENGTH).with({ isPure: true }), "boolean");
  return `for ${variable.name} in ${vector.code} if ${test} { ${variable.name}#remove; }`;
}

function keyedLoop(scope: Scope): string | undefined {
  const collection = place(scope, isKeyed);
  if (!collection) return undefined;
  const { code, type, root } = collection;
  const ordered = [code, `rev(${code})`, `${code}[${indexInto(scope)}..${scope.random.pick(["", "7", "=3"])}]`];
  const source = type.startsWith("hash") ? code : scope.random.pick(ordered);
  return walk(scope, source, item(scope, "Entry", root.isFixed ?? false), ["count"], root.name);
}

function textLoop(scope: Scope): string {
  const source = `((${expression(scope, "text")})[0..${USUAL_LENGTH}])`;
  return walk(scope, source, item(scope, "character"), ["index", "next", "count"]);
}

function generatorLoop(scope: Scope): string | undefined {
  const held = !scope.isPure && scope.random.chance(0.3) ? placeOf(scope, ITERATOR) : undefined;
  const source = held ?? call(scope, ({ result }) => result === ITERATOR);
  return source && walk(scope, source, item(scope, "integer"), ["count"]);
}

function parLoop(scope: Scope): string | undefined {
  const vector = vectorPlace(scope);
  const worker = scope.random.pick(
    scope.world.callables.filter(
      ({ parameters, result, isPure, isMethod, cost }) =>
        isPure &&
        !isMethod &&
        parameters[0] === vector?.element &&
        result &&
        result !== ITERATOR &&
        scope.affords(cost * USUAL_LENGTH),
    ),
  );
  if (!vector || !worker) return undefined;
  scope.spend(worker.cost * USUAL_LENGTH);
  const [element, result] = [item(scope, vector.element), item(scope, worker.result as Type)];
  const extras = worker.parameters.slice(1).map((type) => expression(scope.with({ depth: 0, isPure: true }), type));
  const clause = `par(${result.name} = ${worker.name}(${[element.name, ...extras].join(", ")}), ${scope.random.between(1, 4)})`;
  const inner = scope
    .inner([element, result], USUAL_LENGTH)
    .with({ walked: [...scope.walked, vector.root.name], isGenerator: false });
  return `for ${element.name} in ${vector.code} ${clause} {\n${body(inner)}\n}`;
}

export const LOOP_RULES: readonly Rule[] = [
  [6, "core", (scope) => countedLoop(scope, scope.random.between(3, 9))],
  [2, "core", rangeLoop],
  [3, "vector", indexLoop],
  [3, "vector", vectorLoop],
  [0.5, "vector", removingLoop],
  [3, "keyed", keyedLoop],
  [2, "text", textLoop],
  [4, "generator", generatorLoop],
  [
    0.5,
    "record",
    (scope) => walk(scope, `(Countdown { left: ${scope.random.between(0, 7)} })`, item(scope, "integer"), ["count"]),
  ],
  [8, "par", parLoop],
];
