/**
 * Turns op templates into code. Each template is parsed and printed once, with holes for its free names, so that
 * an instruction costs only the filling of those.
 */
import { GENERATOR, type Generator, generate, type State } from "astring";
import { parseScript } from "meriyah";
import type { Expression, Printer } from "../../lib/runtime/estree.js";
import * as js from "../../lib/runtime/estree.js";

interface Stencil {
  /** The printer chooses parentheses by the kind and operator of this node. */
  readonly root: Expression;
  /** Text and the names of holes, by turns. */
  readonly pieces: readonly string[];
}

/** A node whose text is already known. */
interface Printed {
  readonly printed?: string;
}

/** No template holds this character unescaped. */
const HOLE_MARK = "\u0001";
const stencils = new Map<string, Stencil>();

function withHoles(node: Expression): Expression {
  switch (node.type) {
    case "Identifier":
      return js.id(HOLE_MARK + node.name + HOLE_MARK);
    case "Literal":
      return node;
    case "MemberExpression": {
      const object = withHoles(node.object as Expression);
      return { ...node, object, property: node.computed ? withHoles(node.property as Expression) : node.property };
    }
    case "UnaryExpression":
    case "UpdateExpression":
      return { ...node, argument: withHoles(node.argument) };
    case "BinaryExpression":
    case "LogicalExpression":
    case "AssignmentExpression":
      return { ...node, left: withHoles(node.left as Expression), right: withHoles(node.right) } as Expression;
    case "ConditionalExpression": {
      const { test, consequent, alternate } = node;
      return js.choose(withHoles(test), withHoles(consequent), withHoles(alternate));
    }
    case "CallExpression":
    case "NewExpression":
      return {
        ...node,
        callee: withHoles(node.callee as Expression),
        arguments: (node.arguments as Expression[]).map(withHoles),
      };
    case "SequenceExpression":
      return { ...node, expressions: node.expressions.map(withHoles) };
    case "ArrayExpression":
      return { ...node, elements: (node.elements as Expression[]).map(withHoles) };
    default:
      throw new Error(`an op template may not hold a ${node.type}`);
  }
}

function stencilOf(template: string): Stencil {
  let stencil = stencils.get(template);
  if (!stencil) {
    const root = withHoles((parseScript(`(${template})`).body[0] as unknown as { expression: Expression }).expression);
    stencil = { root, pieces: generate(root).split(HOLE_MARK) };
    stencils.set(template, stencil);
  }
  return stencil;
}

/** As it can stand anywhere in an expression. */
function operandText(node: Expression): string {
  if (node.type === "Identifier") return node.name;
  return node.type === "Literal" ? generate(node) : `(${generate(node, { generator: SPLICING })})`;
}

/** An op's template, with each free name replaced by what `resolve` gives for it. */
export function splice(template: string, resolve: (name: string) => Expression): Expression {
  const { root, pieces } = stencilOf(template);
  if (root.type === "Identifier") return resolve(pieces[1]);
  let printed = pieces[0];
  for (let at = 1; at < pieces.length; at += 2) printed += operandText(resolve(pieces[at])) + pieces[at + 1];
  const { type, operator, left } = root as Expression & { operator?: string; left?: Expression };
  return { type, operator, left, printed } as unknown as Expression;
}

type Write = (this: Generator, node: Printed, state: State) => void;

function unlessPrinted(write: Write): Write {
  return function (node, state) {
    if (node.printed === undefined) write.call(this, node, state);
    else state.write(node.printed);
  };
}

const SPLICING = Object.fromEntries(
  Object.entries(GENERATOR as unknown as Record<string, Write>).map(([type, write]) => [
    type,
    type === "Literal" || type.endsWith("Expression") ? unlessPrinted(write) : write,
  ]),
) as unknown as Generator;

/** Code that is only to run is not indented: V8 has to read every byte, and guards make labels nest deeply. */
export function printerFor(isForReading: boolean): Printer {
  return (program) => generate(program, { generator: SPLICING, comments: true, indent: isForReading ? "  " : "" });
}

export function reparse(source: string): void {
  parseScript(source, { globalReturn: true, lexical: true });
}
