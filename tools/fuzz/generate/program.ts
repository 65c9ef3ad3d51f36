/** A whole well-typed program from a seed. */
import { Random } from "../random.js";
import { stored } from "./aggregates.js";
import { expression } from "./expressions.js";
import { countedLoop } from "./loops.js";
import { SCALAR_RULES } from "./scalars.js";
import { FUNCTION, ITERATOR, Scope, TOPICS, type Type, type World } from "./scope.js";
import { block, declaration, isPrintable, show, someType } from "./statements.js";
import { defineRecords, fieldList, withSupport } from "./support.js";

export interface GenerateOptions {
  /** Topics to leave out. */
  readonly without?: readonly string[];
  /** Spell the same program another way, wherever there is one. */
  readonly isRespelled?: boolean;
}

const FUNCTION_WORK = 60;
const MAIN_WORK = 1500;

function parameterTypes(scope: Scope, isPure: boolean): Type[] {
  const { random } = scope;
  if (scope.has("function") && random.chance(0.25)) return ["integer"];
  const types = random
    .several(1, 3, () => someType(scope))
    .filter((type) => !isPure || (type !== FUNCTION && type !== ITERATOR));
  // Two parameters of one type may be given the same storage.
  if (types.length > 0 && random.chance(0.3)) types.push(types[0]);
  return [...types, "integer"];
}

/** Undefined for a function that gives nothing. Only a generator gives an iterator. */
function resultType(scope: Scope): Type | undefined {
  if (scope.isGenerator) return ITERATOR;
  if (scope.world.random.chance(0.25)) return undefined;
  const type = someType(scope);
  return type === ITERATOR ? "integer" : type;
}

function defineFunction(world: World): string {
  const scope = new Scope(world, FUNCTION_WORK);
  const { random } = world;
  const name = scope.newName("f");
  scope.blocks = 2;
  scope.isGenerator = scope.has("generator") && random.chance(0.35);
  scope.isPure = random.chance(scope.has("par") ? 0.6 : 0.2);
  const result = resultType(scope);
  scope.result = scope.isGenerator ? null : result;
  const types = parameterTypes(scope, scope.isPure);
  const isMethod = ["Point", "Body"].includes(types[0]) && random.chance(0.4);
  const parameters = types.map((type, index) => {
    const isLast = index === types.length - 1;
    const variable = { name: isMethod && index === 0 ? "self" : scope.newName("a"), type };
    scope.variables.push({
      ...variable,
      isCounter: isLast,
      isFixed: isLast || (scope.isPure && !(type in SCALAR_RULES)),
    });
    const mayRefer = !isLast && !scope.isPure && !scope.isGenerator && ["integer", "text", "float"].includes(type);
    return mayRefer && random.chance(0.3) ? { ...variable, type: `&${type}` } : variable;
  });
  const lines = [block(scope, 0, 4)];
  for (const { name: changed, type } of parameters)
    if (type.startsWith("&")) lines.push(`${changed} = ${stored(scope, type.slice(1))};`);
  if (scope.isGenerator) lines.push(countedLoop(scope, 4, (inner) => `yield ${expression(inner, "integer")};`));
  else if (result) lines.push(`return ${stored(scope, result)};`);
  const signature = { parameters: parameters.map(({ type }) => type), result, isMethod, isPure: scope.isPure };
  world.callables.push({ name, ...signature, cost: scope.work.spent + 2 });
  return `fn ${name}(${fieldList(parameters)})${result ? ` -> ${result}` : ""} {\n${lines.join("\n")}\n}`;
}

/** A recursion whose depth its first argument bounds. */
function defineRecursion(world: World): string {
  const scope = new Scope(world, 8).with({ isPure: true, depth: 2 });
  const [name, inner, left, value] = ["f", "r", "a", "a"].map((prefix) => scope.newName(prefix));
  scope.variables = [left, value].map((each) => ({
    name: each,
    type: "integer",
    isFixed: true,
    isCounter: each === left,
  }));
  const again = (step: number): string => `${inner}(${left} - ${step}, ${expression(scope, "integer")})`;
  const second = world.random.chance(0.5) ? again(2) : expression(scope, "integer");
  const definitions = [
    `fn ${inner}(${left}: integer, ${value}: integer) -> integer {`,
    `if ${left} < 1 { return ${expression(scope, "integer")}; } return (${again(1)} ${world.random.pick("+-^".split(""))} ${second} ?? 1);`,
    `}\nfn ${name}(${value}: integer) -> integer { ${inner}(4, ${value}) }`,
  ];
  world.callables.push({ name, parameters: ["integer"], result: "integer", isMethod: false, isPure: true, cost: 40 });
  return definitions.join("\n");
}

function printAll(scope: Scope, accepts: (type: Type) => boolean): string {
  const shown = scope.variables.filter(({ type }) => accepts(type));
  return shown.map(({ name }) => show(scope, `"${name} {${name}}"`)).join("\n");
}

/** Calls each function from the hot loop, with the counter as its last argument. */
function callEach(scope: Scope): string[] {
  const counter = scope.variable(({ isCounter }) => isCounter)?.name;
  return scope.world.callables.flatMap(({ name, parameters, result, isMethod, cost }) => {
    const args = parameters
      .slice(0, -1)
      .map((type) =>
        type.startsWith("&")
          ? scope.variable((each) => `&${each.type}` === type && !each.isFixed)?.name
          : expression(scope.with({ depth: 1 }), type),
      );
    if (args.includes(undefined) || scope.random.chance(0.2)) return [];
    scope.spend(cost);
    const made = isMethod
      ? `(${args[0]}).${name}(${[...args.slice(1), counter].join(", ")})`
      : `${name}(${[...args, counter].join(", ")})`;
    if (!result) return [`${made};`];
    const held = scope.declare(result);
    return [`${held} = ${made};`, ...(isPrintable(result) ? [show(scope, `"{${held}}"`)] : [])];
  });
}

function defineMain(world: World): string {
  const scope = new Scope(world, MAIN_WORK);
  const { random } = world;
  const wanted = world.callables.flatMap(({ parameters }) => parameters.map((type) => type.replace("&", "")));
  const types = [...new Set(["integer", ...wanted]), ...random.several(1, 3, () => someType(scope))];
  const start = types.map((type) => declaration(scope.with({ depth: 1 }), type));
  const isLong = world.warmUp > 0;
  scope.journal = isLong ? "journal" : undefined;
  const loop = countedLoop(scope, random.between(8, 12) + 2 * world.warmUp, (inner) => {
    const lines = [block(inner.with({ isInLoop: false }), 1, 3), ...callEach(inner), block(inner, 1, 3)];
    return [...lines, printAll(inner, (type) => type in SCALAR_RULES && random.chance(0.5))].join("\n");
  });
  const lines = isLong ? ['journal = "";', loop, "println(journal);"] : [loop];
  return `fn main() {\n${[...start, ...lines, printAll(scope.with({ journal: undefined }), isPrintable)].join("\n")}\n}`;
}

/** Some programs loop for longer: certain passes want a longer profile, and code is recompiled only after many failed guards. */
export function warmUpOf(seed: number): number {
  return seed % 3 === 0 ? 26 : 0;
}

export function createWorld(seed: number, { without = [], isRespelled = false }: GenerateOptions): World {
  const random = new Random(seed);
  const chosen = TOPICS.map((topic) => [topic, random.pick([0, 0, 1, 1, 3]) * (without.includes(topic) ? 0 : 1)]);
  const world: World = {
    random,
    weights: { core: 1, ...Object.fromEntries(chosen) },
    records: new Map(),
    callables: [],
    names: 0,
    warmUp: warmUpOf(seed),
    spell: (usual, other) => (isRespelled ? other : usual),
  };
  defineRecords(new Scope(world, 0));
  return world;
}

/** Joins definitions to the support that they use, indented. */
export function assemble(world: World, definitions: readonly string[]): string {
  const source = withSupport(world, definitions.join("\n"));
  let depth = 0;
  const lines = source
    .split("\n")
    .filter(Boolean)
    .map((line) => {
      if (line.startsWith("}")) depth--;
      const indented = "  ".repeat(depth) + line;
      if (/\{( \w+ \+= 1;)?$/.test(line)) depth++;
      return indented;
    });
  return `${lines.join("\n")}\n`;
}

export function defineFunctions(world: World): string[] {
  return world.random.several(0, world.warmUp > 0 ? 1 : 3, () =>
    world.random.chance(0.08) ? defineRecursion(world) : defineFunction(world),
  );
}

export function generateProgram(seed: number, options: GenerateOptions = {}): string {
  const world = createWorld(seed, options);
  return assemble(world, [...defineFunctions(world), defineMain(world)]);
}
