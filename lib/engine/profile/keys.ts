/**
 * Names functions, blocks and instructions by their source, so that a saved profile outlives a change to the compiler.
 * A key is a 32-bit hash. Two that collide can only mislead a guess.
 */
import type { Block, Func, Value } from "../../ir/ir.js";
import type { SourceFile } from "../../syntax/source.js";

/** FNV-1a. */
function hashOf(text: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}

/** Equal descriptions are told apart by their order. */
function keysOf(descriptions: readonly string[]): number[] {
  const earlier = new Map<string, number>();
  return descriptions.map((description) => {
    const count = earlier.get(description) ?? 0;
    earlier.set(description, count + 1);
    return hashOf(`${description} ${count}`);
  });
}

/** `settings` is whatever else decides what the source means. */
export function functionKeys(functions: readonly Func[], settings: string): number[] {
  const files = new Map<SourceFile, number>();
  const placeOf = ({ span: { file, start }, origin }: Func): string => {
    // The default library is trimmed to what a program needs, so its text and offsets vary.
    if (origin === "builtIn") return file.path;
    if (!files.has(file)) files.set(file, hashOf(file.edition + file.text));
    return `${files.get(file)}:${start}`;
  };
  const signatureOf = ({ name, params }: Func): string => `${name}(${params.map(({ type }) => type.name).join()})`;
  return keysOf(functions.map((func) => `${settings} ${placeOf(func)} ${signatureOf(func)}`));
}

function describe({ op, site }: Value, func: Func): string {
  return site ? `${op} ${site.span.start - func.span.start} ${site.span.end - site.span.start}` : op;
}

/** In the order of `func.instructions()`. */
export function instructionKeys(func: Func): number[] {
  return keysOf(Array.from(func.instructions(), (value) => describe(value, func)));
}

/** A block goes by its first instruction, or else by the way to it. */
export function blockKeys(func: Func): number[] {
  const descriptions: string[] = [];
  const wayTo = (block: Block): string => {
    const from = block.predecessors.find(({ id }) => id < block.id);
    return `${hashOf(descriptions[from?.id ?? 0])}>${from?.end.edges.findIndex(({ target }) => target === block)}`;
  };
  for (const block of func.blocks) {
    if (block.id === 0) descriptions.push("entry");
    else descriptions.push(block.values.length > 0 ? describe(block.values[0], func) : wayTo(block));
  }
  return keysOf(descriptions);
}
