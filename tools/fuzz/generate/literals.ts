/** Constants, drawn mostly from where a representation changes. */
import type { Scope } from "./scope.js";

const EDGES = [7, 8, 15, 16, 24, 26, 30, 31, 31, 31, 32, 32];
const WIDE_EDGES = [33, 48, 52, 53, 53, 53, 54, 62, 63, 63];
const MULTIPLIERS = ["31", "48271", "1103515245", "16777619", "2654435761", "1000000007", "998244353"];
const WIDE_MULTIPLIERS = ["6364136223846793005", "1099511628211", "25214903917", "2305843009213693951"];
const FLOATS = ["0.0", "1.0", "0.5", "2.5", "0.1", "3.0", "100.25", "0.000000001", "2147483648.0", "16777217.0"];
const ASCII = ["", "a", "ab", "Loft", "x,y,z", " pad ", "12", "-7", "2.5", "__proto__", "a\\nb", '\\"', "{{}}"];
const UNICODE = ["é", "aé", "ß", "€5", "😀", "a😀b", "ｚ", "Ünï"];

export function signed(number: bigint | number): string {
  return number < 0 ? `(${number})` : `${number}`;
}

export function powerOfTwo(scope: Scope): bigint {
  const { random } = scope;
  return 1n << BigInt(random.pick(scope.has("wide") && random.chance(0.5) ? WIDE_EDGES : EDGES));
}

/** Within a few steps of a power of two. */
export function edgeInteger(scope: Scope): string {
  const near = powerOfTwo(scope) + BigInt(scope.random.pick([-9, -3, -2, -1, -1, -1, 0, 0, 1, 2]));
  const size = near < 2n ** 63n ? near : 2n ** 63n - 1n;
  return signed(scope.random.chance(0.25) ? -size : size);
}

/** Has no pattern in its bits, and mostly needs more than 53 of them. */
export function wideInteger({ random }: Scope): string {
  const bits = (BigInt(random.between(0, 2 ** 31 - 1)) << 32n) | BigInt(random.between(0, 2 ** 32 - 1));
  return signed((random.chance(0.3) ? -bits : bits) >> BigInt(random.pick([0, 1, 2, 4, 8, 10, 31])));
}

export function multiplier(scope: Scope): string {
  return scope.random.pick(scope.has("wide") && scope.random.chance(0.3) ? WIDE_MULTIPLIERS : MULTIPLIERS);
}

export function mask(scope: Scope): string {
  return `${powerOfTwo(scope) - 1n}`;
}

export function modulus(scope: Scope): string {
  const power = powerOfTwo(scope);
  return scope.random.chance(0.5) && power < 2n ** 63n ? `${power}` : multiplier(scope);
}

export function integerLiteral(scope: Scope): string {
  if (scope.random.chance(0.06 * scope.world.weights.wide)) return wideInteger(scope);
  return scope.random.chance(0.12) ? edgeInteger(scope) : signed(scope.random.between(-2, 9));
}

export function floatLiteral({ random }: Scope, suffix = ""): string {
  const digits = random.pick(FLOATS) + suffix;
  return random.chance(0.2) ? `(-${digits})` : digits;
}

export function textLiteral(scope: Scope, unicodeShare = 0.15): string {
  return `"${scope.random.pick(scope.has("unicode") && scope.random.chance(unicodeShare) ? UNICODE : ASCII)}"`;
}

export function characterLiteral(scope: Scope, unicodeShare = 0.15): string {
  return `'${scope.random.pick([...(scope.has("unicode") && scope.random.chance(unicodeShare) ? "é€😀ÿ" : "abzA0, ")])}'`;
}
