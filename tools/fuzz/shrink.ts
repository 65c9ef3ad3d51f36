/** Makes a failing text smaller for as long as it keeps failing. It knows lines and brackets, not Loft. */
import type { Target } from "./campaign.js";

const OPENERS = "([{";
const CLOSERS = ")]}";
const SIMPLE_VALUES = ["1", '"a"', "true", "1.0"];

type Range = readonly [start: number, end: number];
/** Candidates for one position; undefined once the positions have run out. */
type Reduction = (text: string, position: number) => string[] | undefined;

/** Each pair of brackets, outer ones first. */
function groupsOf(text: string): Range[] {
  const open: number[] = [];
  const groups: Range[] = [];
  for (let at = 0; at < text.length; at++) {
    if (OPENERS.includes(text[at])) open.push(at);
    else if (CLOSERS.includes(text[at]) && open.length > 0) groups.push([open.pop() as number, at + 1]);
  }
  return groups.sort(([a], [b]) => a - b);
}

function balanceOf(line: string): number {
  return line.split("{").length - line.split("}").length;
}

/** From the last line up, so that uses go before their definitions: a line, a whole block, or only its braces. */
const dropLines: Reduction = (text, position) => {
  const lines = text.split("\n");
  const first = lines.length - 1 - position;
  if (first < 0) return undefined;
  if (balanceOf(lines[first]) < 0) return [];
  let last = first;
  for (let depth = balanceOf(lines[first]); depth > 0 && last + 1 < lines.length; ) depth += balanceOf(lines[++last]);
  const kept = last > first ? [[], lines.slice(first + 1, last)] : [[]];
  return kept.map((middle) => [...lines.slice(0, first), ...middle, ...lines.slice(last + 1)].join("\n"));
};

/** The largest steps, for inputs that are slow to try: whole definitions, and calls without arguments. */
const dropDefinitions: Reduction = (text, position) => {
  const line = text.split("\n").at(-1 - position);
  return line === undefined || /^\w|^\s*\w+\(\);$/.test(line) ? dropLines(text, position)?.slice(0, 1) : [];
};

/** Splits at blanks outside brackets, and adds the inside of each bracket. */
function partsOf(inside: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const letter of inside) {
    if (OPENERS.includes(letter)) depth++;
    else if (CLOSERS.includes(letter)) depth--;
    if (depth === 0 && (letter === " " || letter === ",")) parts.push("");
    else parts[parts.length - 1] += letter;
  }
  const groups = groupsOf(inside).slice(0, 8);
  const inner = groups.map(([start, end]) => inside.slice(start + 1, end - 1).trim());
  return [...parts, ...inner.flatMap((each) => [each, ...each.split(", ")])].filter((part) => /[\w"]/.test(part));
}

/** Replaces a bracketed expression by a constant, or by one of its own parts. */
const simplifyGroups: Reduction = (text, position) => {
  const group = groupsOf(text)[position];
  if (!group) return undefined;
  const [start, end] = group;
  const inside = text.slice(start + 1, end - 1);
  if (inside.includes("\n")) return [];
  const isOperand = text[start] === "(" && !/[\w)\]]/.test(text[start - 1] ?? "");
  const wrap = (part: string): string => text[start] + part + text[end - 1];
  const parts = [...SIMPLE_VALUES, ...partsOf(inside)];
  const listed = inside.split(", ");
  const shorter =
    listed.length > 1 ? listed.map((_, index) => wrap(listed.filter((__, at) => at !== index).join(", "))) : [];
  const replacements = [...parts.map((part) => (isOperand && !/^[^(].* /.test(part) ? part : wrap(part))), ...shorter];
  return [...new Set(replacements)].map((part) => text.slice(0, start) + part + text.slice(end));
};

const dropWords: Reduction = (text, position) => {
  const words = text.split(/(?<=\W)|(?=\W)/u);
  if (position >= words.length) return undefined;
  return [8, 3, 1].map((count) => [...words.slice(0, position), ...words.slice(position + count)].join(""));
};

async function shrink(
  failing: string,
  stillFails: (candidate: string) => Promise<boolean>,
  reductions: readonly Reduction[],
  milliseconds: number,
): Promise<string> {
  const deadline = performance.now() + milliseconds;
  let best = failing;
  const improve = async (candidates: readonly string[]): Promise<boolean> => {
    for (const candidate of candidates) {
      if (candidate.length >= best.length || performance.now() > deadline || !(await stillFails(candidate))) continue;
      best = candidate;
      return true;
    }
    return false;
  };
  for (let before = ""; before !== best; ) {
    before = best;
    for (const reduce of reductions) {
      let position = 0;
      for (
        let candidates = reduce(best, 0);
        candidates && performance.now() < deadline;
        candidates = reduce(best, position)
      )
        if (!(await improve(candidates))) position++;
    }
  }
  return best;
}

function shrinkerWith(reductions: readonly Reduction[]): Target["shrink"] {
  return (failing, stillFails, milliseconds) => shrink(failing, stillFails, reductions, milliseconds);
}

export const shrinkSource = shrinkerWith([dropDefinitions, dropLines, simplifyGroups]);
export const shrinkText = shrinkerWith([dropLines, simplifyGroups, dropWords]);
