/** Functions that people look for, and what to write instead. */
export const ADVICE: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "push append add": "Add to a vector with `v += [x]`.",
    pop: "Read the last element with `v[-1]`, and drop it with `v.remove(-1)`.",
    length: "Use `len(x)`.",
    is_empty: "Test `len(x) == 0`.",
    contains: "Search a vector with `any(v, |x| { x == wanted })`.",
    "to_string to_text str format": 'Turn a value into text with a format string: "{value}".',
    "parse parse_int to_int int": "Convert with `as integer` or `as float`.",
    "substring substr slice": "Take a part with `x[from..to]`.",
    "sqrt pow floor ceil round": "It takes a float: convert with `as float`.",
    "rand rand_seed rand_indices": "Put `use random;` at the top of the file.",
  }).flatMap(([names, advice]) => names.split(" ").map((name) => [name, advice] as const)),
);

/** The candidate that `name` is most likely a misspelling of. */
export function closest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.min(3, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) >= bestDistance || candidate.length > 100)
      continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

export function didYouMean(name: string, candidates: Iterable<string>): string {
  const suggestion = closest(name, candidates);
  return suggestion ? ` — did you mean '${suggestion}'?` : "";
}

/** Insertions, deletions, substitutions and swaps of neighbours each count one. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, column) => column)];
  for (let row = 1; row <= a.length; row++) {
    const current = [row];
    for (let column = 1; column <= b.length; column++) {
      const substituted = rows[row - 1][column - 1] + (a[row - 1] === b[column - 1] ? 0 : 1);
      const isSwap = row > 1 && column > 1 && a[row - 1] === b[column - 2] && a[row - 2] === b[column - 1];
      const swapped = isSwap ? rows[row - 2][column - 2] + 1 : substituted;
      current.push(Math.min(substituted, swapped, rows[row - 1][column] + 1, current[column - 1] + 1));
    }
    rows.push(current);
  }
  return rows[a.length][b.length];
}
