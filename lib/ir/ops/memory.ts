/** Records and vectors. The runtime's layout module tells how they are stored. */
import type { Behaviour } from "../../storage/behaviour.js";
import { offsetOf } from "../immediates.js";
import type { Value } from "../ir.js";
import { isCollection, isNumber, type Slot } from "../shape.js";
import {
  allOf,
  type Fast,
  INT32,
  LENGTH,
  lacks,
  MAX_SAFE,
  nullOf,
  type Op,
  operandList,
  operandName,
  rangeOf,
  SAFE,
  Seen,
  within,
} from "./op.js";
import { changing, fallible, fresh, giving, infallible, reading, refined, stored } from "./row.js";

function position(stride: number, offset: number): string {
  const scaled = stride === 1 ? "b" : `b * ${stride}`;
  const start = stride === 0 ? "0" : scaled;
  return offset === 0 ? start : `${start} + ${offset}`;
}

const numberAt = (value: Value): string => position(value.args[0].type.numbers, offsetOf(value).number);
const refAt = (value: Value): string => position(value.args[0].type.refs, offsetOf(value).ref);
const refCell = (value: Value): string => `a.refs[a.refStart + ${refAt(value)}]`;
const property = ({ slot }: Value): string => (slot as Slot).property;
const isPresent = (value: Value): boolean => within(rangeOf(value, 1), 0, MAX_SAFE);

function load(value: Value): string {
  const { type } = value;
  const number = `a.numbers[${numberAt(value)}]`;
  if (type.kind === "integer") return `loadInteger(a, ${numberAt(value)})`;
  if (type.kind === "boolean") return `${number} !== 0`;
  if (type.kind === "character" || type.kind === "enum") return `${number} | 0`;
  if (isNumber(type)) return number;
  return value.slot?.isOptional ? `${refCell(value)} ?? k.nullValue()` : refCell(value);
}

/** A slot of a Float64Array reads as a double; V8 keeps to 32-bit arithmetic only if it is converted. */
function fastLoad(value: Value, seen: number | undefined): Fast | undefined {
  if (value.type.kind !== "integer") return isPresent(value) ? { value: load(value) } : undefined;
  const exists = !isPresent(value) && "b >= 0";
  const number = `a.numbers[${numberAt(value)}]`;
  const isGuess = lacks(seen, Seen.null | Seen.wide);
  if (value.type.narrow && value.type.narrow.bytes < 4 && !value.type.narrow.holdsNull)
    return { test: allOf(exists), value: `${number} | 0`, isGuess, range: INT32 };
  if (!lacks(seen, Seen.pastInt32 | Seen.wide))
    return { test: allOf(exists, `(t = ${number}) === t`), value: "t", isGuess, range: SAFE };
  return { test: allOf(exists, `(u = (t = ${number}) | 0) === t`), value: "u", isGuess, range: INT32 };
}

function store(value: Value): string {
  const { type } = value.args[2];
  if (type.kind === "integer") return `storeInteger(a, ${numberAt(value)}, c)`;
  if (!isNumber(type)) return `(${refCell(value)} = c)`;
  return `(a.numbers[${numberAt(value)}] = ${type.kind === "boolean" ? "+c" : "c"})`;
}

function fastStore(value: Value): Fast | undefined {
  if (value.args[2].type.kind !== "integer") return isPresent(value) ? { value: store(value) } : undefined;
  return {
    test: allOf(!isPresent(value) && "b >= 0", !rangeOf(value, 2) && 'typeof c === "number"'),
    value: `a.numbers[${numberAt(value)}] = c`,
    isGuess: true,
  };
}

const view = (value: Value): string => `new k.View(a, ${numberAt(value)}, ${refAt(value)})`;

const creation = ({ args: [room] }: Value): string =>
  room.op === "const" && room.data === 0 ? "new Vector(k)" : "newVector(k, a)";

const isBoxed =
  (operand: number) =>
  ({ args }: Value) =>
    args[operand].type.kind === "integer" ? `typeof ${operandName(operand)} !== "number"` : undefined;

const PART = giving("any", "part");
const EITHER = giving("record", "first", "second");
const PRESENT_COPY: Partial<Behaviour> = { result: { from: ["fresh"], nulls: "never" } };
const REQUIRED_STRUCT: Partial<Behaviour> = { result: { from: ["first"], nulls: "never" } };
const REQUIRED_UNION: Partial<Behaviour> = { fails: false };

export const MEMORY_OPS = {
  /** The null of a collection: empty, and nobody else's. */
  missing: infallible([], fresh("any", "itself"), "k.nullValue()", { binds: "result" }),
  /** The copy of a null collection is empty, unless `data` says that it stays null. */
  copy: refined(
    infallible(
      [reading("any", "all")],
      fresh("any", "itself"),
      ({ data }) => (data ? "a.isNull ? a.layout.nullValue() : k(a)" : "k(a)"),
      {
        binds: "result.copy",
        profiles: true,
      },
    ),
    ({ type, data }) => (isCollection(type) && !data ? PRESENT_COPY : undefined),
  ),
  /** `copy`, unless the waivers `b` have one of the bits `c` and `a` will do as it is. Only compiled code has it. */
  "copy.unless": infallible(
    [reading("any", "all"), "integer", "integer"],
    { kind: "any", from: ["first", "fresh"], nulls: "itself" },
    ({ type, data }) => {
      if (!isCollection(type)) return "(b & c) !== 0 && !k.isPastTheEnd(a) ? a : k.copy(a)";
      return `a.isNull ? ${data ? "a.layout.nullValue()" : "k.copy(a)"} : (b & c) !== 0 ? a : k.copy(a)`;
    },
    { binds: "result" },
  ),
  /** Moves `b`, which nothing else may hold, into the existing storage `a`. */
  assign: infallible([changing("any", "whole"), stored("any")], "void", "k(a, b)", {
    binds: "operand.assign",
    profiles: true,
  }),
  /** The same where either may be null. Gives the one that then holds the value, for the caller to store. */
  assignNullable: infallible(
    [changing("any", "whole"), stored("any")],
    giving("any", "first", "second"),
    "k.assignNullable(a, b)",
    { binds: "result" },
  ),

  "record.new": infallible([], fresh("record", "never"), (value) => `new k(${operandList(value)})`, {
    others: { reads: "nothing", keptIn: "result" },
    binds: "result.Record",
  }),
  "record.get": infallible(
    [reading("record", "slot")],
    PART,
    (value) => (value.slot?.isOptional ? `a.${property(value)} ?? k.nullValue()` : `a.${property(value)}`),
    { cost: "cheap", profiles: true, binds: "result" },
  ),
  "record.set": infallible(
    [changing("record", "slot", "nothing"), stored("any", "nothing")],
    "void",
    (value) => `a.${property(value)} = b`,
    { irregular: isBoxed(1) },
  ),
  /** Like `assign`, into an element that has never held a value. */
  "record.init": infallible([changing("record", "blank", "nothing"), stored("record")], "void", "k(a, b)", {
    binds: "operand.init",
    profiles: true,
  }),
  /** A record that can be stored: a null struct fails, a null struct-enum becomes an empty one. */
  "record.require": refined(
    fallible(
      [reading("record", "nothing")],
      { kind: "record", from: ["first", "fresh"], nulls: "never" },
      "a === k.missing ? k.storedNull() : a",
      {
        fast: () => ({ test: "a !== k.missing", value: "a", isGuess: true }),
        binds: "result",
      },
    ),
    ({ type }) => (type.role === "union" ? REQUIRED_UNION : REQUIRED_STRUCT),
  ),
  "record.eq": infallible([reading("record", "identity"), reading("record", "identity")], "boolean", "k.isSame(a, b)", {
    binds: "operand",
  }),
  /** Assigns in place where that is possible, and gives the record that then holds the value. */
  "record.replace": infallible([changing("record", "whole"), stored("record")], EITHER, "k.replace(a, b, true)", {
    binds: "result",
  }),
  /** The same, but an element of a vector is left alone. */
  "record.replaceOwned": infallible(
    [changing("record", "wholeUnlessElement"), stored("record")],
    EITHER,
    "k.replace(a, b, false)",
    { binds: "result" },
  ),
  /** `b` itself, noted as coming from the collection or cursor `a`, for the two ops above to go by. */
  heldBy: infallible([reading("any", "nothing"), reading("any", "nothing")], giving("any", "second"), "heldBy(a, b)"),
  "collection.same": infallible([reading("any", "identity"), reading("any", "identity")], "boolean", "a === b"),

  "vector.new": infallible(["integer"], fresh("vector", "never"), creation, { binds: "result" }),
  "vector.length": infallible([reading("vector", "length")], "integer", "a.length", { range: LENGTH, cost: "cheap" }),
  /** The position that an index names, counting a negative one from the end; -1 for none. */
  "vector.locate": infallible([reading("vector", "length"), "integer"], "integer", "locate(a, b)", {
    cost: "cheap",
    range: { min: -1, max: LENGTH.max - 1 },
    irregular: () => "result !== b",
    fast: (value) => ({
      test: allOf(!isPresent(value) && "b >= 0", "b < a.length"),
      value: "b",
      isGuess: true,
      range: { min: 0, max: LENGTH.max - 1 },
    }),
  }),
  /** Adds an element without a value, and gives its position. */
  "vector.extend": infallible(
    [changing("vector", "length", "length")],
    "integer",
    "(a.length >= a.capacity && a.grow(), a.length++)",
    { range: LENGTH },
  ),
  "vector.append": infallible([changing("vector", "members"), reading("any", "all")], "void", "a.append(b)"),
  "vector.remove": infallible([changing("vector", "tail"), "integer"], "void", "a.remove(locate(a, b))"),
  "vector.clear": infallible([changing("vector", "all")], "void", "a.clear()"),
  "vector.pushLinked": infallible([changing("vector", "members"), stored("record")], "void", "a.pushLinked(b)"),
  "vector.replaceLinked": infallible(
    [changing("vector", "element"), "integer", stored("record")],
    "void",
    "a.replaceLinked(b, c)",
  ),
  "element.get": infallible(
    [reading("vector", "slot"), "integer"],
    PART,
    (value) => `b < 0 ? ${nullOf(value.type)} : ${load(value)}`,
    {
      cost: "cheap",
      fast: fastLoad,
      binds: "result",
      profiles: true,
    },
  ),
  "element.set": infallible(
    [changing("vector", "slot", "nothing"), "integer", stored("any", "nothing")],
    "void",
    (value) => `b >= 0 && ${store(value)}`,
    {
      fast: fastStore,
      irregular: isBoxed(2),
    },
  ),
  /** A view has no identity of its own, so making one is pure. */
  "element.view": infallible(
    [reading("vector", "nothing"), "integer"],
    giving("record", "part"),
    (value) => `b < 0 ? k.missing : ${view(value)}`,
    {
      cost: "cheap",
      isBoxing: true,
      fast: (value) => (isPresent(value) ? { value: view(value) } : undefined),
      binds: "result",
    },
  ),
} satisfies Record<string, Op>;
