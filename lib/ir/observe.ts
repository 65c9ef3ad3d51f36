/** How the interpreter and quick code fill a profile. */
import type { Func, Profile, Value } from "./ir.js";
import { INT32, type Op, operandName, Seen, UINT32 } from "./ops/op.js";
import { opOf } from "./ops/table.js";

const MAX_TARGETS = 4;
const [MIN_INT32, MAX_INT32, MAX_UINT32] = [INT32.min, INT32.max, UINT32.max];

/** The `Seen` flags of one integer. Anything boxed but `nullValue` is wide. */
export function classify(integer: unknown, nullValue: unknown, alsoIfWide = 0): number {
  if (typeof integer !== "number") return integer === nullValue ? Seen.null : Seen.wide | alsoIfWide;
  if (integer < 0) return integer < MIN_INT32 ? Seen.negative | Seen.pastInt32 | Seen.pastUint32 : Seen.negative;
  if (integer <= MAX_INT32) return 0;
  return integer <= MAX_UINT32 ? Seen.pastInt32 : Seen.pastInt32 | Seen.pastUint32;
}

/** Whether an instruction of this op gets a profile. */
export function isObserved({ profiles, irregular, fast }: Op): boolean {
  return (profiles || irregular || fast) !== undefined;
}

/** The statements that record in `profile` what an instruction saw. They may name its `result`, and `classify`. */
export function observationOf(value: Value): string {
  const op = opOf(value);
  const irregular = op.irregular?.(value);
  const flags = irregular ? [`(${irregular} ? ${Seen.irregular} : 0)`] : [];
  if (op.profiles && value.type.kind === "integer") flags.push("classify(result, NULL)");
  if (op.profiles && op.onIntegers) {
    flags.push(
      ...value.args.map(
        (_, index) => `classify(${operandName(index)}, NULL, ${index === 0 ? Seen.wideFirst : Seen.wideSecond})`,
      ),
    );
  }
  return flags.length > 0 ? `profile.seen |= ${flags.join(" | ")};` : "";
}

export function noteTarget({ targets }: Profile, target: Func | undefined): void {
  if (target && targets.length < MAX_TARGETS && !targets.includes(target)) targets.push(target);
}
