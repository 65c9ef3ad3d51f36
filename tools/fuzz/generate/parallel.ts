/** Programs whose `par` loops last long enough for other threads to join in. */
import { threadStarter } from "../lanes.js";
import { stored } from "./aggregates.js";
import { expression } from "./expressions.js";
import { assemble, createWorld, defineFunctions, type GenerateOptions } from "./program.js";
import { FUNCTION, ITERATOR, PAIR, Scope, type Type, type Variable, type World } from "./scope.js";
import { block, declaration, someType } from "./statements.js";

const LOOPS = 6;
export const MOST_THREADS = 4;
const STARTING_MILLISECONDS = 400;

function dataType(scope: Scope): Type {
  const type = someType(scope);
  return [FUNCTION, ITERATOR, PAIR].includes(type) ? "integer" : type;
}

function defineLoop(world: World, index: number): string {
  const { random } = world;
  const scope = new Scope(world, 60).with({ isPure: true, blocks: 2 });
  const [element, result] = [dataType(scope), dataType(scope)];
  const extras = random.several(0, 2, () => dataType(scope));
  const parameters = [element, ...extras].map((type): Variable => ({ name: scope.newName("a"), type, isFixed: true }));
  // The longer vectors are shared between the threads, and the shorter ones copied.
  const length = random.pick([20, 100, 600]);
  scope.variables.push(...parameters);
  const worker = [
    `fn work${index}(${parameters.map(({ name, type }) => `${name}: ${type}`).join(", ")}) -> ${result} {`,
    `spin(${12_000 / length});`,
    block(scope, 0, 3),
    `return ${stored(scope, result)};\n}`,
  ];
  const caller = new Scope(world, 10_000).with({ isPure: true, depth: 2 });
  const declarations = extras.map((type) => declaration(caller, type));
  const args = ["item", ...caller.variables.map(({ name }) => name)];
  const filling = caller.inner([{ name: "at", type: "integer", isFixed: true, isCounter: true }], length);
  const loop = [
    `fn loop${index}() {`,
    ...declarations,
    `made = [for at in 0..${length} { ${expression(filling, element)} }];`,
    // A plain loop stops at a null element, and `par` does not.
    "items = [for one in made { one }];",
    'shown = "";',
    `for item in items par(result = work${index}(${args.join(", ")}), ${random.between(2, MOST_THREADS)}) {`,
    'shown += "{item} {result}\\n";',
    "}\nprint(shown);\n}",
  ];
  return [...worker, ...loop].join("\n");
}

export function generateParallelProgram(seed: number, options: GenerateOptions): string {
  const world = createWorld(seed, options);
  const functions = defineFunctions(world);
  const loops = Array.from({ length: LOOPS }, (_, index) => defineLoop(world, index));
  const calls = loops.map((_, index) => `loop${index}();`);
  const starter = threadStarter(STARTING_MILLISECONDS, MOST_THREADS).trim();
  return assemble(world, [starter, ...functions, ...loops, `fn main() {\nstart_threads();\n${calls.join("\n")}\n}`]);
}

/** The same program with plain loops that do not wait, line for line. */
export function withoutPar(source: string): string {
  return source
    .replace(/ par\((result = .*), \d\) \{$/gm, " { $1;")
    .replace("until = ticks() + micros;", "until = ticks() - micros;");
}
