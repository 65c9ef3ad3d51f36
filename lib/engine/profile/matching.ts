/** Which saved function, block and instruction belongs to each of a program's. */
import type { Func } from "../../ir/ir.js";
import { isObserved } from "../../ir/observe.js";
import { opOf } from "../../ir/ops/table.js";
import { printFunction } from "../../ir/print.js";
import { DEFAULT_EDITION } from "../../syntax/editions.js";
import type { Machine } from "../machine.js";
import type { FunctionProfile } from "./generated/function-profile.js";
import type { SavedProfile } from "./generated/saved-profile.js";
import { blockKeys, functionKeys, instructionKeys } from "./keys.js";

export interface Match {
  readonly func: Func;
  readonly saved: FunctionProfile;
  /** The saved position of each block, and of each instruction; undefined for one that has none. */
  readonly blocks: readonly (number | undefined)[];
  readonly instructions: readonly (number | undefined)[];
}

/** By the position of the saved function. */
export type Matches = (Match | undefined)[];

export function keysOfFunctions({ program, origin, options }: Machine): number[] {
  return functionKeys(program.functions, `${origin.file.edition} ${options.overflow ?? "throwing"}`);
}

function savedFunctionsOf(profile: SavedProfile): FunctionProfile[] {
  return Array.from({ length: profile.functionsLength() }, (_, index) => profile.functions(index) as FunctionProfile);
}

function positionsIn(saved: Int32Array | null, keys: readonly number[]): (number | undefined)[] {
  const positions = new Map(Array.from(saved ?? [], (key, position) => [key, position]));
  return keys.map((key) => positions.get(key));
}

export function matchBySource(machine: Machine, profile: SavedProfile): Matches {
  const functions = new Map(keysOfFunctions(machine).map((key, id) => [key, machine.program.functions[id]]));
  return savedFunctionsOf(profile).map((saved) => {
    const func = functions.get(saved.key());
    if (!func) return undefined;
    const blocks = positionsIn(saved.blockKeysArray(), blockKeys(func));
    return { func, saved, blocks, instructions: positionsIn(saved.instructionKeysArray(), instructionKeys(func)) };
  });
}

function hasSameIr({ origin, program, runtime }: Machine, profile: SavedProfile): boolean {
  const { edition } = origin.file;
  const heading = edition === DEFAULT_EDITION ? "" : `edition ${edition}\n`;
  const digest = runtime.host.sha256(new TextEncoder().encode(heading + program.functions.map(printFunction).join("")));
  return digest.join() === profile.programArray()?.join();
}

function hasSameOutline(func: Func, saved: FunctionProfile): boolean {
  const values = [...func.instructions()];
  const fits = (position: number): boolean =>
    (saved.seen(position) ?? -1) < 0 || values[position].op === "invoke" || isObserved(opOf(values[position]));
  return (
    saved.countsLength() === func.blocks.length &&
    saved.seenLength() === values.length &&
    [...values.keys()].every(fits)
  );
}

/**
 * Version 1 has only positions, and a digest of the whole IR. Where that differs, as it may after a change to the compiler,
 * a function of 0.8.4 is still taken to be the one in its position if the two have the same outline.
 */
export function matchByPosition(machine: Machine, profile: SavedProfile): Matches {
  const { functions } = machine.program;
  const isSame = hasSameIr(machine, profile);
  const isAlike = machine.origin.file.edition === DEFAULT_EDITION && profile.functionsLength() === functions.length;
  return savedFunctionsOf(profile).map((saved, id) => {
    const func = functions[id];
    if (!isSame && !(isAlike && hasSameOutline(func, saved))) return undefined;
    return { func, saved, blocks: [...func.blocks.keys()], instructions: [...[...func.instructions()].keys()] };
  });
}
