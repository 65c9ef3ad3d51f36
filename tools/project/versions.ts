const CLAUSE = /^(>=|<=|>|<|=|\^)?\s*(\d+(?:\.\d+){0,2})$/;

function partsOf(version: string): number[] {
  return (/^\d+(\.\d+){0,2}/.exec(version)?.[0] ?? "0").split(".").map(Number);
}

export function isRequirement(requirement: string): boolean {
  return requirement === "*" || requirement.split(",").every((clause) => CLAUSE.test(clause.trim()));
}

/** Every clause must hold. A bare version is a minimum, and only the parts that a clause gives are compared. */
export function satisfies(version: string, requirement: string): boolean {
  const own = partsOf(version);
  return requirement.split(",").every((clause) => {
    const [, operator = ">=", bound] = CLAUSE.exec(clause.trim()) ?? [];
    if (bound === undefined) return true;
    const wanted = partsOf(bound);
    const differsAt = wanted.findIndex((part, index) => part !== (own[index] ?? 0));
    const order = differsAt < 0 ? "=" : (own[differsAt] ?? 0) > wanted[differsAt] ? ">" : "<";
    if (operator !== "^") return operator.includes(order);
    // Compatible: the first part that is not zero stays.
    const fixed = wanted.findIndex((part) => part !== 0);
    return order === "=" || (order === ">" && fixed >= 0 && differsAt > fixed);
  });
}
