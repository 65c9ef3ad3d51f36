/** Arguments through which a call can change what its caller has. */
import type { BoundCall } from "./arguments.js";
import { assignTo } from "./assign.js";
import type { Context } from "./context.js";
import type { FunctionDef, ParameterDef } from "./definitions.js";
import { bind, block, local, type Node } from "./tree.js";
import { fits, isShared, isSilent, typeName } from "./types.js";

/** The callee gets a converted copy of `value`, which is fine only if it never writes to it. */
export function refuseIfChanged(context: Context, callee: FunctionDef, position: number, value: Node): void {
  const { world } = context;
  const { type, byReference, span } = callee.parameters[position];
  world.afterBodies.push(() => {
    if (!byReference && !callee.body?.parameters[position].isModified) return;
    world.diagnostics.error(
      "type",
      value.span,
      `${typeName(value.type)} should be ${typeName(type)} on call to ${callee.name}`,
      {
        related: [{ span, text: "it may be changed here, so a converted copy will not do" }],
        hint: "Give both the same type, or make the parameter `const`.",
      },
    );
  });
}

/** What comes back through `&` must fit the variable: a local that holds one variant widens to its enum. */
export function exactlyTyped(context: Context, callee: FunctionDef, { type }: ParameterDef, value: Node): Node {
  if (value.kind !== "local" || isSilent(value.type) || isSilent(type)) return value;
  const { variable, span } = value;
  const isNarrower = value.type.kind === "struct" && type.kind === "union" && fits(value.type, type);
  if (isNarrower && variable.role === "local") context.learn(variable, type);
  else if (isNarrower || (value.type.kind !== "null" && !isShared(type) && !fits(value.type, type)))
    return context.error(
      "type",
      span,
      `${typeName(value.type)} should be &${typeName(type)} on call to ${callee.name}`,
    );
  return value;
}

/** The same field or element, with the way to it evaluated once. */
function pinned(context: Context, place: Node, statements: Node[]): Node {
  if (place.kind !== "field" && place.kind !== "element") return place;
  const target = context.hold(place.target, statements);
  return place.kind === "field"
    ? { ...place, target }
    : { ...place, target, index: context.hold(place.index, statements) };
}

export function passByReference(
  context: Context,
  call: BoundCall,
  parameter: ParameterDef,
  value: Node,
  needsPlace: boolean,
): Node {
  const { span } = value;
  if (isSilent(value.type) || value.kind === "invalid") return value;
  const isPart = value.kind === "field" || value.kind === "element";
  const isLiteralValue =
    value.kind === "fresh" ||
    value.kind === "record" ||
    value.kind === "constant" ||
    (value.kind === "primitive" && value.op === "vector.new");
  const isRefused = isShared(parameter.type)
    ? isLiteralValue
    : value.kind !== "local" && !(isPart && value.type.kind === "text");
  if (needsPlace && isRefused && !call.callee.module.isBuiltIn) {
    return context.error("mutability", span, "Cannot pass a literal or expression to a '&' parameter", {
      related: [{ span: parameter.span, text: "it may be changed here" }],
      hint: "Assign it to a variable first, and pass that.",
    });
  }
  if (value.kind === "local" && value.variable.isConst && !parameter.isConst && !isShared(value.type)) {
    return context.error(
      "mutability",
      span,
      `Cannot modify const variable '${value.variable.name}' through a '&' parameter`,
    );
  }
  if (isShared(parameter.type)) return value;
  const variable = value.kind === "local" ? value.variable : context.hidden(parameter.name, parameter.type, span);
  variable.inCell = true;
  variable.isReassigned = true;
  const cell: Node = { kind: "cell", variable, type: variable.type, span };
  if (value.kind === "local") return cell;
  const statements: Node[] = [];
  const place = pinned(context, value, statements);
  if (isPart) call.after.push(assignTo(context, place, local(variable, span)));
  return block(span, [...statements, bind(variable, place)], cell);
}
