/** The function that each thread runs over its part of a `par`, and the way back for its results. */
import type { Span } from "../../syntax/source.js";
import { push } from "../conversions/filling.js";
import { newStruct } from "../declarations/declare.js";
import { buildLoop } from "../loops/build.js";
import { countingIteration } from "../loops/counting.js";
import type { Iteration } from "../loops/iteration.js";
import type { Context } from "../scope/context.js";
import { synthesize } from "../scope/synthesize.js";
import { type FunctionDef, storedFields } from "../types/definitions.js";
import * as tree from "../types/tree.js";
import { block, integer, local, type Node, primitive } from "../types/tree.js";
import { BOOLEAN, INTEGER, isShared, type Type, type VectorType, VOID, vectorOf, widened } from "../types/types.js";

interface Work {
  readonly input: Node;
  readonly threads: Node;
  /** Takes an element, then the values that it captured. */
  readonly worker: FunctionDef;
  readonly extras: readonly Node[];
  readonly mayWrite: boolean;
}

/** Turns a function that captured outer variables into one that takes them after its own parameters. */
export function liftCaptures(context: Context, def: FunctionDef): Node[] {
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
export function run(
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
export function gather(context: Context, iteration: Iteration, span: Span): Node {
  const { type } = iteration.element;
  const statements: Node[] = [];
  const listType: Type = isShared(type) ? { kind: "vector", element: type, borrows: true } : vectorOf(type);
  const list = context.hold(primitive("vector.new", listType, span, integer(0, span)), statements);
  const variable = context.hidden("item", type, span);
  // The null elements of a vector count, however the source is written.
  const whole = iteration.source?.type.kind === "vector" ? { ...iteration, endsAtNull: false } : iteration;
  statements.push(buildLoop(context, whole, { variable, span, body: () => push(list, local(variable, span), span) }));
  return block(span, statements, list);
}
