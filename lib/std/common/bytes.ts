/** Between a `vector<u8>` and a string of bytes, which is how text is stored. */
import type { Layout } from "../../runtime/layout.js";
import { bytesToText, textToBytes } from "../../runtime/text.js";
import type { Vector } from "../../runtime/vector.js";

/** `from` and `till` are the bounds of a slice. */
export function bytesOf({ numbers, length }: Vector, from?: number, till?: number): string {
  const all = Array.isArray(numbers) ? Uint8Array.from(numbers.slice(0, length)) : numbers.subarray(0, length);
  return bytesToText(all.subarray(from, till) as Uint8Array);
}

export function byteVector(layout: Layout, bytes: string): Vector {
  const vector = layout.create(bytes.length) as Vector;
  const { numbers } = vector;
  if (Array.isArray(numbers)) for (let at = 0; at < bytes.length; at++) numbers[at] = bytes.charCodeAt(at);
  else numbers.set(textToBytes(bytes));
  vector.length = bytes.length;
  return vector;
}

export function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}
