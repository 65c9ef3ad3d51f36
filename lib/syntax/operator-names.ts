/** The names that `operator` defines, with the symbol that each gives to its type. */
export const OPERATOR_SYMBOLS: ReadonlyMap<string, string> = new Map([
  ["plus", "+"],
  ["minus", "-"],
  ["times", "*"],
  ["divided_by", "/"],
  ["remainder", "%"],
  ["negate", "-"],
  ["compare", "<"],
]);
