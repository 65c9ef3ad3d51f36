/** The usual ways for a native to behave. Each library lists its natives under these in its own `behaviours.ts`. */
import type { Behaviour, Change, Use } from "../../storage/behaviour.js";

/** A behaviour, and the symbols that have it, with white space between them. */
export type Declaration = readonly [behaviour: Behaviour, symbols: string];

export const READ: Use = { reads: "all" };

/** It only reads its arguments, and gives a result that nothing else holds. It may fail. */
export const COMPUTES: Behaviour = { operands: [], others: READ, result: { from: ["fresh"] }, fails: true };
/** The same, and its result is a collection that is not null and holds no null one. */
export const LISTS: Behaviour = { ...COMPUTES, result: { from: ["fresh"], nulls: "never" } };

// These treat storage as COMPUTES does. See `State`.
export const REMEMBERS: Behaviour = { ...COMPUTES, state: "private" };
export const ASKS_OUTSIDE: Behaviour = { ...COMPUTES, state: "outside" };
export const REPORTS: Behaviour = { ...COMPUTES, state: "output" };
export const STAYS_ON_THREAD: Behaviour = { ...COMPUTES, state: "thread" };

/** Like `base`, but it changes its first argument. */
export function changesFirst(writes: Change, base = COMPUTES): Behaviour {
  return { ...base, operands: [{ reads: "all", writes }] };
}
