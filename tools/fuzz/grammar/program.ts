/** Whole programs. The oracle runs each scene as it is made, and what the language leaves open is taken out. */

import { Failure, runScene, Uncertain } from "../oracle/run.js";
import { Random } from "../random.js";
import { blocksIn, harmlessFormOf, isWellFormed } from "../tree/edit.js";
import type { Expression, Program, Scene, Statement } from "../tree/tree.js";
import { type Edition, INTEGER } from "../tree/types.js";
import { onCollection, runOnCollection } from "./collections.js";
import { parallelLoop } from "./loops.js";
import { observation } from "./observation.js";
import { Scope } from "./scope.js";
import { declarationOf, introduce, statements } from "./statements.js";
import { declareTypes } from "./types.js";
import { surprise } from "./values.js";
import { World } from "./world.js";

export interface Options {
  readonly edition: Edition;
  readonly isThreaded: boolean;
  readonly without: readonly string[];
}

/** Enough for the default tier to run quick code for a while. */
export const MANY_TURNS = 260;
const FEW_TURNS = 8;
const MOST_REPAIRS = 12;

/** A restless scene is short, and ends with a run of changes to one collection. */
function draftScene(world: World, turns: number, isRestless = false): Scene {
  const { random } = world;
  const scope = new Scope(world, { turns, functions: [], constants: [], room: random.between(1, 5) });
  const turn = scope.declare(INTEGER, "parameter", "turn");
  const focus = random.pick(world.pool);
  const body: Statement[] = random.several(1, 3, () =>
    declarationOf(scope, random.chance(0.6) ? focus : random.pick(world.pool)),
  );
  if (world.has("surprises")) body.push(introduce(scope, surprise(scope) as Expression));
  body.push(...statements(scope, isRestless ? 1 : random.between(4, world.isThreaded ? 6 : 16 - 4 * world.nesting)));
  if (isRestless) body.push(...(onCollection(scope, runOnCollection) ?? []));
  if (world.isThreaded) body.push(...parallelLoop(scope));
  // Printing a value keeps the compiler from doing away with it, so not every scene shows all.
  const share = random.pick([0.3, 0.7, 1, 1]);
  for (const variable of scope.variables.slice(1)) if (random.chance(share)) body.push(...observation(scope, variable));
  const func = { name: world.name("scene"), parameters: [turn], result: undefined, isGenerator: false, body };
  return { func: { ...func, form: "free" }, turns, isLoose: false };
}

function takeOut(scene: Scene, culprit: Statement | undefined): boolean {
  const block = culprit && blocksIn([scene.func]).find((each) => each.includes(culprit));
  block?.splice(block.indexOf(culprit as Statement), 1, ...harmlessFormOf(culprit as Statement));
  return block !== undefined;
}

/** Only the last scene may fail. A failure that waits for compiled code is rare, and always kept. */
function mend(world: World, scene: Scene, isLast: boolean): boolean {
  const { edition, random } = world;
  const mayFailEarly = random.chance(0.15);
  for (let repairs = 0; repairs <= MOST_REPAIRS; repairs++) {
    const { stop, turnsDone } = runScene(edition, scene);
    const isKept = stop instanceof Failure && isLast && (mayFailEarly || turnsDone >= scene.turns - 2);
    if (!stop || isKept) return isWellFormed(edition, [scene.func]);
    if (stop instanceof Uncertain && world.has("loose") && !world.isThreaded) {
      scene.isLoose = true;
      continue;
    }
    if (stop.reason === "too much work" || !takeOut(scene, stop.statement)) return false;
    if (!isWellFormed(edition, [scene.func])) return false;
  }
  return false;
}

export function generate(seed: number, { edition, isThreaded, without }: Options): Program {
  const random = new Random(seed);
  const world = new World(random, edition, isThreaded, without);
  declareTypes(world);
  const manyOrFew = random.chance(0.125) ? MANY_TURNS : FEW_TURNS;
  const turns = isThreaded ? 1 : manyOrFew;
  const count = isThreaded ? 8 : 1;
  const scenes: Scene[] = [];
  let loose: Scene | undefined;
  while (scenes.length < count) {
    const scene = draftScene(world, turns);
    if (!mend(world, scene, !loose && scenes.length === count - 1)) continue;
    // The oracle must have something to judge, so a loose scene comes after one that is not.
    if (scene.isLoose) loose ??= scene;
    else scenes.push(scene);
  }
  // Few scenes are loose by chance, so some programs look for one.
  const mayEndLoose = world.has("loose") && world.has("rearranging") && !isThreaded && turns === FEW_TURNS;
  for (let drafts = 0; mayEndLoose && !loose && drafts < 6; drafts++) {
    const scene = draftScene(world, FEW_TURNS, true);
    if (mend(world, scene, true) && scene.isLoose) loose = scene;
  }
  if (loose) scenes.push(loose);
  return { edition, types: world.declared, scenes, isThreaded };
}
