/**
 * A text that a loop only appends to is kept as a buffer and a count of its bytes. V8 would make one
 * rope node for every piece, and spend most of its time collecting them.
 */

import { Dominators } from "../../lib/ir/dominators.js";
import { incomingEdges, isLoopHeader, loopBlocks, tidy } from "../../lib/ir/graph.js";
import { hasOp } from "../../lib/ir/immediates.js";
import { type Block, type Func, Value } from "../../lib/ir/ir.js";
import { INTEGER, OPAQUE, TEXT } from "../../lib/ir/shape.js";
import { bailoutOf, findUses, redirect, type Use } from "../../lib/ir/uses.js";
import { type Insert, inserterFor, integer, numberOf, preheaderOf, prepend, rewrite, splitEdge } from "./edit.js";
import type { PassContext } from "./pass.js";

/** Iterations of the loop, on average, that repay a buffer. */
const MIN_ITERATIONS = 24;

/** Every value that the text has in the loop, if all that the loop does is append to it and ask its length. */
function versionsOf(start: Value, inside: ReadonlySet<Block>, uses: readonly Use[][]): Set<Value> | undefined {
  const versions = new Set([start]);
  for (const version of versions) {
    for (const { block, user, edge, index } of uses[version.id]) {
      if (!inside.has(block) || bailoutOf(user) || user?.op === "text.length") continue;
      if (user?.op === "text.concat" && index === 0) versions.add(user);
      else if (!edge) return undefined;
      else if (inside.has(edge.target)) versions.add(edge.target.params[index]);
    }
  }
  return [...versions].some(({ op }) => op === "text.concat") ? versions : undefined;
}

/** Appending to an older version would overwrite the bytes of a newer one. */
function isUsedLinearly(versions: ReadonlySet<Value>, inside: ReadonlySet<Block>): boolean {
  const latestAtEnd = new Map<Block, Value | undefined>();
  for (const block of inside) {
    const own = block.params.filter((param) => versions.has(param));
    const inherited = new Set(
      block.predecessors.filter(({ id }) => id < block.id).map((predecessor) => latestAtEnd.get(predecessor)),
    );
    let latest = own[0] ?? (inherited.size === 1 ? [...inherited][0] : undefined);
    const appendsInLoop =
      own.length === 0 &&
      isLoopHeader(block) &&
      [...loopBlocks(block)].some(({ values }) => values.some((value) => versions.has(value)));
    if (own.length > 1 || appendsInLoop) return false;
    for (const value of block.values) {
      if (!versions.has(value)) continue;
      if (value.args[0] !== latest) return false;
      latest = value;
    }
    latestAtEnd.set(block, latest);
    if (
      block.end.edges.some(({ target, args }) =>
        target.params.some((param, index) => versions.has(param) && args[index] !== latest),
      )
    )
      return false;
  }
  return true;
}

const [MAX_LITERAL_LENGTH, MAX_WIDTH] = [32, 100];

function appendLiteral(builder: Value, start: Value, text: string, insert: Insert): Value {
  let count = start;
  for (const part of text.match(/.{1,4}/gs) ?? []) {
    const word = [...part].reduce((bits, byte, index) => bits | (byte.charCodeAt(0) << (8 * index)), 0);
    count = insert("builder.word", INTEGER, [builder, count, integer(word), integer(part.length)]);
  }
  return count;
}

/** `{n:6}`. */
function isPaddedInteger(value: Value): boolean {
  if (!hasOp(value, "format") || value.args[0].type.kind !== "integer") return false;
  const { fill, align, plus, zero, style } = value.data;
  const width = numberOf(value.args[1]) ?? -1;
  return (
    width >= 0 &&
    width <= MAX_WIDTH &&
    fill === " " &&
    (align === "" || align === ">") &&
    !plus &&
    !zero &&
    style === ""
  );
}

function append(builder: Value, count: Value, piece: Value, uses: readonly Use[][], insert: Insert): Value {
  if (piece.op === "const" && typeof piece.data === "string" && piece.data.length <= MAX_LITERAL_LENGTH)
    return appendLiteral(builder, count, piece.data, insert);
  if (isPaddedInteger(piece)) return insert("builder.integer", INTEGER, [builder, count, piece.args[0], piece.args[1]]);
  if (piece.op === "int.to.text")
    return insert("builder.integer", INTEGER, [builder, count, piece.args[0], integer(0)]);
  if (piece.op === "char.to.text") return insert("builder.character", INTEGER, [builder, count, piece.args[0]]);
  if (piece.op !== "text.concat" || uses[piece.id].filter(({ user }) => !bailoutOf(user)).length > 1)
    return insert("builder.text", INTEGER, [builder, count, piece]);
  return piece.args.reduce((before, part) => append(builder, before, part, uses, insert), count);
}

/** Makes the text once on each way out of the loop, for the code after it. */
function finishAfterLoop(unit: Func, builder: Value, versions: ReadonlySet<Value>, inside: ReadonlySet<Block>): void {
  const dominators = new Dominators(unit);
  const uses = findUses(unit);
  for (const version of versions) {
    const finished = new Map<Block, Value>();
    for (const use of uses[version.id]) {
      if (inside.has(use.block)) continue;
      let exit = use.block;
      while (!inside.has(dominators.parent[exit.id])) exit = dominators.parent[exit.id];
      const text =
        finished.get(exit) ?? prepend(exit, new Value("builder.finish", TEXT, [builder, version], builder.site));
      finished.set(exit, text);
      redirect(use, text);
    }
  }
}

function convert(unit: Func, start: Value, versions: ReadonlySet<Value>, inside: ReadonlySet<Block>): void {
  const header = start.block as Block;
  const preheader = preheaderOf(header) as Block;
  for (const { end, count } of inside)
    for (const edge of end.edges)
      if (!inside.has(edge.target) && edge.args.some((arg) => versions.has(arg))) splitEdge(edge, count);
  const [{ args }] = incomingEdges(header);
  const position = header.params.indexOf(start);
  const builder = inserterFor(preheader, { site: header.loopSite, profile: undefined })("builder.new", OPAQUE, [
    args[position],
  ]);
  args[position] = integer(0);
  tidy(unit);
  finishAfterLoop(unit, builder, versions, inside);
  tidy(unit);
  const uses = findUses(unit);
  const counts = new Set(versions);
  for (const version of versions) version.type = INTEGER;
  rewrite(inside, (value, insert) => {
    const [first, piece] = value.args;
    if (versions.has(value)) {
      const count = append(builder, first, piece, uses, insert);
      counts.add(count);
      return count;
    }
    if (value.op === "text.length" && counts.has(first)) return insert("builder.length", INTEGER, [builder, first]);
    const checkpoint = bailoutOf(value);
    if (checkpoint)
      value.args = value.args.map((arg) =>
        counts.has(arg) ? insert("builder.finish", TEXT, [builder, arg], { materialisedAt: checkpoint }) : arg,
      );
    return undefined;
  });
}

/** Converts one text each round, outer loops first. */
export function buildTextInPlace(unit: Func, { hasProfile }: PassContext): boolean {
  const isText = ({ type }: Value): boolean => type.kind === "text";
  const headers = unit.blocks.filter((block) => hasProfile && isLoopHeader(block) && block.params.some(isText));
  const uses = headers.length > 0 ? findUses(unit) : [];
  for (const header of headers) {
    const preheader = preheaderOf(header);
    if (!preheader || header.count < MIN_ITERATIONS * Math.max(preheader.count, Number.MIN_VALUE)) continue;
    const inside = loopBlocks(header);
    for (const start of header.params.filter(isText)) {
      const versions = versionsOf(start, inside, uses);
      if (!versions || !isUsedLinearly(versions, inside)) continue;
      convert(unit, start, versions, inside);
      return true;
    }
  }
  return false;
}
