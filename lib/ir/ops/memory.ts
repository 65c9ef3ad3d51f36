/** Records and vectors. The runtime's layout module tells how they are stored. */
import { offsetOf } from "../immediates.js";
import type { Value } from "../ir.js";
import { isNumber, type Slot } from "../shape.js";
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
  pure,
  rangeOf,
  SAFE,
  Seen,
  within,
  write,
} from "./op.js";

function position(stride: number, offset: number): string {
  const scaled = stride === 1 ? "b" : `b * ${stride}`;
  const start = stride === 0 ? "0" : scaled;
  return offset === 0 ? start : `${start} + ${offset}`;
}

const numberAt = (value: Value): string => position(value.args[0].type.numbers, offsetOf(value).number);
const refAt = (value: Value): string => position(value.args[0].type.refs, offsetOf(value).ref);
const property = ({ slot }: Value): string => (slot as Slot).property;
const isPresent = (value: Value): boolean => within(rangeOf(value, 1), 0, MAX_SAFE);

function load(value: Value): string {
  const { type } = value;
  const number = `a.numbers[${numberAt(value)}]`;
  if (type.kind === "integer") return `loadInteger(a, ${numberAt(value)})`;
  if (type.kind === "boolean") return `${number} !== 0`;
  if (type.kind === "character" || type.kind === "enum") return `${number} | 0`;
  if (isNumber(type)) return number;
  return value.slot?.isOptional ? `a.refs[${refAt(value)}] ?? k.nullValue()` : `a.refs[${refAt(value)}]`;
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
  if (!isNumber(type)) return `(a.refs[${refAt(value)}] = c)`;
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

const isBoxed =
  (operand: number) =>
  ({ args }: Value) =>
    args[operand].type.kind === "integer" ? `typeof ${operandName(operand)} !== "number"` : undefined;

export const MEMORY_OPS = {
  /** The null of a collection: empty, and nobody else's. */
  missing: { args: [], result: "any", effect: "alloc", js: "k.nullValue()", binds: "result" },
  /** The copy of a null collection is empty, unless `data` says that it stays null. */
  copy: {
    args: ["any"],
    result: "any",
    effect: "alloc",
    js: ({ data }) => (data ? "a.isNull ? a.layout.nullValue() : k(a)" : "k(a)"),
    binds: "result.copy",
    profiles: true,
  },
  /** Moves `b`, which nothing else may hold, into the existing storage `a`. */
  assign: write(["any", "any"], "k(a, b)", { binds: "operand.assign", profiles: true }),
  /** The same where either may be null. Gives the one that then holds the value, for the caller to store. */
  assignNullable: write(["any", "any"], "k.assignNullable(a, b)", { result: "any", binds: "result", aliases: true }),

  "record.new": {
    args: [],
    rest: true,
    result: "record",
    effect: "alloc",
    js: (value) => `new k(${operandList(value)})`,
    binds: "result.Record",
    aliases: true,
  },
  "record.get": {
    cost: "cheap",
    args: ["record"],
    result: "any",
    effect: "read",
    js: (value) => (value.slot?.isOptional ? `a.${property(value)} ?? k.nullValue()` : `a.${property(value)}`),
    profiles: true,
    binds: "result",
    aliases: true,
  },
  "record.set": write(["record", "any"], (value) => `a.${property(value)} = b`, { irregular: isBoxed(1) }),
  /** Like `assign`, into an element that has never held a value. */
  "record.init": write(["record", "record"], "k(a, b)", { binds: "operand.init", profiles: true }),
  /** A record that can be stored: a null struct fails, a null struct-enum becomes an empty one. */
  "record.require": {
    args: ["record"],
    result: "record",
    effect: "trap",
    js: "a === k.missing ? k.storedNull() : a",
    fast: () => ({ test: "a !== k.missing", value: "a", isGuess: true }),
    binds: "result",
    aliases: true,
  },
  "record.eq": pure(["record", "record"], "boolean", "k.isSame(a, b)", { binds: "operand" }),
  /** Assigns in place where that is possible, and gives the record that then holds the value. */
  "record.replace": write(["record", "record"], "k.replace(a, b, true)", {
    result: "record",
    binds: "result",
    aliases: true,
  }),
  /** The same, but an element of a vector is left alone. */
  "record.replaceOwned": write(["record", "record"], "k.replace(a, b, false)", {
    result: "record",
    binds: "result",
    aliases: true,
  }),
  /** `b` itself, noted as coming from the collection or cursor `a`, for the two ops above to go by. */
  heldBy: { args: ["any", "any"], result: "any", effect: "read", js: "heldBy(a, b)", aliases: true },
  "collection.same": pure(["any", "any"], "boolean", "a === b"),

  "vector.new": { args: ["integer"], result: "vector", effect: "alloc", js: "k.create(a)", binds: "result" },
  "vector.length": {
    args: ["vector"],
    result: "integer",
    effect: "read",
    js: "a.length",
    range: LENGTH,
    cost: "cheap",
  },
  /** The position that an index names, counting a negative one from the end; -1 for none. */
  "vector.locate": {
    cost: "cheap",
    args: ["vector", "integer"],
    result: "integer",
    effect: "read",
    js: "locate(a, b)",
    range: { min: -1, max: LENGTH.max - 1 },
    irregular: () => "result !== b",
    fast: (value) => ({
      test: allOf(!isPresent(value) && "b >= 0", "b < a.length"),
      value: "b",
      isGuess: true,
      range: { min: 0, max: LENGTH.max - 1 },
    }),
  },
  /** Adds an element without a value, and gives its position. */
  "vector.extend": write(["vector"], "(a.length >= a.capacity && a.grow(), a.length++)", {
    result: "integer",
    range: LENGTH,
  }),
  "vector.append": write(["vector", "any"], "a.append(b)"),
  "vector.remove": write(["vector", "integer"], "a.remove(locate(a, b))"),
  "vector.clear": write(["vector"], "a.clear()"),
  "vector.pushLinked": write(["vector", "record"], "a.pushLinked(b)"),
  "vector.replaceLinked": write(["vector", "integer", "record"], "a.replaceLinked(b, c)"),
  "element.get": {
    cost: "cheap",
    args: ["vector", "integer"],
    result: "any",
    effect: "read",
    js: (value) => `b < 0 ? ${nullOf(value.type)} : ${load(value)}`,
    fast: fastLoad,
    binds: "result",
    aliases: true,
    profiles: true,
  },
  "element.set": write(["vector", "integer", "any"], (value) => `b >= 0 && ${store(value)}`, {
    fast: fastStore,
    irregular: isBoxed(2),
  }),
  /** A view has no identity of its own, so making one is pure. */
  "element.view": pure(["vector", "integer"], "record", (value) => `b < 0 ? k.missing : ${view(value)}`, {
    cost: "cheap",
    fast: (value) => (isPresent(value) ? { value: view(value) } : undefined),
    binds: "result",
    aliases: true,
  }),
} satisfies Record<string, Op>;
