import type { Command } from "./command.js";

export class UsageError extends Error {
  override readonly name = "UsageError";
}

export interface Flag {
  /** What to call its value in messages; absent for a switch. */
  readonly value?: string;
  /** The value may be left out, and is then empty. If it is `attached`, it can only be given after `=`. */
  readonly optional?: "attached" | "anywhere";
  readonly apply: (command: Command, value: string) => void;
}

export function wholeNumber(flag: string, value: string): number {
  if (!/^\d{1,15}$/.test(value)) throw new UsageError(`${flag} takes a whole number, not '${value}'`);
  return Number(value);
}

export function oneOf<const T extends string>(flag: string, choices: readonly T[], value: string): T {
  const choice = choices.find((candidate) => candidate === value);
  if (choice === undefined) throw new UsageError(`${flag} takes ${choices.join(", ")}, not '${value}'`);
  return choice;
}
