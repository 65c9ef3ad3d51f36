/** Makes a failing program smaller, in place, for as long as it keeps failing. */
import { blocksIn, harmlessFormOf, isWellFormed, simplest } from "./edit.js";
import { sourceOf } from "./print.js";
import type { Expression, Program, Statement } from "./tree.js";
import { BYTE, isPlain } from "./types.js";
import { isStatement, type Node, nodesIn, placesWrittenBy } from "./walk.js";

/** Puts `items` in the place of what stands at that position of a list. */
interface Edit<T = unknown> {
  readonly list: T[];
  readonly item: T;
  readonly replacement: readonly T[];
}

function* statementEdits(block: Statement[]): Generator<Edit<Statement>> {
  // From the end, so that uses go before their definitions.
  for (const item of [...block].reverse()) {
    if (item.kind !== "result") yield { list: block, item, replacement: [] };
    for (const replacement of item.blocks) yield { list: block, item, replacement };
    if (item.kind === "introduce") yield { list: block, item, replacement: harmlessFormOf(item) };
    for (const call of nodesIn(item.parts))
      if (!isStatement(call) && call.kind === "call" && !isPlain(call.type) && item.kind !== "result")
        yield { list: block, item, replacement: [{ kind: "discard", parts: [call], blocks: [] }] };
  }
}

const GIVES_TYPES: ReadonlySet<string> = new Set("record list tuple call assign add result return yield".split(" "));

/** A literal such as `[]` only has its type where the code around it says so, and a number never has that of `u8`. */
function takesLiteral(node: Node, { type }: Expression): boolean {
  if (node.kind === "width" || (type === BYTE && !isStatement(node) && node.type === BYTE)) return false;
  return isPlain(type) || GIVES_TYPES.has(node.kind) || (node.kind === "introduce" && node.showsType);
}

function* expressionEdits(node: Node): Generator<Edit<Expression>> {
  const list = node.parts;
  for (const item of [...list]) {
    if (item.kind === "range" || placesWrittenBy(node).includes(item) || node.kind === "perform") continue;
    if (node.kind === "list") yield { list, item, replacement: [] };
    const inner = nodesIn(item.parts).filter((each): each is Expression => !isStatement(each));
    const alike = inner.filter(({ type, kind }) => type.name === item.type.name && kind !== "range").slice(0, 3);
    const isCall = node.kind === "par" && item === list[1];
    const others = takesLiteral(node, item)
      ? [simplest(item.type), ...alike]
      : alike.filter(({ kind }) => kind === "variable" || kind === "call" || kind === "byte");
    for (const other of isCall ? [] : others) yield { list, item, replacement: [other] };
  }
}

function* editsOf({ scenes }: Program): Generator<Edit> {
  for (const item of [...scenes]) yield { list: scenes, item, replacement: [] };
  const blocks = (): Statement[][] => blocksIn(scenes.map(({ func }) => func));
  for (const block of blocks()) yield* statementEdits(block);
  for (const node of new Set(blocks().flatMap(nodesIn))) yield* expressionEdits(node);
}

export async function shrinkProgram(
  program: Program,
  stillFails: (candidate: Program) => Promise<boolean>,
  milliseconds: number,
): Promise<Program> {
  const deadline = performance.now() + milliseconds;
  const isAcceptable = (): boolean =>
    isWellFormed(
      program.edition,
      program.scenes.map(({ func }) => func),
    );
  let size = sourceOf(program).length;
  for (let before = Number.POSITIVE_INFINITY; size < before; ) {
    before = size;
    for (const { list, item, replacement } of editsOf(program)) {
      const position = list.indexOf(item);
      if (position < 0 || performance.now() > deadline) continue;
      list.splice(position, 1, ...replacement);
      const smaller = sourceOf(program).length;
      if (smaller < size && isAcceptable() && (await stillFails(program))) size = smaller;
      else list.splice(position, replacement.length, item);
    }
  }
  return program;
}
