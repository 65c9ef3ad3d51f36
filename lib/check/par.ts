/** `par` and `parallel`: the work becomes a function over a stretch of elements, which any thread can run. */
import type * as ast from "../syntax/ast.js";
import type { Span } from "../syntax/source.js";
import { mentions } from "../syntax/walk.js";
import { checkInteger } from "./access.js";
import { checkArgument, type PendingArgument } from "./arguments.js";
import { callFunction, checkCall } from "./call.js";
import { coerce } from "./coerce.js";
import type { Context } from "./context.js";
import { newStruct } from "./declare.js";
import { type FunctionDef, storedFields } from "./definitions.js";
import { checkExpression, checkValue } from "./expression.js";
import { checkIteration, countingIteration, type Iteration, iterateValue } from "./iteration.js";
import { synthesize } from "./lambda.js";
import { buildLoop, declareLoopVariable, filterOf } from "./loops.js";
import { noteWorker } from "./par-writes.js";
import * as tree from "./tree.js";
import { bind, block, integer, invalid, local, type Node, primitive } from "./tree.js";
import {
  BOOLEAN,
  INTEGER,
  isShared,
  isSilent,
  type Type,
  typeName,
  type VectorType,
  VOID,
  vectorOf,
  widened,
} from "./types.js";
import { push } from "./vectors.js";

interface Work {
  readonly input: Node;
  readonly threads: Node;
  /** Takes an element, then the values that it captured. */
  readonly worker: FunctionDef;
  readonly extras: readonly Node[];
  readonly mayWrite: boolean;
}

/** Turns a function that captured outer variables into one that takes them after its own parameters. */
function liftCaptures(context: Context, def: FunctionDef): Node[] {
  const { parameters, captures, variables, node } = def.body as NonNullable<FunctionDef["body"]>;
  for (const { inner } of captures) {
    if (!inner.isReassigned) continue;
    context.error("mutability", def.span, `Parallel code cannot assign to '${inner.name}'`, {
      related: [{ span: inner.span, text: "it belongs to the enclosing function" }],
      hint: "Give the value back as the result of a `par` worker instead.",
    });
  }
  def.body = { parameters: [...parameters, ...captures.map(({ inner }) => inner)], variables, captures: [], node };
  def.parameters = def.body.parameters.map(({ name, span, type }) => ({
    name,
    span,
    type,
    byReference: false,
    isConst: false,
  }));
  return captures.map(({ outer }) => context.read(outer, def.span));
}

/** Runs the work. Returns the vector of results, and how to read a result out of one of its elements. */
function run(
  context: Context,
  { input, threads, worker, extras, mayWrite }: Work,
  span: Span,
): [Node, (element: Node) => Node] {
  const [slot, wrap, unwrap] = resultSlot(context, worker.result, span);
  const results = vectorOf(slot);
  const types = [input.type, results, INTEGER, INTEGER, ...extras.map(({ type }) => type)];
  const chunk = synthesize(context, "<par>", types, span, (inner, [elements, out, from, to, ...rest]) => {
    const position = inner.hidden("position", INTEGER, span);
    const index = local(position, span);
    const element: Node = { kind: "element", target: elements, index, type: (input.type as VectorType).element, span };
    const call: Node = { kind: "call", callee: worker, args: [element, ...rest], type: worker.result, span };
    const body = (): Node => ({
      kind: "setElement",
      target: out,
      index,
      value: wrap(inner, call),
      isFirst: true,
      type: VOID,
      span,
    });
    return buildLoop(inner, countingIteration(inner, from, to, false, false), { variable: position, span, body });
  });
  return [{ kind: "par", chunk, input, threads, extras, mayWrite, type: results, span }, unwrap];
}

/** An element cannot be a null struct, so such a result travels with a flag beside it. */
function resultSlot(
  context: Context,
  type: Type,
  span: Span,
): [Type, (inner: Context, result: Node) => Node, (element: Node) => Node] {
  if (type.kind === "void")
    return [BOOLEAN, (_, call) => block(span, [call], tree.boolean(true, span)), (element) => element];
  if (type.kind !== "struct")
    return [
      widened(type),
      (_, result) => (isShared(type) || type.kind === "tuple" ? tree.copy(result, false) : result),
      (element) => element,
    ];
  const identity = { name: `<${type.def.name} or null>`, span, module: context.module, isPublic: false };
  const def = newStruct(
    context.world,
    identity,
    ["present", "value"].map((text) => ({ name: { text, span } })),
  );
  const [present, value] = storedFields(def);
  [present.type, value.type] = [BOOLEAN, type];
  const wrap = (inner: Context, result: Node): Node => {
    const statements: Node[] = [];
    const held = inner.hold(tree.copy(result, true), statements);
    const full: Node = {
      kind: "record",
      def,
      values: [
        [present, tree.boolean(true, span)],
        [value, tree.fresh(held)],
      ],
      type: def.type,
      span,
    };
    return block(span, statements, tree.conditional(tree.isNull(held), { ...full, values: [] }, full, def.type));
  };
  const unwrap = (element: Node): Node =>
    tree.conditional(
      tree.field(element, present, span),
      tree.field(element, value, span),
      tree.constant(null, type, span),
      type,
    );
  return [def.type, wrap, unwrap];
}

/** A vector is used as it is; any other source is first listed, records by reference. */
function gather(context: Context, iteration: Iteration, span: Span): Node {
  const { type } = iteration.element;
  const statements: Node[] = [];
  const listType: Type = isShared(type) ? { kind: "vector", element: type, borrows: true } : vectorOf(type);
  const list = context.hold(primitive("vector.new", listType, span, integer(0, span)), statements);
  const variable = context.hidden("item", type, span);
  statements.push(
    buildLoop(context, iteration, { variable, span, body: () => push(list, local(variable, span), span) }),
  );
  return block(span, statements, list);
}

function checkInput(context: Context, { source }: ast.ExprOf<"for">): Node {
  const isValue =
    source.kind !== "range" &&
    source.kind !== "index" &&
    !(source.kind === "call" && source.callee.kind === "name" && source.callee.path.text === "rev");
  const value = isValue ? checkValue(context, source) : undefined;
  if (value?.type.kind === "vector") return value;
  return gather(context, value ? iterateValue(context, value, false) : checkIteration(context, source), source.span);
}

/** Arguments that do not depend on the element are evaluated once, before any worker runs. */
function hoistArguments(context: Context, call: ast.Expr, element: string, statements: Node[]): ast.Expr {
  if (call.kind !== "call") return call;
  const args = call.args.map((argument, index): ast.Argument => {
    const { value } = argument;
    if (!["call", "field", "index", "binary", "cast"].includes(value.kind) || mentions(value, element)) return argument;
    const checked = checkValue(context, value);
    const variable = context.declare(`#${index}`, checked.type, value.span, "binding");
    statements.push(bind(variable, checked));
    return {
      name: argument.name,
      value: { kind: "name", path: { text: variable.name, span: value.span }, span: value.span },
    };
  });
  return { ...call, args };
}

export function checkParLoop(
  context: Context,
  syntax: ast.ExprOf<"for">,
  clause: ast.ParClause,
  body: () => Node,
): Node {
  const { span } = clause.call;
  const statements: Node[] = [];
  const source = checkInput(context, syntax);
  const input = context.hold(source, statements);
  const { element } = input.type as VectorType;
  const [worker, extras] = context.withBindings(() => {
    const call = hoistArguments(context, clause.call, syntax.variable.text, statements);
    const def = synthesize(
      context,
      "<par worker>",
      [element],
      span,
      (inner, [item]) => {
        const variable = inner.declare(syntax.variable.text, element, syntax.variable.span, "binding");
        const work = call.kind === "call" ? checkCall(inner, call) : checkValue(inner, call);
        noteWorker(context, work, variable);
        return block(span, [bind(variable, item)], work);
      },
      true,
    );
    return [def, liftCaptures(context, def)] as const;
  });
  if (worker.result.kind === "void" || worker.result.kind === "iterator") {
    context.error("type", span, `Parallel worker return type '${typeName(worker.result)}' is not supported`, {
      hint: "A worker must return a value.",
    });
  }
  const threads = checkInteger(context, clause.threads, "Invalid thread count");
  const [running, unwrap] = run(context, { input, threads, worker, extras, mayWrite: false }, span);
  const results = context.hold(running, statements);

  const positions = countingIteration(
    context,
    integer(0, span),
    primitive("vector.length", INTEGER, span, results),
    false,
    false,
  );
  const at = (target: Node): Node => ({
    kind: "element",
    target,
    index: positions.element,
    type: (target.type as VectorType).element,
    span,
  });
  const variable = declareLoopVariable(context, syntax.variable, element, source);
  variable.isRead = true;
  const companion = {
    variable: declareLoopVariable(context, clause.result, worker.result),
    value: unwrap(at(results)),
  };
  const iteration: Iteration = {
    ...positions,
    element: at(input),
    remove: { refused: "#remove is not supported in a par loop" },
  };
  return block(syntax.span, [
    ...statements,
    buildLoop(context, iteration, { variable, companion, span: syntax.span, filter: filterOf(context, syntax), body }),
  ]);
}

export function checkParallelBlock(context: Context, { body, span }: ast.ExprOf<"parallel">): Node {
  const arms = body.statements;
  if (arms.length === 0) context.warn("needless", span, "Empty parallel block");
  const worker = synthesize(
    context,
    "<parallel>",
    [INTEGER],
    span,
    (inner, [arm]) => {
      const isArm = (index: number): Node => primitive("int.eq", BOOLEAN, span, arm, integer(index, span));
      return block(
        span,
        arms.map((syntax, index) => tree.when(isArm(index), checkExpression(inner, syntax, VOID))),
      );
    },
    true,
  );
  for (const { inner, outer } of worker.body?.captures ?? [])
    if (inner.isModified) context.markModified(local(outer, span));
  const extras = liftCaptures(context, worker);
  const count = integer(arms.length, span);
  const input = gather(context, countingIteration(context, integer(0, span), count, false, false), span);
  return block(span, [run(context, { input, threads: count, worker, extras, mayWrite: true }, span)[0]]);
}

/** The older spelling: `parallel_for(worker, vector, threads, extra...)` gives the vector of results. */
export function checkParallelFor(context: Context, [name, ...rest]: readonly PendingArgument[], span: Span): Node {
  const syntax = !("kind" in name) && "value" in name ? name.value : undefined;
  const callee = syntax?.kind === "name" ? context.world.findFunction(context.module, syntax.path) : undefined;
  const [input, count, ...extras] = rest.map((argument) => checkArgument(context, argument));
  if (!callee) return context.error("type", span, "parallel_for: first argument must be a function reference");
  if (input.type.kind !== "vector")
    return isSilent(input.type)
      ? invalid(span)
      : context.error("type", input.span, "parallel_for: second argument must be a vector");
  if (extras.length !== callee.parameters.length - 1) {
    return context.error(
      "type",
      span,
      `parallel_for: wrong number of extra arguments: worker expects ${callee.parameters.length - 1}, got ${extras.length}`,
    );
  }
  if (callee.result.kind === "struct" || callee.result.kind === "void") {
    return context.error(
      "type",
      span,
      `parallel_for: worker return type '${typeName(callee.result)}' is not supported`,
      { hint: "Use a `for ... par(...)` loop." },
    );
  }
  const types = [input.type.element, ...extras.map(({ type }) => type)];
  const worker = synthesize(context, "<par worker>", types, span, (inner, args) =>
    callFunction(inner, callee, args, span),
  );
  return run(
    context,
    { input, threads: coerce(context, count, INTEGER, "the thread count"), worker, extras, mayWrite: false },
    span,
  )[0];
}
