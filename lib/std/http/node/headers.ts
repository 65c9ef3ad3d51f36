import type { Pair } from "../pair.js";

/** These describe one connection, or the framing of one message, so only the protocol's own code sets them. */
const FRAMING = new Set([
  "connection",
  "content-length",
  "keep-alive",
  "proxy-connection",
  "transfer-encoding",
  "upgrade",
]);

/** By lower-case name, without the framing headers. */
export function headerTable(pairs: readonly Pair[]): Record<string, string | string[]> {
  const table: Record<string, string | string[]> = {};
  for (const { name, value } of pairs) {
    const key = name.toLowerCase();
    if (!FRAMING.has(key)) table[key] = Object.hasOwn(table, key) ? [table[key], value].flat() : value;
  }
  return table;
}
