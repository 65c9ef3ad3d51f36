import type { Group, Native, Natives, Runtime } from "./common/native.js";
import { LIBRARY_GROUPS } from "./libraries.js";
import { missingNative } from "./missing.js";
import { CORE_NATIVES } from "./prelude/core.js";

const LOGGING: Group = { symbols: /^(log\.|assertFailed$|panic$)/, load: () => import("./log/natives.js") };

/** A group is loaded only for a program that can call into it. */
const GROUPS: readonly Group[] = [
  LOGGING,
  { symbols: /^telemetry\./, load: () => import("./telemetry/natives.js") },
  { symbols: /^text\./, load: () => import("./prelude/text.js") },
  { symbols: /^env\./, load: () => import("./prelude/environment.js") },
  { symbols: /^file\./, load: () => import("./prelude/files.js"), isLocal: true },
  { symbols: /^json\./, load: () => import("./prelude/json.js") },
  { symbols: /^parse\./, load: () => import("./prelude/parse.js") },
  { symbols: /^trace\./, load: () => import("./prelude/trace.js"), isLocal: true },
  ...LIBRARY_GROUPS,
];

/** Reading a whole file, or asking about one, is the same on any thread. */
const READ_ONLY_FILES =
  /^file\.(content|lines|format|size|list|separator|text|splitLines|bytes|names|modified|isLink)$/;

export function isLocalNative(symbol: string): boolean {
  return (
    /^(lock\.set$|(log|telemetry)\.set\.)/.test(symbol) ||
    (!READ_ONLY_FILES.test(symbol) && GROUPS.some(({ symbols, isLocal }) => isLocal && symbols.test(symbol)))
  );
}

/** Whether a native may `perform` an effect. */
export function hasEffects(symbol: string): boolean {
  return /^(print$|printError$|assertFailed$|panic$|log\.write|telemetry\.report\.)/.test(symbol);
}

/** Finds a native by symbol. An unknown one fails only when it is called. */
export async function loadNatives(
  runtime: Runtime,
  symbols: ReadonlySet<string>,
  extra: Natives = {},
): Promise<(symbol: string) => Native> {
  // A configuration that was asked for is checked even if nothing logs.
  const needed = GROUPS.filter(
    (group) =>
      (group === LOGGING && runtime.settings.logConfig !== undefined) ||
      [...symbols].some((symbol) => group.symbols.test(symbol)),
  );
  const groups = await Promise.all(needed.map(({ load }) => load()));
  for (const { start } of groups) start?.(runtime);
  const table = new Map(
    [CORE_NATIVES, ...groups.map(({ NATIVES }) => NATIVES), extra].flatMap((natives) => Object.entries(natives)),
  );
  return (symbol) => table.get(symbol) ?? missingNative(symbol);
}
