/** A `par` worker may only read its element. A write that is sure to happen is refused here, any other when it runs. */
import type { Context } from "../scope/context.js";
import type { Variable } from "../types/definitions.js";
import { type Node, rootsOf } from "../types/tree.js";
import { isShared } from "../types/types.js";

/** Called for each store into a field, element or collection. */
export function noteWrite(context: Context, container: Node): void {
  const [root, ...others] = rootsOf(container);
  const isCertain =
    context.currentBlock === context.def.syntax?.body && !context.mayHaveReturned && others.length === 0;
  if (isCertain && root?.role === "parameter" && isShared(root.type) && !root.isReassigned)
    root.certainWrite ??= container.span;
}

/** The worker's body may not have been checked yet, so the verdict waits until every body has. */
export function noteWorker({ world }: Context, work: Node, element: Variable): void {
  if (work.kind !== "call") return;
  const position = work.args.findIndex((argument) => argument.kind === "local" && argument.variable === element);
  world.afterBodies.push(() => {
    const { name, body } = work.callee;
    const write = body?.parameters[position]?.certainWrite;
    if (!write) return;
    world.diagnostics.error("mutability", write, `A par worker cannot write to its input: '${name}' changes it`, {
      related: [{ span: work.span, text: "it runs as a worker here" }],
      hint: "Return the new value, and store it in the body of the loop.",
    });
  });
}
