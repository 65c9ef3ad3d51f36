/** What the engine asks of the table of libraries: the natives of a program, and how each behaves inside `par`. */
import type { NativeGroup } from "./common/library.js";
import type { Native, Natives } from "./common/native.js";
import type { Runtime } from "./common/runtime.js";
import { LIBRARIES } from "./libraries.js";
import { missingNative } from "./missing.js";
import { CORE } from "./prelude/core.js";

const GROUPS: readonly NativeGroup[] = [CORE, ...Object.values(LIBRARIES).flatMap(({ natives }) => natives)];

function groupsOf(symbol: string): NativeGroup[] {
  return GROUPS.filter(({ symbols }) => symbols.test(symbol));
}

export function isLocalNative(symbol: string): boolean {
  return groupsOf(symbol).some(({ local }) => local?.test(symbol));
}

export function hasEffects(symbol: string): boolean {
  return groupsOf(symbol).some(({ withEffects }) => withEffects?.test(symbol));
}

/** Finds a native by symbol. An unknown one fails only when it is called. */
export async function loadNatives(
  runtime: Runtime,
  symbols: ReadonlySet<string>,
  extra: Natives = {},
): Promise<(symbol: string) => Native> {
  const needed = GROUPS.filter(
    (group) => group.isAskedForBy?.(runtime.settings) || [...symbols].some((symbol) => group.symbols.test(symbol)),
  );
  const groups = await Promise.all(needed.map(({ load }) => load()));
  for (const { start } of groups) start?.(runtime);
  const table = new Map([...groups.map(({ NATIVES }) => NATIVES), extra].flatMap((natives) => Object.entries(natives)));
  return (symbol) => table.get(symbol) ?? missingNative(symbol);
}
