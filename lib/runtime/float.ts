/** All are exact, and so is any integer below the last. */
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, exponent) => Number(`1e${exponent}`));
/** Below this a product is off by less than 1e-6, and its digits fit 32 bits. */
const SMALL_PRODUCT = 2e9;

/** Writes out `1.5e-7` in full: Loft never prints an exponent. */
function withoutExponent(digits: string): string {
  const at = digits.indexOf("e");
  if (at < 0) return digits;
  const sign = digits[0] === "-" ? "-" : "";
  const figures = digits.slice(sign.length, at).replace(".", "");
  const exponent = Number(digits.slice(at + 1));
  return sign + (exponent < 0 ? `0.${"0".repeat(-exponent - 1)}${figures}` : figures.padEnd(exponent + 1, "0"));
}

function special(value: number): string {
  if (Number.isNaN(value)) return "NaN";
  return value > 0 ? "inf" : "-inf";
}

/** The shortest digits that read back as the same double. */
export function floatToText(value: number): string {
  if (!Number.isFinite(value)) return special(value);
  if (Math.abs(value) >= 1e-6 && Math.abs(value) < 1e21) return `${value}`;
  return Object.is(value, -0) ? "-0" : withoutExponent(`${value}`);
}

export function singleToText(value: number): string {
  for (let precision = 1; precision <= 9 && value !== 0; precision++) {
    const shorter = Number(value.toPrecision(precision));
    if (Math.fround(shorter) === value) return floatToText(shorter);
  }
  return floatToText(value);
}

/** As `floatToText`, with NaN shown as the null that it stands for. */
export function floatShown(value: number): string {
  return Number.isNaN(value) ? "null" : floatToText(value);
}

/** As `floatShown`, for a single. Of two shortest forms that are equally near, it takes the even one. */
export function singleShown(value: number): string {
  if (Number.isNaN(value)) return "null";
  const shortest = singleToText(value);
  // `toPrecision` rounds a tie away from zero, so the other form is one less in its last digit.
  if (!/\.\d*[13579]$/.test(shortest)) return shortest;
  const even = shortest.slice(0, -1) + (Number(shortest.at(-1)) - 1);
  const decimals = shortest.length - shortest.indexOf(".") - 1;
  const isNearest = isTie(Math.abs(value), decimals) && Number(`${even}5`) === value;
  return isNearest && Math.fround(Number(even)) === value ? even : shortest;
}

export function realPrinter(isSingle: boolean, isShown = false): (value: number) => string {
  if (isShown) return isSingle ? singleShown : floatShown;
  return isSingle ? singleToText : floatToText;
}

/** A value lies halfway between two roundings exactly when it has one binary place more than `decimals`. */
function isTie(size: number, decimals: number): boolean {
  return (size * 2 ** (decimals + 1)) % 2 === 1;
}

/** For a small size that is clearly not a tie, or else undefined. */
function quickFixed(size: number, decimals: number): string | undefined {
  if (decimals > 9) return undefined;
  const scale = POWERS_OF_TEN[decimals];
  const scaled = size * scale;
  const rounded = Math.floor(scaled + 0.5);
  if (scaled >= SMALL_PRODUCT || Math.abs(scaled - rounded) > 0.4999) return undefined;
  const whole = (rounded / scale) | 0;
  // The 1 in front keeps the zeros after the point.
  return decimals === 0 ? `${whole}` : `${whole}.${`${(rounded - whole * scale + scale) | 0}`.slice(1)}`;
}

/** Rounds the exact binary value, ties to even. */
export function fixedText(value: number, decimals: number): string {
  if (!Number.isFinite(value)) return special(value);
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  const size = Math.abs(value);
  const quick = quickFixed(size, decimals);
  if (quick !== undefined) return sign + quick;
  if (size >= 1e21 || decimals > 99) return sign + exactFixed(size, decimals);
  // `toFixed` rounds a tie up.
  return sign + (isTie(size, decimals) ? exactFixed(size, decimals) : size.toFixed(decimals));
}

function exactFixed(size: number, decimals: number): string {
  let [whole, shift] = [size, 0n];
  while (!Number.isInteger(whole)) [whole, shift] = [whole * 2, shift + 1n];
  const places = Math.min(decimals, 1100);
  const scaled = BigInt(whole) * 10n ** BigInt(places);
  const floor = scaled >> shift;
  const twiceRest = (scaled - (floor << shift)) * 2n;
  const roundsUp = twiceRest > 1n << shift || (twiceRest === 1n << shift && floor % 2n === 1n);
  const digits = (roundsUp ? floor + 1n : floor).toString().padStart(places + 1, "0");
  return places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places).padEnd(decimals, "0")}`;
}

/** For a few digits with at most one point, or else NaN. Both sides of the division are exact, so it rounds rightly. */
function plainDecimal(text: string): number {
  if (text.length >= POWERS_OF_TEN.length) return Number.NaN;
  let digits = 0;
  let point = -1;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (digit === -2 && point < 0 && at > 0) point = at;
    else return Number.NaN;
  }
  if (text.length === 0) return Number.NaN;
  return point < 0 ? digits : digits / POWERS_OF_TEN[text.length - point - 1];
}

export function textToFloat(text: string): number {
  const plain = plainDecimal(text);
  if (!Number.isNaN(plain)) return plain;
  if (/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text)) return Number(text);
  if (!/^[-+]?inf(inity)?$/i.test(text)) return Number.NaN;
  return text[0] === "-" ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
}
