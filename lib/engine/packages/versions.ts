/** Versions such as `1.2.3`, and ranges of them such as `>=1.2, <2`. */
const CLAUSE = /^(>=|<=|>|<|=|\^|~)?\s*(\d+(?:\.\d+){0,2})$/;

interface Clause {
  /** Empty for a bare version. */
  readonly operator: string;
  readonly bound: readonly number[];
}

function partsOf(version: string): number[] {
  return (/^\d+(\.\d+){0,2}/.exec(version)?.[0] ?? "0").split(".").map(Number);
}

function padded(parts: readonly number[]): number[] {
  return [...parts, 0, 0].slice(0, 3);
}

function clausesOf(range: string): Clause[] {
  return range.split(",").flatMap((clause) => {
    const [, operator = "", bound] = CLAUSE.exec(clause.trim()) ?? [];
    return bound === undefined ? [] : [{ operator, bound: partsOf(bound) }];
  });
}

/** Compares only the parts that `bound` has. */
function compareParts(own: readonly number[], bound: readonly number[]): number {
  return bound.map((part, index) => (own[index] ?? 0) - part).find((difference) => difference !== 0) ?? 0;
}

export function compareVersions(one: string, other: string): number {
  return compareParts(partsOf(one), padded(partsOf(other)));
}

export function isRequirement(range: string): boolean {
  return range === "*" || range.split(",").every((clause) => CLAUSE.test(clause.trim()));
}

/**
 * Every clause must hold. In a tight range, a bare version is exact and `^` holds the minor version. Otherwise a bare
 * version is a minimum, `^` holds the first part that is not zero, and only the parts that a clause gives are compared.
 */
export function satisfies(version: string, range: string, isTight = false): boolean {
  const own = partsOf(version);
  return clausesOf(range).every(({ operator, bound }) => {
    const order = compareParts(own, isTight ? padded(bound) : bound);
    if (operator === "") return isTight ? order === 0 : order >= 0;
    if (operator !== "^" && operator !== "~") return operator.includes(["<", "=", ">"][Math.sign(order) + 1]);
    const held = isTight || operator === "~" ? 2 : bound.findIndex((part) => part !== 0) + 1 || bound.length;
    return order >= 0 && compareParts(own, bound.slice(0, held)) === 0;
  });
}

/** Whether the range has a lower bound that rules out `version`. A bare version is such a bound. */
export function startsAbove(range: string, version: string): boolean {
  return clausesOf(range).some(({ operator, bound }) => {
    const order = compareParts(partsOf(version), padded(bound));
    return !operator.startsWith("<") && (order < 0 || (order === 0 && operator === ">"));
  });
}
