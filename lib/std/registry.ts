/** What the engine asks of the table of libraries: the natives of a program, and how each behaves. */
import { type Behaviour, EVERYTHING } from "../storage/behaviour.js";
import { STAYS_ON_THREAD } from "./common/behaviours.js";
import type { NativeGroup } from "./common/library.js";
import type { Native, Natives } from "./common/native.js";
import type { Runtime } from "./common/runtime.js";
import { LIBRARIES } from "./libraries.js";
import { CORE, NATIVES as CORE_NATIVES } from "./prelude/core.js";

const LIBRARY_GROUPS: readonly NativeGroup[] = Object.values(LIBRARIES).flatMap(({ natives }) => natives);
const GROUPS: readonly NativeGroup[] = [CORE, ...LIBRARY_GROUPS];
const behaviours = new Map<string, Behaviour>();

function findBehaviour(symbol: string): Behaviour {
  for (const library of Object.values(LIBRARIES))
    for (const [behaviour, symbols] of library.behaviours)
      if (symbols.includes(symbol) && symbols.split(/\s+/).includes(symbol)) return behaviour;
  const mayBeOurs = Object.hasOwn(CORE_NATIVES, symbol) || LIBRARY_GROUPS.some(({ symbols }) => symbols.test(symbol));
  // Any other fails when it is called, or is an embedder's, which is given copies.
  return mayBeOurs ? EVERYTHING : STAYS_ON_THREAD;
}

export function behaviourOfNative(symbol: string): Behaviour {
  if (!behaviours.has(symbol)) behaviours.set(symbol, findBehaviour(symbol));
  return behaviours.get(symbol) as Behaviour;
}

/** Starts the libraries that have these symbols, and gives all their natives by symbol. */
export async function loadNatives(
  runtime: Runtime,
  symbols: ReadonlySet<string>,
  extra: Natives = {},
): Promise<Map<string, Native>> {
  const needed = GROUPS.filter(
    (group) => group.isAskedForBy?.(runtime.settings) || [...symbols].some((symbol) => group.symbols.test(symbol)),
  );
  const groups = await Promise.all(needed.map(({ load }) => load()));
  for (const { start } of groups) start?.(runtime);
  return new Map([...groups.map(({ NATIVES }) => NATIVES), extra].flatMap((natives) => Object.entries(natives)));
}
