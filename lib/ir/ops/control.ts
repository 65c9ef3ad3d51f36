/** Calls, function values, and the ops that reach outside the program. */
import { native, type Op, operandList, pure } from "./op.js";

export const CONTROL_OPS = {
  call: {
    args: [],
    rest: true,
    result: "any",
    effect: "call",
    js: (value) => `k.code(${operandList(value)})`,
    binds: "callee",
  },
  /** A plain function ignores the environment that it is handed. */
  invoke: {
    args: ["function"],
    rest: true,
    result: "any",
    effect: "call",
    js: (value) => `a.routine.code(${value.args.length > 1 ? `${operandList(value, 1)}, ` : ""}a.environment)`,
  },
  "closure.new": pure([], "function", ({ args }) => `new Closure(k, ${args.length > 0 ? "a" : "null"})`, {
    rest: true,
    binds: "callee",
    aliases: true,
  }),
  "closure.made": pure(["function"], "boolean", "a.routine === k", { binds: "callee" }),
  /** Only valid where `closure.made` holds. */
  "closure.environment": { args: ["function"], result: "record", effect: "trap", js: "a.environment", aliases: true },
  "iterator.done": { args: ["function"], result: "boolean", effect: "read", js: "a.environment.done_0" },
  /** The value that `callee` made the first time. */
  global: native([], "any", "trap", { js: "k.value ?? k.make()" }),
  /** The native function whose symbol is `data`. */
  native: native([], "any", "call", { rest: true }),
  par: native(["vector", "integer"], "vector", "call", { rest: true }),
  "vector.table": native([], "vector", "alloc"),
  format: native(["any", "integer", "integer"], "text", "alloc"),
  "parse.text": native(["text"], "any", "io"),
  "parse.json": native(["record"], "any", "io"),
  "parse.errors": native(["any"], "text", "io"),
  print: native(["text"], "void", "io"),
  assertFailed: native(["text"], "void", "io"),
  panic: native(["text"], "void", "io"),
  "log.enabled": native(["integer"], "boolean", "io"),
  "log.write": native(["integer", "text"], "void", "io"),
  /** Marks a value that was declared const; `applyLocks` drops it or turns it into `lock.hold`. */
  "lock.const": native(["any"], "void", "io"),
  "lock.hold": native(["any"], "void", "io"),
  /** How many locks are held; `lock.release` goes back to that many. */
  "lock.mark": native([], "integer", "io"),
  "lock.release": native(["integer"], "void", "io"),
  /** Each fails if a write is about to meet a lock; `Locks` says which kind of write each is for. */
  "lock.check": native(["any"], "void", "io"),
  "lock.checkWhole": native(["any"], "void", "io"),
  "lock.checkOwned": native(["record"], "void", "io"),
  "lock.checkFrom": native(["vector", "integer"], "void", "io"),
  "lock.checkElement": native(["vector", "integer"], "void", "io"),
  "lock.set": native(["any", "boolean"], "void", "io"),
  "lock.test": native(["any"], "boolean", "io"),
  /** The shadow stack, kept only by programs that call `stack_trace`. */
  "trace.enter": native([], "void", "io", { rest: true }),
  "trace.call": native([], "void", "io", { rest: true }),
  "trace.leave": native([], "void", "io"),
} satisfies Record<string, Op>;
