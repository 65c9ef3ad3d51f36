/** The built-in functions that came with the 2026 edition. A program's own function of such a name wins. */
import type { Span } from "../../syntax/source.js";
import { checkArgument, type PendingArgument } from "../calls/arguments.js";
import { callPrelude, skipArguments, skipped } from "../calls/call.js";
import { userOperator } from "../calls/user-operators.js";
import { coerce } from "../conversions/coerce.js";
import { formatAsJson, formatPlainly } from "../expressions/format.js";
import { applyOperator } from "../expressions/operators.js";
import type { Context } from "../scope/context.js";
import {
  assertion,
  block,
  boolean,
  conditional,
  integer,
  invalid,
  type Node,
  not,
  primitive,
  text,
  when,
} from "../types/tree.js";
import { BOOLEAN, INTEGER, isKeyed, isShared, isSilent, NEVER, TEXT, typeName } from "../types/types.js";
import { type Arguments, type BuiltIn, type Check, withArity } from "./builtin-kinds.js";
import { mapped } from "./builtins.js";
import { checkSize } from "./sizeof.js";

function builtIn(usage: string, least: number, most: number, check: Check): [string, BuiltIn] {
  return [usage.slice(0, usage.indexOf("(")), { check: withArity(usage, least, most, check) }];
}

function comparingAssertion(name: string, wantsEqual: boolean): [string, BuiltIn] {
  return builtIn(`${name}(got, want, what)`, 2, 3, (context, args, span) => {
    const statements: Node[] = [];
    const got = context.hold(checkArgument(context, args[0]), statements);
    const want = context.hold(checkArgument(context, args[1], got.type), statements);
    const label = args[2] ? coerce(context, checkArgument(context, args[2]), TEXT, `call to ${name}`) : text("", span);
    const what = context.hold(label, statements);
    const joined = (...parts: (string | Node)[]): Node =>
      parts
        .map((part) => (typeof part === "string" ? text(part, span) : formatPlainly(context, part)))
        .reduce((left, right) => primitive("text.concat", TEXT, span, left, right));
    const isUnlabelled = primitive("text.eq", BOOLEAN, span, what, text("", span));
    const opening = conditional(isUnlabelled, text("", span), joined(what, ": "), TEXT);
    const message = wantsEqual
      ? joined(opening, "got ", got, ", want ", want)
      : joined(opening, "both sides are ", got);
    const isEqual = applyOperator(context, "==", got, want, span);
    return block(span, [...statements, assertion(wantsEqual ? isEqual : not(isEqual), message, span)]);
  });
}

/** The native does not return. The endless loop says so, which lets `exit` stand where a value is needed. */
const checkExit: Check = (context, [code], span) => {
  const body = callPrelude(context, "end_program", span, checkArgument(context, code, INTEGER));
  return { kind: "loop", label: { isLeft: false }, body, step: block(span, []), type: NEVER, span };
};

/** `build` gets the vector, and an expression for the key of each of its elements. */
function byKey(
  usage: string,
  most: number,
  build: (context: Context, vector: Node, keys: Node, span: Span, extra?: PendingArgument) => Node,
): [string, BuiltIn] {
  return builtIn(usage, 2, most, (context, [source, key, extra], span) => {
    const statements: Node[] = [];
    const vector = context.hold(checkArgument(context, source), statements);
    const rest = extra ? [key, extra] : [key];
    if (isSilent(vector.type)) return skipped(context, rest, span);
    if (vector.type.kind !== "vector") {
      skipArguments(context, rest);
      return context.error("type", vector.span, `${usage}: first argument must be a vector`);
    }
    return block(span, statements, build(context, vector, mapped(context, vector, key, span), span, extra));
  });
}

function sortBy(context: Context, vector: Node, keys: Node, span: Span): Node {
  const length = primitive("vector.length", INTEGER, span, vector);
  const order = callPrelude(context, "ascending_positions", span, keys);
  const hasSeveral = primitive("int.lt", BOOLEAN, span, integer(1, span), length);
  return when(hasSeveral, callPrelude(context, "reorder", span, vector, order));
}

function extremeBy(name: string, wantsMost: boolean): [string, BuiltIn] {
  return byKey(`${name}(vector, key)`, 2, (context, vector, keys, span) => {
    const position = callPrelude(context, "extreme_position", span, keys, boolean(wantsMost, span));
    return callPrelude(context, "element_at", span, vector, position);
  });
}

/** A total of narrow integers soon leaves their range, so it is a plain integer. */
const checkSum: Check = (context, args, span) => {
  const values = args.map((each) => checkArgument(context, each));
  const { type } = values[0];
  const isIntegers = type.kind === "vector" && type.element.kind === "integer";
  return callPrelude(context, isIntegers ? "sum_integers" : "sum", span, ...values);
};

const checkReserve: Check = (context, args, span) => {
  const collection = checkArgument(context, args[0]);
  const count = coerce(context, checkArgument(context, args[1], INTEGER), INTEGER, "call to reserve");
  const { type } = collection;
  // Only capacity is at stake, and V8 sizes a hash's table itself.
  if (type.kind === "hash" || isSilent(type)) return block(span, [collection, count]);
  if (type.kind === "vector") return callPrelude(context, "reserve_elements", span, collection, count);
  return context.error("type", collection.span, `reserve takes a vector or a hash, not ${typeName(type)}`);
};

/** Key order is one of the repeatable orders. */
const checkUnordered: Check = (context, [operand]) => {
  const collection = checkArgument(context, operand);
  const { type } = collection;
  if (type.kind === "vector" || isKeyed(type) || isSilent(type)) return collection;
  return context.error("type", collection.span, `unordered takes a collection, not ${typeName(type)}`);
};

function asJson(name: string, isPretty: boolean): [string, BuiltIn] {
  return builtIn(`${name}(value)`, 1, 1, (context, [operand], span) => {
    const value = checkArgument(context, operand);
    if (isSilent(value.type)) return invalid(span, TEXT);
    if (!isShared(value.type))
      return context.error("type", value.span, `${name} takes a record or a collection, not ${typeName(value.type)}`);
    const compact = formatAsJson(context, value, false);
    return isPretty ? callPrelude(context, "indented_json", span, compact) : compact;
  });
}

function operatorMethod(name: string, operator: string): [string, BuiltIn] {
  return builtIn(`${name}(value, other)`, 2, 2, (context, [left, right], span) =>
    applyOperator(context, operator, checkArgument(context, left), checkArgument(context, right), span),
  );
}

/** A bound promises an operator, and with it the method of that operator. */
export const METHODS_OF_BOUNDS: ReadonlyMap<string, BuiltIn> = new Map([
  builtIn("compare(value, other)", 2, 2, (context, args, span) =>
    callPrelude(context, "ordering", span, ...args.map((each) => checkArgument(context, each))),
  ),
  operatorMethod("plus", "+"),
  operatorMethod("minus", "-"),
  operatorMethod("times", "*"),
  builtIn("negate(value)", 1, 1, (context, [operand], span) => {
    const value = checkArgument(context, operand);
    const negated = userOperator(context, "-", [value], span);
    return negated ?? context.error("type", span, `No matching operator - on ${typeName(value.type)}`);
  }),
]);

function unsupported(subject: string, names: string, hint?: string): [string, BuiltIn][] {
  return names.split(" ").map((name) => {
    const check = (context: Context, args: Arguments, span: Span): Node => {
      context.attempt.diagnostics.unsupported(span, `\`${name}\` (${subject})`, hint);
      return skipped(context, args, span);
    };
    return [name, { check }];
  });
}

/** Those that can also be called as methods of their first argument. */
export const LATER_METHODS: ReadonlyMap<string, BuiltIn> = new Map([
  byKey("sort_by(vector, key)", 2, sortBy),
  extremeBy("min_by", false),
  extremeBy("max_by", true),
  byKey("sum_by(vector, key, init)", 3, (context, _, keys, span, init) =>
    checkSum(context, init ? [keys, init] : [keys], span),
  ),
  builtIn("reserve(collection, count)", 2, 2, checkReserve),
  builtIn("size(value)", 1, 1, (context, [operand], span) => checkSize(context, checkArgument(context, operand), span)),
  asJson("to_json", false),
  asJson("to_json_pretty", true),
]);

export const LATER_BUILT_INS: ReadonlyMap<string, BuiltIn> = new Map([
  ...LATER_METHODS,
  comparingAssertion("assert_eq", true),
  comparingAssertion("assert_ne", false),
  builtIn("sum(vector, init)", 1, 2, checkSum),
  builtIn("exit(code)", 1, 1, checkExit),
  builtIn("unordered(collection)", 1, 1, checkUnordered),
  ...unsupported("reflection", "type_of type_named field_value", "`type_name(x)` and `record#fields` do work."),
  ...unsupported("a WebAssembly hook", "deliver expose release"),
  ...unsupported("a report on upstream's heap", "store_memory"),
  ...unsupported(
    "store images",
    "store_persist_copy store_persist_bind store_release store_durable_check store_durable_seal store_load " +
      "store_load_untrusted store_load_url store_load_url_trusted store_load_key store_load_key_text store_load_keys " +
      "store_load_keys_text store_load_range store_load_prefix store_load_box store_bind_lazy store_lazy_query " +
      "store_lazy_range store_lazy_error store_lazy_faults store_lazy_clear store_lazy_fail",
    "Save the data with `to_json`, and read it with `T.parse`.",
  ),
]);
