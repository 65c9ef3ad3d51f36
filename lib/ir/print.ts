import { isElementAccess } from "./immediates.js";
import type { Block, Edge, Func, Value } from "./ir.js";

export function nameOf(value: Value): string {
  if (value.op !== "const") return value.name ? `${value.name}.${value.id}` : `v${value.id}`;
  if (value.data === undefined) return "unused";
  return typeof value.data === "string" ? JSON.stringify(value.data) : String(value.data);
}

function declared(value: Value): string {
  return `${nameOf(value)}: ${value.type.name}`;
}

/** What stands in brackets after the op. */
function detailOf(value: Value): string | undefined {
  if (value.callee) return value.callee.name;
  if (isElementAccess(value) && value.data) return `+${value.data.number}/${value.data.ref}`;
  return value.slot?.property ?? (typeof value.data === "string" ? value.data : undefined);
}

function printValue(value: Value): string {
  const detail = detailOf(value);
  const text = `${value.op}${detail ? `[${detail}]` : ""} ${value.args.map(nameOf).join(", ")}`.trimEnd();
  const range = value.facts?.range;
  const comment = range ? `  ; ${range.min}..${range.max}` : "";
  return value.type.kind === "void" ? text : `${declared(value)} = ${text}${comment}`;
}

function printEdge({ target, args }: Edge): string {
  return `b${target.id}${args.length > 0 ? `(${args.map(nameOf).join(", ")})` : ""}`;
}

function printBlock({ id, params, values, end }: Block): string[] {
  const operands = [...end.values.map(nameOf), ...end.edges.map(printEdge)].join(", ");
  const header = `b${id}${params.length > 0 ? `(${params.map(declared).join(", ")})` : ""}:`;
  return [header, ...[...values.map(printValue), `${end.kind} ${operands}`.trimEnd()].map((line) => `  ${line}`)];
}

export function printFunction(func: Func): string {
  return `fn ${func.name} -> ${func.result.name}\n${func.blocks.flatMap(printBlock).join("\n")}\n`;
}
