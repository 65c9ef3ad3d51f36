/** Small ESTree builders. They steer clear of what astring prints wrongly: negative literals and bare bodies. */
import type * as es from "estree";

export type Expression = es.Expression;
export type Identifier = es.Identifier;
export type Statement = es.Statement;
export type Printer = (node: es.Program, options?: { comments: boolean }) => string;

export function id(name: string): es.Identifier {
  return { type: "Identifier", name };
}

export function literal(value: string | number | boolean | null): Expression {
  if (typeof value !== "number") return { type: "Literal", value };
  if (Number.isNaN(value)) return id("NaN");
  if (value < 0 || Object.is(value, -0))
    return { type: "UnaryExpression", operator: "-", prefix: true, argument: literal(-value) };
  return value === Number.POSITIVE_INFINITY ? id("Infinity") : { type: "Literal", value };
}

export const THIS: Expression = { type: "ThisExpression" };

export function member(object: Expression, name: string): es.MemberExpression {
  return { type: "MemberExpression", object, property: id(name), computed: false, optional: false };
}

export function indexed(object: Expression, property: Expression): es.MemberExpression {
  return { type: "MemberExpression", object, property, computed: true, optional: false };
}

export function call(callee: Expression, ...args: Expression[]): Expression {
  return { type: "CallExpression", callee, arguments: args, optional: false };
}

export function construct(callee: Expression, args: Expression[]): Expression {
  return { type: "NewExpression", callee, arguments: args };
}

export function array(elements: Expression[]): Expression {
  return { type: "ArrayExpression", elements };
}

export function not(argument: Expression): Expression {
  return { type: "UnaryExpression", operator: "!", prefix: true, argument };
}

export function binary(left: Expression, operator: es.BinaryOperator, right: Expression): Expression {
  return { type: "BinaryExpression", operator, left, right };
}

export function logical(left: Expression, operator: es.LogicalOperator, right: Expression): Expression {
  return { type: "LogicalExpression", operator, left, right };
}

export function increment(argument: Expression): Expression {
  return { type: "UpdateExpression", operator: "++", prefix: true, argument };
}

export function choose(test: Expression, consequent: Expression, alternate: Expression): Expression {
  return { type: "ConditionalExpression", test, consequent, alternate };
}

export function run(expression: Expression): Statement {
  return { type: "ExpressionStatement", expression };
}

export function assign(left: es.Identifier | es.MemberExpression, right: Expression): Statement {
  return run({ type: "AssignmentExpression", operator: "=", left, right });
}

export function give(argument?: Expression): Statement {
  return { type: "ReturnStatement", argument };
}

export function block(body: Statement[]): es.BlockStatement {
  return { type: "BlockStatement", body };
}

export function when(test: Expression, body: Statement[]): Statement {
  return { type: "IfStatement", test, consequent: block(body) };
}

export function labelled(label: string, body: Statement): Statement {
  return { type: "LabeledStatement", label: id(label), body };
}

export function breakTo(label: string): Statement {
  return { type: "BreakStatement", label: id(label) };
}

/** `x = +x`, after which V8 knows that the variable holds a number. */
export function unboxed(variable: es.Identifier): Statement {
  return assign(variable, { type: "UnaryExpression", operator: "+", prefix: true, argument: variable });
}

export function declare(kind: "var" | "const", names: readonly (readonly [string, Expression?])[]): Statement {
  return {
    type: "VariableDeclaration",
    kind,
    declarations: names.map(([name, init]) => ({ type: "VariableDeclarator", id: id(name), init })),
  };
}

export function lambda(params: readonly string[], body: Statement[], name?: string): es.FunctionExpression {
  return { type: "FunctionExpression", id: name ? id(name) : null, params: params.map(id), body: block(body) };
}

export function method(
  kind: "constructor" | "get" | "set",
  name: string,
  params: readonly string[],
  body: Statement[],
): es.MethodDefinition {
  return { type: "MethodDefinition", kind, key: id(name), value: lambda(params, body), computed: false, static: false };
}

export function classOf(methods: es.MethodDefinition[]): Expression {
  return { type: "ClassExpression", body: { type: "ClassBody", body: methods } };
}

/** The text of a function body whose bindings are parameters: V8 embeds those, and needs no check that they are set. */
export function printBody(print: Printer, names: readonly string[], body: Statement[]): string {
  const scope = call(member(lambda(names, body), "apply"), literal(null), id("bound"));
  return print(
    { type: "Program", sourceType: "script", body: [run(literal("use strict")), give(scope)] },
    { comments: true },
  );
}

export function instantiate(source: string, values: readonly unknown[]): unknown {
  return new Function("bound", source)(values);
}
