/**
 * Makes `for of` and `[a, b] = ...` index their arrays. Most of the engine runs only briefly, so V8 interprets it, and there
 * the iterator protocol costs several times the work itself. The types tell which values are arrays.
 */
import type { Plugin } from "esbuild";
import ts from "typescript";

const { factory } = ts;

class Indexer {
  readonly #checker: ts.TypeChecker;
  readonly #context: ts.TransformationContext;
  #loops = 0;

  constructor(checker: ts.TypeChecker, context: ts.TransformationContext) {
    this.#checker = checker;
    this.#context = context;
  }

  readonly visit = (node: ts.Node): ts.Node => {
    const visited = ts.visitEachChild(node, this.visit, this.#context);
    if (ts.isForOfStatement(node) && !node.awaitModifier && this.#isArray(node.expression))
      return this.#indexedLoop(visited as ts.ForOfStatement);
    if (ts.isArrayBindingPattern(node) && this.#isArray(node)) return byPosition(visited as ts.ArrayBindingPattern);
    if (isArrayAssignment(node) && this.#isArray(node.right)) return assignedByPosition(visited as ArrayAssignment);
    return visited;
  };

  #isArray(node: ts.Node): boolean {
    const checker = this.#checker;
    const type = checker.getTypeAtLocation(node);
    return (type.isUnion() ? type.types : [type]).every(
      (each) => checker.isArrayType(each) || checker.isTupleType(each),
    );
  }

  /** Like an iterator, it asks the length at each step. */
  #indexedLoop(loop: ts.ForOfStatement): ts.Statement {
    const { initializer, expression, statement } = loop;
    if (!ts.isVariableDeclarationList(initializer)) return loop;
    const number = this.#loops++;
    const [list, index] = ["list", "index"].map((name) => factory.createIdentifier(`$${name}${number}`));
    const element = declaration(initializer.declarations[0].name, factory.createElementAccessExpression(list, index));
    const start = [declaration(list, expression), declaration(index, factory.createNumericLiteral(0))];
    return factory.createForStatement(
      factory.createVariableDeclarationList(start, ts.NodeFlags.Let),
      factory.createLessThan(index, factory.createPropertyAccessExpression(list, "length")),
      factory.createPostfixIncrement(index),
      factory.createBlock([
        factory.createVariableStatement(undefined, factory.createVariableDeclarationList([element], initializer.flags)),
        statement,
      ]),
    );
  }
}

function declaration(name: ts.BindingName, value: ts.Expression): ts.VariableDeclaration {
  return factory.createVariableDeclaration(name, undefined, undefined, value);
}

/** `[a, , c]` becomes `{0: a, 2: c}`. */
function byPosition(pattern: ts.ArrayBindingPattern): ts.BindingPattern {
  if (pattern.elements.some((element) => ts.isBindingElement(element) && element.dotDotDotToken)) return pattern;
  const named = (element: ts.ArrayBindingElement, position: number): ts.BindingElement[] =>
    ts.isBindingElement(element)
      ? [
          factory.createBindingElement(
            undefined,
            factory.createNumericLiteral(position),
            element.name,
            element.initializer,
          ),
        ]
      : [];
  return factory.createObjectBindingPattern(pattern.elements.flatMap(named));
}

type ArrayAssignment = ts.BinaryExpression & { readonly left: ts.ArrayLiteralExpression };

function isArrayAssignment(node: ts.Node): node is ArrayAssignment {
  return (
    ts.isBinaryExpression(node) &&
    node.operatorToken.kind === ts.SyntaxKind.EqualsToken &&
    ts.isArrayLiteralExpression(node.left) &&
    node.left.elements.every((element) => !ts.isSpreadElement(element) && !ts.isOmittedExpression(element))
  );
}

function assignedByPosition({ left, right }: ArrayAssignment): ts.Expression {
  const targets = left.elements.map((target, position) =>
    factory.createPropertyAssignment(factory.createNumericLiteral(position), target),
  );
  return factory.createParenthesizedExpression(
    factory.createAssignment(factory.createObjectLiteralExpression(targets), right),
  );
}

/** For a bundle that starts at `entry`. */
export function indexedArrays(entry: string): Plugin {
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const program = ts.createProgram([entry], ts.parseJsonConfigFileContent(config, ts.sys, ".").options);
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const rewritten = (file: ts.SourceFile): string => {
    const indexing: ts.TransformerFactory<ts.Node> = (context) => new Indexer(checker, context).visit;
    return printer.printFile(ts.transform<ts.Node>(file, [indexing]).transformed[0] as ts.SourceFile);
  };
  return {
    name: "indexed-arrays",
    setup({ onLoad }) {
      onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const file = program.getSourceFile(path);
        return file && { contents: rewritten(file), loader: "ts" };
      });
    },
  };
}
