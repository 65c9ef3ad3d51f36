/** Saves what a run has seen, so that a later one compiles its hot code at once. A profile only guides guesses. */
import { Builder, ByteBuffer } from "flatbuffers";
import { Profile } from "../../ir/ir.js";
import type { Machine } from "../machine.js";
import { FunctionProfile } from "./generated/function-profile.js";
import { SavedProfile } from "./generated/saved-profile.js";
import { blockKeys, instructionKeys } from "./keys.js";
import { keysOfFunctions, type Match, type Matches, matchByPosition, matchBySource } from "./matching.js";

const VERSION = 2;
const MATCHERS = new Map([
  [1, matchByPosition],
  [VERSION, matchBySource],
]);
const DIGEST_BYTES = 32;

/** A profile that was loaded is saved again with all that this run added. */
export function saveProfile(machine: Machine): Uint8Array {
  machine.jit?.settleCounts();
  const builder = new Builder();
  const keys = keysOfFunctions(machine);
  const functions = machine.program.functions.map((func) => {
    const profiles = [...func.instructions()].map(({ profile }) => profile);
    const counts = func.blocks.map(({ count }) => count);
    const seen = profiles.map((profile) => profile?.seen ?? -1);
    const targets = profiles.flatMap((profile, index) => profile?.targets.flatMap(({ id }) => [index, id]) ?? []);
    return FunctionProfile.createFunctionProfile(
      builder,
      machine.jit?.records.has(func) ?? false,
      FunctionProfile.createCountsVector(builder, counts),
      FunctionProfile.createSeenVector(builder, seen),
      FunctionProfile.createTargetsVector(builder, targets),
      keys[func.id],
      FunctionProfile.createBlockKeysVector(builder, blockKeys(func)),
      FunctionProfile.createInstructionKeysVector(builder, instructionKeys(func)),
    );
  });
  const root = SavedProfile.createSavedProfile(
    builder,
    VERSION,
    0,
    SavedProfile.createFunctionsVector(builder, functions),
  );
  SavedProfile.finishSavedProfileBuffer(builder, root);
  const body = builder.asUint8Array();
  const bytes = new Uint8Array(body.length + DIGEST_BYTES);
  bytes.set(body);
  bytes.set(machine.runtime.host.sha256(body), body.length);
  return bytes;
}

/** Gives what to tell the user, to follow the profile's name, unless all of it could be used. */
export function loadProfile(machine: Machine, bytes: Uint8Array): string | undefined {
  // A copy, since typed views need the alignment of a buffer's start.
  const body = Uint8Array.from(bytes.subarray(0, -DIGEST_BYTES));
  const buffer = new ByteBuffer(body);
  const isWhole = machine.runtime.host.sha256(body).join() === bytes.subarray(-DIGEST_BYTES).join();
  if (!isWhole || !SavedProfile.bufferHasIdentifier(buffer)) return "is ignored: it is damaged, or not a profile";
  const saved = SavedProfile.getRootAsSavedProfile(buffer);
  const matches = MATCHERS.get(saved.version())?.(machine, saved);
  if (!matches) return `is ignored: it has format ${saved.version()}, and this loft-jit reads up to ${VERSION}`;
  const own = machine.program.functions.filter(({ origin }) => origin !== "builtIn").length;
  const fitting = matches.filter((match) => match && match.func.origin !== "builtIn").length;
  if (fitting === 0) return "is ignored: it is stale, since the program, its edition or its options changed";
  for (const match of matches) if (match) restore(machine, match, matches);
  return fitting < own ? `fits only ${fitting} of the program's ${own} functions; save it again` : undefined;
}

function restore({ jit }: Machine, { func, saved, blocks, instructions }: Match, all: Matches): void {
  for (const block of func.blocks) {
    const position = blocks[block.id];
    // A count of 0 would have the block left out of optimised code.
    block.count = position === undefined ? (block.predecessors[0]?.count ?? 0) : (saved.counts(position) ?? 0);
  }
  const profiles = new Map<number, Profile>();
  [...func.instructions()].forEach((value, index) => {
    const position = instructions[index];
    const seen = position === undefined ? -1 : (saved.seen(position) ?? -1);
    if (seen >= 0) profiles.set(position as number, (value.profile = Object.assign(new Profile(), { seen })));
  });
  const targets = saved.targetsArray() ?? [];
  for (let at = 0; at < targets.length; at += 2) {
    const target = all[targets[at + 1]];
    if (target) profiles.get(targets[at])?.targets.push(target.func);
  }
  // Hot loops need no such help: their counts show it.
  if (saved.isHot()) jit?.expectHot(func);
}
