/** Short sequences that an optimisation gets wrong if it overlooks an alias. Chance alone would seldom line them up. */
import { stored } from "./aggregates.js";
import { call, isLate } from "./expressions.js";
import { indexInto, isKeyed, place, placeOf, vectorPlace } from "./places.js";
import { SCALAR_RULES } from "./scalars.js";
import { elementOf, type Rule, type Scope, type Variable, widened } from "./scope.js";
import { block, isPrintable, show } from "./statements.js";

function scopeWithOnly(scope: Scope, ...variables: Variable[]): Scope {
  return scope.with({ variables, depth: 0 });
}

/** Writes to some number or text inside the variable. */
function change(scope: Scope, variable: Variable): string {
  const target = place(scopeWithOnly(scope, variable), (type) => widened(type) in SCALAR_RULES, true);
  return target ? `${target.code} = ${stored(scope.with({ depth: 1 }), target.type)};` : "";
}

/** Prints one part of the variable, which does not keep the whole from being optimised away. */
function observe(scope: Scope, variable: Variable): string {
  const part = place(scopeWithOnly(scope, variable), (type) => widened(type) in SCALAR_RULES);
  return part ? show(scope, `"{${part.code}}"`) : "";
}

/** A second name is a copy or an alias; a write through one of the two shows which. */
function nameTwice(scope: Scope): string | undefined {
  const source = place(scope.with({ depth: 0 }), (type) => isPrintable(type) && !(widened(type) in SCALAR_RULES), true);
  if (!source || isKeyed(source.type)) return undefined;
  const second = { name: scope.declare(source.type), type: source.type };
  const [written, read] = scope.random.chance(0.5) ? [source.root, second] : [second, source.root];
  return [`${second.name} = ${source.code};`, change(scope, written), observe(scope, read)].join("\n");
}

/** A vector moves to other storage between the making of a view and its use. */
function growUnderView(scope: Scope): string | undefined {
  const vector = vectorPlace(scope.with({ depth: 0 }), true);
  if (!vector || scope.walked.includes(vector.root.name) || !scope.affords(4)) return undefined;
  const { code, element, root } = vector;
  const index = indexInto(scope.with({ depth: 0 }));
  const value = stored(scope.with({ depth: 1 }), element);
  const [counter, view] = [scope.newName("i"), { name: scope.declare(element), type: element }];
  const growth = `for ${counter} in len(${code})..${scope.random.pick([5, 17, 70, 130])} { ${code} += [${value}]; }`;
  const moving = scope.random.chance(0.7) && elementOf(element) === undefined ? growth : `${code}.remove(0);`;
  return [
    `${view.name} = ${code}[${index}];`,
    `if ${isLate(scope) ?? true} { ${moving} }`,
    change(scope, view),
    observe(scope, root),
  ].join("\n");
}

/** The same read on both sides of something that may change it. */
function readTwice(scope: Scope): string | undefined {
  const read = placeOf(scope.with({ depth: 0 }), "integer");
  if (!read || /^\w+$/.test(read) || scope.blocks <= 0) return undefined;
  const callee = scope.random.chance(0.4) && call(scope, ({ isPure, result }) => !isPure && result === undefined);
  const between = callee ? `${callee.slice(1, -1)};` : block(scope.inner(), 1, 1);
  const before = scope.declare("integer");
  return `${before} = ${read};\n${between}\n${show(scope, `"{${before}} {${read}}"`)}`;
}

/** Text that is built in a loop and looked at on the way. */
function buildText(scope: Scope): string | undefined {
  if (!scope.affords(8)) return undefined;
  const counter = { name: scope.newName("i"), type: "integer", isFixed: true, isCounter: true };
  const inner = scope.inner([counter], 6).with({ depth: 1 });
  const pieces = scope.random.several(1, 2, () => stored(inner, scope.random.pick(["text", "character"])));
  const name = scope.declare("text");
  const look = scope.random.pick([
    "",
    "",
    `print("{len(${name})} ");`,
    `if ${name}[-1] == 'a' { ${name} = ""; }`,
    `if len(${name}) > 9 { break; }`,
  ]);
  const appends = pieces.map((piece) => `${name} += ${piece};`);
  return [`${name} = "";`, `for ${counter.name} in 0..6 {`, ...appends, look, "}", `println(${name});`].join("\n");
}

function parallelBlock(scope: Scope): string | undefined {
  const arms = scope.random.several(1, 2, () =>
    call(scope.with({ isPure: true, depth: 0 }), ({ isMethod }) => !isMethod),
  );
  return arms.includes(undefined) ? undefined : `parallel { ${arms.map((arm) => `${arm?.slice(1, -1)};`).join(" ")} }`;
}

export const IDIOMS: readonly Rule[] = [
  [4, "core", nameTwice],
  [3, "vector", growUnderView],
  [4, "core", readTwice],
  [1.5, "text", buildText],
  [0.5, "par", parallelBlock],
];
