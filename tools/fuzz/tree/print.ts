/** Writes a program tree as Loft source. */
import { threadStarter } from "../lanes.js";
import type { Expression, ExpressionOf, Func, Program, Statement, Variable } from "./tree.js";
import { type EnumType, type Field, partTypes, type RecordType, type Type } from "./types.js";
import { definitionsFor, isStatement, nodesOf } from "./walk.js";

export const MOST_THREADS = 3;
const STARTING_MILLISECONDS = 400;

const list = (parts: readonly Expression[]): string => parts.map(source).join(", ");

function literalSource({ type, value }: ExpressionOf<"literal">): string {
  if (value === null) return "null";
  if (type.kind === "text") return `"${value}"`;
  const digits = typeof value === "number" ? value.toFixed(2) : `${value}`;
  return digits.startsWith("-") ? `(${digits})` : digits;
}

function callSource({ callee, parts }: ExpressionOf<"call">): string {
  const isMethod = callee.form === "method";
  return isMethod ? `${source(parts[0])}.${callee.name}(${list(parts.slice(1))})` : `${callee.name}(${list(parts)})`;
}

function source(node: Expression): string {
  if (node.kind === "call") return callSource(node);
  const parts = node.parts.map(source);
  const [first, second, third] = parts;
  switch (node.kind) {
    case "literal":
      return literalSource(node);
    case "variable":
      return node.variable.name;
    case "constant":
      return node.constant.name;
    case "field":
      return `${first}.${node.field.name}`;
    case "member":
      return `${first}.${node.position}`;
    case "element":
    case "lookup":
      return `${first}[${parts.slice(1).join(", ")}]`;
    case "record":
      return `${node.variant.name} { ${node.fields.map(({ name }, at) => `${name}: ${parts[at]}`).join(", ")} }`;
    case "list":
      return `[${parts.join(", ")}]`;
    case "tuple":
      return `(${parts.join(", ")})`;
    case "repeat":
      return `[${first}; ${second}]`;
    case "comprehension":
      return `[for ${node.variable.name} in ${first} if (${second}) { ${third} }]`;
    case "filter":
      return `filter(${first}, ${second})`;
    case "range":
      return `0..${first}`;
    case "binary":
      return `(${first} ${node.operator} ${second})`;
    case "fallback":
      return `(${first} ?? ${second})`;
    case "choice":
      return `(if (${first}) { ${second} } else { ${third} })`;
    case "after":
      return `({ _ = ${first}; ${second} })`;
    case "not":
      return `(!${first})`;
    case "length":
      return `len(${first})`;
    case "next":
      return `next(${first})`;
    case "isLocked":
      return `${first}#lock`;
    case "digits":
      return `"{${first}}"`;
    case "byte":
      return `(((${first} ?? 0) & 127) as u8)`;
    case "width":
      return `sizeof(${first})`;
    case "invoke":
      return `${first}(${parts.slice(1).join(", ")})`;
    case "function":
      return node.func.form === "lambda" ? functionSource(node.func) : node.func.name;
  }
}

function blockSource(block: readonly Statement[]): string {
  const lines = block.flatMap((each) => statementSource(each).split("\n"));
  return lines.length === 0 ? "{}" : `{\n${lines.map((line) => `  ${line}\n`).join("")}}`;
}

const names = (variables: Iterable<Variable>): string => [...variables].map(({ name }) => name).join(", ");

function statementSource(node: Statement): string {
  const parts = node.parts.map(source);
  const [first, second] = parts;
  const [body, otherwise] = node.blocks.map(blockSource);
  switch (node.kind) {
    case "introduce":
      return `${node.variable.name}${node.showsType ? `: ${node.variable.type.name}` : ""} = ${first};`;
    case "unpack":
      return `(${names(node.variables)}) = ${first};`;
    case "assign":
      return `${first} = ${second};`;
    case "add":
      return `${first} += ${second};`;
    case "distribute":
      return `(${parts.slice(1).join(", ")}) = ${first};`;
    case "change":
      return `${first}.${node.method}(${parts.slice(1).join(", ")});`;
    case "lock":
      return `${first}#lock = ${node.isOn};`;
    case "show":
      return `println("{${first}}");`;
    case "discard":
      return `_ = ${first};`;
    case "result":
      return first;
    case "return":
      return `return ${first};`;
    case "yield":
      return `yield ${first};`;
    case "yieldFrom":
      return `yield from ${first};`;
    case "perform":
      return `${first};`;
    // The `;` keeps a bracket on the next line from being read as a call.
    case "if":
      return `if (${first}) ${body}${node.blocks[1].length > 0 ? ` else ${otherwise}` : ""};`;
    case "is":
      return `if ${first} is ${node.variant.name} { ${names(node.bindings.values())} } ${body};`;
    case "for":
      return `for ${node.variable.name} in ${first} ${body};`;
    case "par":
      return `for ${node.variable.name} in ${first} par(${node.result.name} = ${second}, ${node.threads}) ${body};`;
    case "break":
    case "continue":
      return `${node.kind};`;
    case "pause":
      return `spin(${node.microseconds});`;
  }
}

function parameterSource({ name, type, mode, fallback }: Variable): string {
  const prefix = mode ? { reference: "&", const: "const " }[mode] : "";
  return `${name}: ${prefix}${type.name}${fallback ? ` = ${source(fallback)}` : ""}`;
}

function functionSource({ name, form, parameters, result, body }: Func): string {
  const head = `fn${form === "lambda" ? "" : ` ${name}`}(${parameters.map(parameterSource).join(", ")})`;
  return `${head}${result ? ` -> ${result.name}` : ""} ${blockSource(body)}`;
}

function fieldsSource(fields: readonly Field[]): string {
  return `{ ${fields.map(({ name, type, isNullable }) => `${name}: ${type.name}${isNullable ? "?" : ""}`).join(", ")} }`;
}

function typeSource(type: RecordType | EnumType): string {
  if (type.kind === "enum") return `enum ${type.name} { ${type.variants.join(", ")} }`;
  if (type.kind === "struct") return `struct ${type.name} ${fieldsSource(type.variants[0].fields)}`;
  return `enum ${type.name} { ${type.variants.map(({ name, fields }) => `${name} ${fieldsSource(fields)}`).join(", ")} }`;
}

function typesUsedBy(functions: Iterable<Func>): Set<Type> {
  const used = new Set<Type>();
  for (const func of functions) {
    for (const { type } of func.parameters) used.add(type);
    if (func.result) used.add(func.result);
    for (const node of nodesOf(func)) if (!isStatement(node)) used.add(node.type);
  }
  for (const type of used) {
    for (const part of partTypes(type)) used.add(part);
    if (type.kind === "iterator") used.add(type.element);
    if (type.kind === "function") for (const part of [...type.parameters, type.result]) used.add(part);
  }
  return used;
}

/** Only what the scenes need is written. */
export function sourceOf({ edition, types, scenes, isThreaded }: Program): string {
  const { functions, constants } = definitionsFor(scenes.map(({ func }) => func));
  const used = typesUsedBy(functions);
  return [
    `// Edition ${edition}`,
    ...types.filter((type) => used.has(type)).map(typeSource),
    ...[...constants].map(({ name, maker }) => `${name} = ${maker.name}();`),
    ...[...functions].reverse().map(functionSource),
    ...(isThreaded ? [threadStarter(STARTING_MILLISECONDS, MOST_THREADS).trim()] : []),
    "fn main() {",
    ...(isThreaded ? ["  start_threads();"] : []),
    ...scenes.map(({ func, turns }) => `  for turn in 0..${turns} { ${func.name}(turn); }`),
    "}\n",
  ].join("\n");
}
