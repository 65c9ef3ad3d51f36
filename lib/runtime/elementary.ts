/**
 * `ln`, `exp` and `pow` to about 0.51 units in the last place, so that they print the digits that C's do. V8's own
 * are often one unit off. All work on pairs of doubles, whose sum has about 100 bits, around a small table.
 */

const POINT = 128n;
const SPLIT = 2 ** 27 + 1;
/** ln 2, with enough trailing zeros in the first part that its product with an exponent is exact. */
const [LN2_HIGH, LN2_LOW] = [0.6931471803691238, 1.9082149292705877e-10];
const [LOG_STEPS, EXP_STEPS] = [128, 64];

const bits = new DataView(new ArrayBuffer(8));
/** The second half of the latest `preciseLog`. */
const rest = new Float64Array(1);
const logs = new Float64Array(4 * LOG_STEPS).fill(Number.NaN);
const powersOfTwo = new Float64Array(2 * EXP_STEPS).fill(Number.NaN);

/** ln(a / b) in fixed point, by the series of 2 atanh((a - b) / (a + b)). */
function fixedLog(a: bigint, b: bigint): bigint {
  const ratio = ((a - b) << POINT) / (a + b);
  let sum = 0n;
  for (let term = ratio, n = 1n; term !== 0n; term = (term * ratio * ratio) / (1n << (2n * POINT)), n += 2n)
    sum += term / n;
  return 2n * sum;
}

function fixedExp(x: bigint): bigint {
  let sum = 0n;
  for (let term = 1n << POINT, n = 1n; term !== 0n; term = ((term * x) >> POINT) / n++) sum += term;
  return sum;
}

function store(table: Float64Array, entry: number, fixed: bigint): void {
  const scale = 2 ** Number(POINT);
  table[2 * entry] = Number(fixed) / scale;
  table[2 * entry + 1] = Number(fixed - BigInt(Number(fixed))) / scale;
}

/** What `product`, the rounded a * b, lacks (Dekker). */
function productError(a: number, b: number, product: number): number {
  const aHigh = a * SPLIT - (a * SPLIT - a);
  const bHigh = b * SPLIT - (b * SPLIT - b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** What `sum`, the rounded a + b, lacks (Knuth). */
function sumError(a: number, b: number, sum: number): number {
  return a - (sum - (sum - a)) + (b - (sum - a));
}

function twoTo(exponent: number): number {
  bits.setUint32(0, (exponent + 1023) << 20);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

function isOrdinary(x: number): boolean {
  return x > 1e-300 && x < 1e300;
}

/** With x = 2^k * c * (1 + r) and c in the table, ln x = k ln 2 + ln c + ln(1 + r). */
function preciseLog(x: number): number {
  bits.setFloat64(0, x * Math.SQRT2);
  const k = (bits.getUint16(0) >> 4) - 1023;
  const m = x * twoTo(-k);
  const entry = (m * LOG_STEPS + 0.5) | 0;
  if (Number.isNaN(logs[2 * entry])) store(logs, entry, fixedLog(BigInt(entry), BigInt(LOG_STEPS)));
  const c = entry / LOG_STEPS;
  const r = (m - c) / c;
  const rLow = (m - c - r * c - productError(r, c, r * c)) / c;
  const square = r * r;
  const tail = r * square * (1 / 3 - r * (1 / 4 - r * (1 / 5 - r * (1 / 6 - r * (1 / 7 - r * (1 / 8 - r / 9))))));
  const base = k * LN2_HIGH + logs[2 * entry];
  const linear = base + r;
  const high = linear - square / 2;
  const lost =
    sumError(k * LN2_HIGH, logs[2 * entry], base) + sumError(base, r, linear) + sumError(linear, -square / 2, high);
  const low = lost + k * LN2_LOW + logs[2 * entry + 1] + rLow * (1 - r) - productError(r, r, square) / 2 + tail;
  rest[0] = high - (high + low) + low;
  return high + low;
}

export function logarithm(x: number): number {
  return isOrdinary(x) ? preciseLog(x) : Math.log(x);
}

/** e to the power high + low. */
function preciseExp(high: number, low: number): number {
  const steps = Math.round(high * (EXP_STEPS / Math.LN2));
  const entry = steps & (EXP_STEPS - 1);
  if (Number.isNaN(powersOfTwo[2 * entry]))
    store(powersOfTwo, entry, fixedExp((fixedLog(2n, 1n) * BigInt(entry)) / BigInt(EXP_STEPS)));
  const r = high - steps * (LN2_HIGH / EXP_STEPS) + (low - steps * (LN2_LOW / EXP_STEPS));
  const series = r + r * r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r / 720))));
  const scale = powersOfTwo[2 * entry];
  return (scale + (powersOfTwo[2 * entry + 1] + scale * series)) * twoTo((steps - entry) / EXP_STEPS);
}

export function exponential(x: number): number {
  return Math.abs(x) < 700 ? preciseExp(x, 0) : Math.exp(x);
}

/** As in C: unlike JavaScript's, a power of one is always one. */
export function power(base: number, exponent: number): number {
  if (exponent === 2) return base * base;
  if (base === 1 || (base === -1 && Math.abs(exponent) === Number.POSITIVE_INFINITY)) return 1;
  if (!isOrdinary(Math.abs(base)) || (base < 0 && !Number.isInteger(exponent))) return base ** exponent;
  const log = preciseLog(Math.abs(base));
  const high = log * exponent;
  if (!(Math.abs(high) < 700)) return base ** exponent;
  const size = preciseExp(high, productError(log, exponent, high) + rest[0] * exponent);
  return base < 0 && exponent % 2 !== 0 ? -size : size;
}
