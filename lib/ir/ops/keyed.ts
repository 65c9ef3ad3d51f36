/** `sorted`, `index` and `hash`, and the cursors that walk them. */
import type { Value } from "../ir.js";
import { LENGTH, type Op, operandList, write } from "./op.js";

/** One key travels bare, several as a list. */
function keyOf(value: Value): string {
  return value.args.length === 2 ? "b" : `[${operandList(value, 1)}]`;
}

export const KEYED_OPS = {
  "keyed.new": { args: [], result: "keyed", effect: "alloc", js: "k.create(0)", binds: "result" },
  "keyed.length": { args: ["keyed"], result: "integer", effect: "read", js: "a.length", range: LENGTH },
  /** Also for a vector. To `isNull`, a keyed collection is never null. */
  "collection.isNull": { args: ["any"], result: "boolean", effect: "read", js: "a.isNull" },
  "keyed.find": {
    args: ["keyed"],
    rest: true,
    result: "record",
    effect: "read",
    js: (value) => `a.find(${keyOf(value)}) ?? k`,
    binds: "result.missing",
    aliases: true,
  },
  "keyed.add": write(["keyed", "record"], "a.add(b)"),
  "keyed.addAll": write(["keyed", "any"], "a.addAll(b)"),
  /** These three replace the record that has the same key; see `Collection`. */
  "keyed.put": write(["keyed", "record"], "a.put(b)"),
  "keyed.putAll": write(["keyed", "any"], "a.putAll(b)"),
  "keyed.store": write(["keyed", "record"], "a.store(b)"),
  /** What assigning a vector to a keyed field of a set does. Nothing else may hold the vector. */
  "keyed.refill": write(["keyed", "vector"], "(a.clear(), a.putAll(b))"),
  "keyed.remove": write(["keyed"], (value) => `a.removeKey(${keyOf(value)})`, { rest: true }),
  "keyed.replace": write(["keyed", "record", "record"], "a.replace(b, c)"),
  "keyed.clear": write(["keyed"], "a.clear()"),
  "cursor.open": {
    args: ["keyed"],
    rest: true,
    result: "function",
    effect: "io",
    js: (value) => `a.open(k, [${operandList(value, 1)}])`,
    binds: "data",
    aliases: true,
  },
  "cursor.next": {
    args: ["function"],
    result: "record",
    effect: "io",
    js: "a.next() ?? k",
    binds: "result.missing",
    aliases: true,
  },
  "cursor.remove": write(["function"], "a.remove()"),
} satisfies Record<string, Op>;
