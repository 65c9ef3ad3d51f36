/** `sorted`, `index` and `hash`, and the cursors that walk them. */
import type { Value } from "../ir.js";
import { LENGTH, type Op, operandList, operandName } from "./op.js";
import { changing, fresh, giving, infallible, reading, stored, UNREAD } from "./row.js";

/** One key travels bare, several as a list. */
function keyOf(value: Value): string {
  return value.args.length === 2 ? "b" : `[${operandList(value, 1)}]`;
}

/** In a hash, a key of several fields needs no list, and an integer no call, unless two keys collide. */
function finding(value: Value): string {
  const { role, keys } = value.args[0].type;
  const general = `a.find(${keyOf(value)}) ?? k`;
  if (role !== "hash") return general;
  if (keys.length === 1 && keys[0].slot.shape.kind !== "integer") return "a.findInMap(b) ?? k";
  const hash = keys.reduce((before, _, index) => `withKeyPart(${before}, ${operandName(index + 1)})`, "0");
  const hasKey = keys.map(({ slot }, index) => `t.${slot.property} === ${operandName(index + 1)}`).join(" && ");
  return `(t = a.firstWithHash(${hash})) === undefined ? k : ${hasKey} ? t : ${general}`;
}

const CHANGED = changing("keyed", "members");

export const KEYED_OPS = {
  "keyed.new": infallible([], fresh("keyed", "never"), "k.create(0)", { binds: "result" }),
  "keyed.length": infallible([reading("keyed", "length")], "integer", "a.length", { range: LENGTH }),
  /** Also for a vector. To `isNull`, a keyed collection is never null. */
  "collection.isNull": infallible([reading("any", "length")], "boolean", "a.isNull"),
  "keyed.find": infallible([reading("keyed", "keys")], giving("record", "part"), finding, {
    others: UNREAD,
    binds: "result.missing",
  }),
  "keyed.add": infallible([CHANGED, stored("record")], "void", "a.add(b)"),
  "keyed.addAll": infallible([CHANGED, reading("any", "all")], "void", "a.addAll(b)"),
  /** These three replace the record that has the same key; see `Collection`. */
  "keyed.put": infallible([CHANGED, stored("record")], "void", "a.put(b)"),
  "keyed.putAll": infallible([CHANGED, reading("any", "all")], "void", "a.putAll(b)"),
  "keyed.store": infallible([CHANGED, stored("record")], "void", "a.store(b)"),
  /** What assigning a vector to a keyed field of a set does. Nothing else may hold the vector. */
  "keyed.refill": infallible([CHANGED, reading("vector", "all")], "void", "(a.clear(), a.putAll(b))"),
  "keyed.remove": infallible([CHANGED], "void", (value) => `a.removeKey(${keyOf(value)})`, { others: UNREAD }),
  "keyed.replace": infallible([CHANGED, changing("record", "all"), stored("record")], "void", "a.replace(b, c)"),
  "keyed.clear": infallible([CHANGED], "void", "a.clear()"),
  "cursor.open": infallible(
    [reading("keyed", "keys")],
    giving("function", "first"),
    (value) => `a.open(k, [${operandList(value, 1)}])`,
    {
      others: UNREAD,
      state: "private",
      binds: "data",
    },
  ),
  "cursor.next": infallible([reading("function", "keys")], giving("record", "part"), "a.next() ?? k", {
    state: "private",
    binds: "result.missing",
  }),
  "cursor.remove": infallible([changing("function", "members")], "void", "a.remove()", { state: "private" }),
} satisfies Record<string, Op>;
