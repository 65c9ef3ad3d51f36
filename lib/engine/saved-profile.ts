/** Saves what tier 0 has seen, so that a later run compiles its hot code at once. A profile only guides guesses. */
import { Builder, ByteBuffer } from "flatbuffers";
import { type Func, Profile } from "../ir/ir.js";
import { printFunction } from "../ir/print.js";
import { DEFAULT_EDITION } from "../syntax/editions.js";
import { FunctionProfile } from "./generated/function-profile.js";
import { SavedProfile } from "./generated/saved-profile.js";
import type { Machine } from "./machine.js";

const VERSION = 1;
const DIGEST_BYTES = 32;

/** The profiles of the first release name no edition, and must still fit. */
function fingerprint({ compilation: { edition }, program, runtime }: Machine): Uint8Array {
  const heading = edition === DEFAULT_EDITION ? "" : `edition ${edition}\n`;
  return runtime.host.sha256(new TextEncoder().encode(heading + program.functions.map(printFunction).join("")));
}

function isSame(a: Uint8Array, b: Uint8Array | null): boolean {
  return a.length === b?.length && a.every((byte, index) => byte === b[index]);
}

/** A profile that was loaded is saved again with all that this run added. */
export function saveProfile(machine: Machine): Uint8Array {
  machine.jit?.settleCounts();
  const builder = new Builder();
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
    );
  });
  const root = SavedProfile.createSavedProfile(
    builder,
    VERSION,
    SavedProfile.createProgramVector(builder, fingerprint(machine)),
    SavedProfile.createFunctionsVector(builder, functions),
  );
  SavedProfile.finishSavedProfileBuffer(builder, root);
  const body = builder.asUint8Array();
  const bytes = new Uint8Array(body.length + DIGEST_BYTES);
  bytes.set(body);
  bytes.set(machine.runtime.host.sha256(body), body.length);
  return bytes;
}

/** Gives the reason if the profile cannot be used; the machine is then as it was. */
export function loadProfile(machine: Machine, bytes: Uint8Array): string | undefined {
  // A copy, since typed views need the alignment of a buffer's start.
  const body = Uint8Array.from(bytes.subarray(0, -DIGEST_BYTES));
  const buffer = new ByteBuffer(body);
  const isWhole = isSame(machine.runtime.host.sha256(body), bytes.subarray(-DIGEST_BYTES));
  if (!isWhole || !SavedProfile.bufferHasIdentifier(buffer)) return "it is damaged, or not a profile";
  const saved = SavedProfile.getRootAsSavedProfile(buffer);
  if (saved.version() !== VERSION) return `it has format ${saved.version()}, and this loft-jit reads ${VERSION}`;
  if (!isSame(fingerprint(machine), saved.programArray()))
    return "it is stale: the program, its edition or its options changed";
  for (const func of machine.program.functions) {
    const profile = saved.functions(func.id);
    if (profile) restore(machine, func, profile);
  }
  return undefined;
}

function restore(machine: Machine, func: Func, saved: FunctionProfile): void {
  const { jit, program } = machine;
  func.blocks.forEach((block, index) => {
    block.count = saved.counts(index) ?? 0;
  });
  const values = [...func.instructions()];
  values.forEach((value, index) => {
    const seen = saved.seen(index) ?? -1;
    if (seen >= 0) value.profile = Object.assign(new Profile(), { seen });
  });
  const targets = saved.targetsArray() ?? [];
  for (let at = 0; at < targets.length; at += 2) {
    const target = program.functions[targets[at + 1]];
    if (target) values[targets[at]]?.profile?.targets.push(target);
  }
  // Hot loops need no such help: their counts show it.
  if (saved.isHot()) jit?.expectHot(func);
}
