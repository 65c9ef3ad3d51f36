import type { Command } from "./command.js";

export class UsageError extends Error {}

export interface Flag {
  /** What to call its value in messages; absent for a switch. */
  readonly value?: string;
  /** The value may be left out; it is then empty. */
  readonly isOptional?: boolean;
  readonly apply: (command: Command, value: string) => void;
}

export function wholeNumber(flag: string, value: string): number {
  if (!/^\d{1,15}$/.test(value)) throw new UsageError(`${flag} takes a whole number, not '${value}'`);
  return Number(value);
}
