/** Calls, function values, and the ops that reach outside the program. */

import type { Use } from "../../storage/behaviour.js";
import { EVERYTHING } from "../../storage/behaviour.js";
import { waiversOf } from "../immediates.js";
import type { Value } from "../ir.js";
import { type Kind, type Op, operandList } from "./op.js";
import { fallible, fresh, giving, infallible, native, type PlainKind, reading, UNREAD } from "./row.js";

/** What the callee does with it is for the analysis to find. */
const PASSED: Use = { reads: "nothing", role: "passed" };
const RETURNED = giving("any", "returned");
const LOCKED_IN_SCOPE = { kind: "any", reads: "nothing", keptIn: "scope" } as const;

/** Of the operand it looks only at the locks. */
function lockCheck(written: Kind, ...position: PlainKind[]): Op {
  return native([reading(written, "nothing"), ...position], "void", { fails: true, state: "private" });
}

function call(value: Value): string {
  return `k.code(${[operandList(value), waiversOf(value)].filter(Boolean).join(", ")})`;
}

export const CONTROL_OPS = {
  call: fallible([], RETURNED, call, {
    others: PASSED,
    runs: "callee",
    binds: "callee",
  }),
  /** A plain function ignores the environment that it is handed. */
  invoke: fallible(
    [{ kind: "function", reads: "nothing", role: "called" }],
    RETURNED,
    (value) => `a.routine.code(${value.args.length > 1 ? `${operandList(value, 1)}, ` : ""}a.environment)`,
    { others: PASSED, runs: "value" },
  ),
  /** A function value stands for its environment, which is its only operand if it has one. */
  "closure.new": infallible(
    [],
    { kind: "function", from: ["first"], nulls: "never" },
    ({ args }) => `new Closure(k, ${args.length > 0 ? "a" : "null"})`,
    {
      others: UNREAD,
      runs: "later",
      binds: "callee",
    },
  ),
  "closure.made": infallible([reading("function", "nothing")], "boolean", "a.routine === k", { binds: "callee" }),
  /** Only valid where `closure.made` holds. */
  "closure.environment": infallible(
    [reading("function", "nothing")],
    { kind: "record", from: ["first"], nulls: "never" },
    "a.environment",
    { placement: "guarded" },
  ),
  "iterator.done": infallible([reading("function", "all")], "boolean", "a.environment.done_0"),
  /** The value that `callee` made the first time. */
  global: { ...native([], giving("any", "constant"), { fails: true, runs: "once" }), js: "k.value ?? k.make()" },
  /** The native function whose symbol is `data`. Its instruction carries what it declares, which an embedder need not keep to. */
  native: { ...native([], RETURNED, { fails: true, others: PASSED, placement: "ordered" }), behaviour: EVERYTHING },
  par: native([{ kind: "vector", ...PASSED }, "integer"], fresh("vector", "never"), {
    fails: true,
    others: PASSED,
    runs: "work",
  }),
  "vector.table": native([], fresh("vector", "never"), { fails: false }),
  format: native([reading("any", "all"), "integer", "integer"], "text", { fails: false, placement: "fixed" }),
  "parse.text": native(["text"], fresh("any"), { fails: true, state: "leavesErrors" }),
  "parse.json": native([reading("record", "all")], fresh("any"), { fails: true, state: "leavesErrors" }),
  "parse.errors": native([reading("any", "nothing")], "text", { fails: false, state: "asksErrors" }),
  /** Gives `a` the errors that the parse of `b` left. */
  "parse.handOn": native([reading("any", "notes"), reading("any", "notes")], "void", {
    fails: false,
    state: "private",
  }),
  print: native(["text"], "void", { fails: true, state: "output" }),
  assertFailed: native(["text"], "void", { fails: true, state: "output" }),
  panic: native(["text"], "void", { fails: true, state: "output" }),
  "log.enabled": native(["integer"], "boolean", { fails: true, state: "outside" }),
  "log.write": native(["integer", "text"], "void", { fails: true, state: "output" }),
  /** Marks a value that was declared const; `applyLocks` drops it or turns it into `lock.hold`. */
  "lock.const": native([LOCKED_IN_SCOPE], "void", { fails: false, state: "private" }),
  "lock.hold": native([LOCKED_IN_SCOPE], "void", { fails: false, state: "private" }),
  /** How many locks are held; `lock.release` goes back to that many. */
  "lock.mark": native([], "integer", { fails: false, state: "private" }),
  "lock.release": native(["integer"], "void", { fails: false, state: "private" }),
  /** Each fails if a write is about to meet a lock; `Locks` says which kind of write each is for. */
  "lock.check": lockCheck("any"),
  "lock.checkWhole": lockCheck("any"),
  "lock.checkOwned": lockCheck("record"),
  "lock.checkFrom": lockCheck("vector", "integer"),
  "lock.checkElement": lockCheck("vector", "integer"),
  "lock.set": native([{ kind: "any", reads: "all", keptIn: "lock" }, "boolean"], "void", {
    fails: false,
    state: "thread",
  }),
  "lock.test": native([reading("any", "nothing")], "boolean", { fails: false, state: "locks" }),
  /** The shadow stack, kept only by programs that call `stack_trace`. Of a reference it shows only the type. */
  "trace.enter": native([], "void", { fails: false, others: UNREAD, state: "thread" }),
  "trace.call": native([], "void", { fails: false, others: UNREAD, state: "thread" }),
  "trace.leave": native([], "void", { fails: false, state: "thread" }),
} satisfies Record<string, Op>;
