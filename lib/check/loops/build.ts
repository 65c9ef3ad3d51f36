/** Turns an iteration and a body into a loop, with its variable and its `#` attributes. */
import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { namedPart } from "../places/binding.js";
import { guardContent, isReadOnly } from "../places/mutability.js";
import type { Context, LoopScope } from "../scope/context.js";
import { addSources, type Variable } from "../types/definitions.js";
import * as tree from "../types/tree.js";
import {
  bind,
  block,
  integer,
  jump,
  type LoopLabel,
  local,
  type Node,
  not,
  primitive,
  rootsOf,
  when,
} from "../types/tree.js";
import { BOOLEAN, fits, INTEGER, isShared, isSilent, type Type, typeName, VOID } from "../types/types.js";
import type { Iteration } from "./iteration.js";

const HAS_NULL_ELEMENTS: ReadonlySet<Type["kind"]> = new Set([
  "integer",
  "float",
  "single",
  "character",
  "text",
  "enum",
]);

export interface LoopParts {
  readonly variable: Variable;
  readonly span: Span;
  /** For `par`: the result variable and its value in this pass. */
  readonly companion?: { readonly variable: Variable; readonly value: Node };
  readonly filter?: () => Node;
  readonly body: (label: LoopLabel) => Node;
}

export function inLoop<T>(context: Context, scope: LoopScope, check: () => T): T {
  context.loops.push(scope);
  const result = check();
  context.loops.pop();
  return result;
}

export function declareLoopVariable(context: Context, { text, span }: ast.Name, type: Type, source?: Node): Variable {
  const earlier = text === "_" ? undefined : context.lookupOwn(text);
  if (earlier && earlier.role !== "captured" && !earlier.hasEnded && !earlier.outlivesBlock && !isSilent(type)) {
    const related = [{ span: earlier.span, text: "introduced here" }];
    const details = { related, hint: "Rename the loop variable." };
    if (context.loops.some((loop) => loop.variables.includes(earlier))) {
      context.error("name", span, `loop variable '${text}' shadows the enclosing loop's '${text}'`, details);
    } else if (earlier.role === "local" && !fits(type, earlier.type)) {
      context.error(
        "name",
        span,
        `loop variable '${text}' has type ${typeName(type)} but was previously used as ${typeName(earlier.type)}`,
        details,
      );
    } else if (earlier.role === "local" || earlier.role === "parameter")
      context.error("name", span, `loop variable '${text}' shadows a local named '${text}'`, details);
  }
  const variable = context.declare(text, type, span, earlier?.role === "binding" ? "binding" : "loop");
  addSources(variable, source ? rootsOf(source) : []);
  variable.isReadOnly = source !== undefined && isShared(type) && isReadOnly(source);
  return variable;
}

export function buildLoop(context: Context, iteration: Iteration, parts: LoopParts): Node {
  const { variable, companion, span } = parts;
  const label: LoopLabel = { isLeft: true };
  const setup = [...iteration.setup];
  const counter = (name: string, start: number, into: Node[]): (() => Node) => {
    let count: Variable | undefined;
    return () => {
      if (!count) {
        count = context.hidden(name, INTEGER, span);
        setup.push(bind(count, integer(start, span)));
        into.push(bind(count, primitive("int.add", INTEGER, span, local(count, span), integer(1, span))));
      }
      return local(count, span);
    };
  };
  const onVisit: Node[] = [];
  const afterBody: Node[] = [];
  const visited = counter("position", -1, onVisit);
  // Only a pass that reaches the end of the body counts, so `continue` acts like the filter.
  const count = counter("count", 0, afterBody);
  const attribute = ({ text, span: at }: ast.Name): Node | undefined => {
    if (text === "count") return count();
    if (text === "first") return primitive("int.eq", BOOLEAN, at, count(), integer(0, at));
    const offered = text === "index" || text === "next" || text === "remove" ? iteration[text] : undefined;
    if (offered === "count") return visited();
    if (offered && "refused" in offered) return context.error("control", at, offered.refused);
    if (offered && text === "remove" && iteration.source) {
      context.markModified(iteration.source);
      guardContent(context, iteration.source, at);
    }
    return offered && { ...offered, span: at };
  };
  const variables = companion ? [variable, companion.variable] : [variable];
  const scope: LoopScope = {
    label,
    variables,
    source: iteration.source,
    isParallel: companion !== undefined,
    bounds: iteration.bounds,
    attribute,
  };
  const [filter, body] = inLoop(context, scope, () =>
    context.withBindings(() => [parts.filter?.(), parts.body(label)] as const),
  );

  if (typeof iteration.index === "object" && "kind" in iteration.index) variable.position = iteration.index;
  const leave = tree.jump(label, false, span);
  const endsAtNull =
    iteration.endsAtNull && !context.rules.loopsPassNullElements && HAS_NULL_ELEMENTS.has(variable.type.kind);
  const pass = [
    when(not(iteration.test), ...(endsAtNull ? [bind(variable, tree.constant(null, variable.type, span))] : []), leave),
    bind(variable, namedPart(context, variable, iteration.element)),
    ...(endsAtNull ? [when(tree.isNull(local(variable, span)), leave)] : []),
    ...(companion ? [bind(companion.variable, companion.value)] : []),
    ...onVisit,
    filter ? when(filter, body, ...afterBody) : block(span, [body, ...afterBody]),
  ];
  return block(span, [
    ...setup,
    {
      kind: "loop",
      label,
      body: block(span, pass),
      step: block(span, iteration.isLast ? [when(iteration.isLast, leave), ...iteration.step] : iteration.step),
      type: VOID,
      span,
    },
  ]);
}

export function jumpOut(context: Context, loop: LoopScope, continues: boolean, span: Span): Node {
  context.unreadWrites.clear();
  return jump(loop.label, continues, span);
}
