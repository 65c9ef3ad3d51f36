/** The functions that cannot be written in Loft, because they take types, a second type variable or a lazy argument. */
import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { checkArgument, type PendingArgument } from "../calls/arguments.js";
import { callPrelude, invoke, skipArguments } from "../calls/call.js";
import { coerce, stored, truthy } from "../conversions/coerce.js";
import { holdsNull } from "../conversions/filling.js";
import { isJsonValue, parseAs } from "../expressions/cast.js";
import { iterateValue } from "../expressions/iteration.js";
import { collect } from "../literals/vectors.js";
import { buildLoop } from "../loops/build.js";
import { checkParallelFor } from "../parallel/par.js";
import type { Context } from "../scope/context.js";
import * as tree from "../types/tree.js";
import { assertion, bind, block, invalid, local, type Node, primitive, when } from "../types/tree.js";
import {
  BOOLEAN,
  INTEGER,
  isSilent,
  TEXT,
  type Type,
  typeName,
  UNKNOWN,
  type VectorType,
  VOID,
  widened,
} from "../types/types.js";
import { type Arguments, type BuiltIn, withArity } from "./builtin-kinds.js";
import { LATER_BUILT_INS, LATER_METHODS, METHODS_OF_BOUNDS } from "./later-builtins.js";
import { checkSizeof, typeOfOperand } from "./sizeof.js";

const checkAssert = withArity("assert(test, message)", 1, 2, (context, [test, message], span) => {
  const condition = truthy(context, checkArgument(context, test));
  const text = message
    ? coerce(context, checkArgument(context, message), TEXT, "call to assert")
    : tree.text("assertion failed", span);
  return assertion(condition, text, span);
});

/** A suppressed message is never evaluated. */
function logAt(name: string, level: number): [string, BuiltIn] {
  const check = withArity(`${name}(message)`, 1, 1, (context, [message], span) => {
    const text = coerce(context, checkArgument(context, message), TEXT, `call to ${name}`);
    return when(
      primitive("log.enabled", BOOLEAN, span, tree.integer(level, span)),
      primitive("log.write", VOID, span, tree.integer(level, span), text),
    );
  });
  return [name, { check, takesSyntax: true }];
}

interface Traversal {
  readonly element: Type;
  readonly statements: Node[];
  readonly holdsNull: boolean;
  /** Evaluates the function argument once; the result applies it. */
  callback(argument: PendingArgument, parameters: Type[], result: Type): (...args: Node[]) => Node;
  each(body: (item: Node, stop: Node) => Node): Node;
}

function overVector(
  usage: string,
  arity: number,
  build: (context: Context, over: Traversal, args: Arguments, span: Span, expected?: Type) => Node,
): [string, BuiltIn] {
  const name = usage.slice(0, usage.indexOf("("));
  const check = withArity(usage, arity, arity, (context, args, span, expected) => {
    const source = checkArgument(context, args[0]);
    if (source.type.kind !== "vector") {
      skipArguments(context, args.slice(1));
      return isSilent(source.type)
        ? invalid(span)
        : context.error("type", source.span, `${name}: first argument must be a vector`);
    }
    const statements: Node[] = [];
    const vector = context.hold(source, statements);
    const { element } = source.type as VectorType;
    const over: Traversal = {
      holdsNull: holdsNull(source.type),
      element,
      statements,
      callback(argument, parameters, result) {
        const callee = context.hold(
          checkArgument(context, argument, { kind: "function", parameters, result }),
          statements,
        );
        return (...values) => invoke(context, callee, values, callee.span);
      },
      each(body) {
        const variable = context.hidden("item", element, span);
        const iteration = iterateValue(context, vector, false);
        return buildLoop(context, iteration, {
          variable,
          span,
          body: (label) => body(local(variable, span), tree.jump(label, false, span)),
        });
      },
    };
    const result = build(context, over, args, span, expected);
    return block(span, statements, result);
  });
  return [name, { check }];
}

function predicate(context: Context, over: Traversal, argument: PendingArgument): (item: Node) => Node {
  const apply = over.callback(argument, [over.element], BOOLEAN);
  return (item) => {
    const test = apply(item);
    return test.type.kind === "boolean" || isSilent(test.type)
      ? test
      : context.error("type", test.span, "predicate must return boolean");
  };
}

/** Runs `update` on an accumulator for each element, and gives its last value. */
function fold(
  context: Context,
  over: Traversal,
  start: Node,
  update: (total: Node, item: Node, set: (value: Node) => Node, stop: Node) => Node,
): Node {
  const total = context.hidden("total", start.type, start.span);
  over.statements.push(bind(total, start));
  over.statements.push(
    over.each((item, stop) => update(local(total, start.span), item, (value) => bind(total, value), stop)),
  );
  return local(total, start.span);
}

function search(name: string, stopsAt: boolean): [string, BuiltIn] {
  return overVector(`${name}(vector, predicate)`, 2, (context, over, args, span) => {
    const test = predicate(context, over, args[1]);
    const decides = (item: Node): Node => (stopsAt ? test(item) : tree.not(test(item)));
    return fold(context, over, tree.boolean(!stopsAt, span), (_, item, set, stop) =>
      when(decides(item), set(tree.boolean(stopsAt, span)), stop),
    );
  });
}

const VECTOR_FUNCTIONS: ReadonlyMap<string, BuiltIn> = new Map([
  overVector("map(vector, function)", 2, (context, over, args, span, expected) => {
    const apply = over.callback(args[1], [over.element], UNKNOWN);
    return collect(context, expected, span, (add) => over.each((item) => add(apply(item))));
  }),
  overVector("filter(vector, predicate)", 2, (context, over, args, span) => {
    const test = predicate(context, over, args[1]);
    return collect(context, { kind: "vector", element: over.element, holdsNull: over.holdsNull }, span, (add) =>
      over.each((item) => when(test(item), add(item))),
    );
  }),
  overVector("reduce(vector, start, function)", 3, (context, over, args) => {
    const first = checkArgument(context, args[1]);
    const start = context.hold(tree.retyped(first, widened(first.type)), over.statements);
    const apply = over.callback(args[2], [start.type, over.element], start.type);
    const own = tree.retyped(start.type.kind === "integer" ? start : stored(start, start.type), start.type);
    return fold(context, over, own, (total, item, set) =>
      set(coerce(context, apply(total, item), start.type, "the result of reduce's function")),
    );
  }),
  overVector("count_if(vector, predicate)", 2, (context, over, args, span) => {
    const test = predicate(context, over, args[1]);
    const one = tree.integer(1, span);
    return fold(context, over, tree.integer(0, span), (total, item, set) =>
      when(test(item), set(primitive("int.add", INTEGER, span, total, one))),
    );
  }),
  search("any", true),
  search("all", false),
]);

/** `map(vector, apply)`. */
export function mapped(context: Context, vector: Node, apply: PendingArgument, span: Span): Node {
  return (VECTOR_FUNCTIONS.get("map") as BuiltIn).check(context, [vector, apply], span);
}

const checkTypeName = withArity("type_name(value)", 1, 1, (context, [operand], span) =>
  tree.text(typeName(typeOfOperand(context, operand).type), span),
);

const SORTABLE: ReadonlySet<string> = new Set([
  "integer",
  "float",
  "single",
  "text",
  "character",
  "enum",
  "boolean",
  "optionalBoolean",
]);

const checkSort = withArity("sort(vector)", 1, 1, (context, [operand], span) => {
  const vector = checkArgument(context, operand);
  const { type } = vector;
  if (isSilent(type) || (type.kind === "vector" && isSilent(type.element))) return invalid(span, VOID);
  if (type.kind === "vector" && SORTABLE.has(type.element.kind))
    return callPrelude(context, "sort_values", span, vector);
  if (type.kind === "vector" && context.rules.builtInsTakeAnyType)
    return callPrelude(context, "sort_ordered", span, vector);
  return context.error("type", vector.span, `sort is not supported for ${typeName(type)}`, {
    hint: "It takes a vector of numbers, text, characters or plain enums.",
  });
});

export const BUILT_INS: ReadonlyMap<string, BuiltIn> = new Map([
  ...VECTOR_FUNCTIONS,
  ["assert", { check: checkAssert, takesSyntax: true }],
  ["debug_assert", { check: checkAssert, takesSyntax: true }],
  [
    "sizeof",
    {
      check: withArity("sizeof(type)", 1, 1, (context, [operand], span) => checkSizeof(context, operand, span)),
      takesSyntax: true,
    },
  ],
  ["sort", { check: checkSort }],
  ["type_name", { check: checkTypeName, takesSyntax: true }],
  [
    "parallel_for",
    {
      check: withArity("parallel_for(worker, vector, threads)", 3, 64, (...all) =>
        checkParallelFor(all[0], all[1], all[2]),
      ),
      takesSyntax: true,
    },
  ],
  logAt("log_info", 2),
  logAt("log_warn", 3),
  logAt("log_error", 4),
  logAt("log_fatal", 5),
]);

/** The built-in function of that name, as the code at hand sees them. */
export function findBuiltIn(context: Context, name: string): BuiltIn | undefined {
  return BUILT_INS.get(name) ?? (context.rules.builtInsTakeAnyType ? LATER_BUILT_INS.get(name) : undefined);
}

/** `v.map(f)` and its kin. Undefined when no built-in function is a method of that name for `receiver`. */
export function checkVectorMethod(
  context: Context,
  name: string,
  receiver: Node,
  rest: Arguments,
  span: Span,
): Node | undefined {
  const { type } = receiver;
  const ofVectors = name === "sort" ? checkSort : VECTOR_FUNCTIONS.get(name)?.check;
  const isField = type.kind === "struct" && type.def.fields.has(name);
  const table = type.kind === "variable" ? METHODS_OF_BOUNDS : LATER_METHODS;
  const later = context.rules.builtInsTakeAnyType && !isField ? table.get(name)?.check : undefined;
  return (type.kind === "vector" ? (ofVectors ?? later) : later)?.(context, [receiver, ...rest], span);
}

export function checkParse(context: Context, type: Type, args: readonly ast.Argument[], span: Span): Node {
  const check = withArity("parse(text)", 1, 1, () => {
    const source = checkArgument(context, args[0]);
    const isJson = isJsonValue(context, source.type);
    return parseAs(context, isJson ? source : coerce(context, source, TEXT, "call to parse"), type, span);
  });
  return check(context, args, span);
}
