/**
 * A Loft text is a JavaScript string whose units are its UTF-8 bytes. Length, offsets, search and
 * order are then V8's own; only the edges of the runtime convert.
 */
import { type Integer, NULL, saturated } from "./integer.js";

export const NULL_TEXT = "\0";

const NOT_ASCII = /[^\0-\x7f]/;
const REPLACEMENT = 0xfffd;
/** Up to this length a loop over the bytes beats anything cleverer. */
const SHORT = 24;

/** Node's Buffer, where there is one, converts many times faster. */
const buffers = (globalThis as { Buffer?: typeof Buffer }).Buffer;

export function bytesToText(bytes: Uint8Array): string {
  if (buffers && bytes.length > 16)
    return buffers.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
  let text = "";
  for (let at = 0; at < bytes.length; at += 4096)
    text += String.fromCharCode.apply(null, bytes.subarray(at, at + 4096) as unknown as number[]);
  return text;
}

export function textToBytes(text: string): Uint8Array {
  if (buffers) return buffers.from(text, "latin1");
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** Moves many texts into or out of one array of bytes, with no array made for each. */
export class TextBytes {
  readonly #bytes: Uint8Array;
  readonly #buffer: Buffer | undefined;

  constructor(memory: ArrayBufferLike) {
    this.#bytes = new Uint8Array(memory);
    this.#buffer = buffers?.from(memory);
  }

  write(text: string, at: number): void {
    if (this.#buffer && text.length > SHORT) this.#buffer.write(text, at, "latin1");
    else for (let index = 0; index < text.length; index++) this.#bytes[at + index] = text.charCodeAt(index);
  }

  read(from: number, to: number): string {
    return this.#buffer ? this.#buffer.toString("latin1", from, to) : bytesToText(this.#bytes.subarray(from, to));
  }
}

export function isAscii(text: string): boolean {
  if (text.length > SHORT) return !NOT_ASCII.test(text);
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) > 127) return false;
  return true;
}

/** From a JavaScript string to a Loft text. */
export function encodeText(string: string): string {
  return NOT_ASCII.test(string) ? bytesToText(new TextEncoder().encode(string)) : string;
}

/** From a Loft text to a JavaScript string. */
export function decodeText(text: string): string {
  return NOT_ASCII.test(text) ? new TextDecoder("utf-8", { ignoreBOM: true }).decode(textToBytes(text)) : text;
}

export function characterToText(code: number): string {
  if (code < 0x80) return code === 0 ? "" : String.fromCharCode(code);
  const last = 0x80 | (code & 63);
  if (code < 0x800) return String.fromCharCode(0xc0 | (code >> 6), last);
  const middle = 0x80 | ((code >> 6) & 63);
  if (code < 0x10000) return String.fromCharCode(0xe0 | (code >> 12), middle, last);
  return String.fromCharCode(0xf0 | (code >> 18), 0x80 | ((code >> 12) & 63), middle, last);
}

function isContinuation(text: string, offset: number): boolean {
  return offset < text.length && (text.charCodeAt(offset) & 0xc0) === 0x80;
}

function startOfCharacter(text: string, offset: number): number {
  let start = offset;
  while (start > 0 && offset - start < 3 && isContinuation(text, start)) start--;
  return start;
}

export function nextOffset(text: string, offset: number): number {
  let end = offset + 1;
  if (offset < text.length && text.charCodeAt(offset) >= 0xc0)
    while (end - offset < 4 && isContinuation(text, end)) end++;
  return end;
}

/** The whole character that holds byte `index`; U+FFFD where the bytes are not UTF-8. */
export function characterAt(text: string, index: Integer): number {
  if (typeof index !== "number") return 0;
  const offset = index < 0 ? index + text.length : index;
  if (offset < 0 || offset >= text.length) return 0;
  let lead = text.charCodeAt(offset);
  if (lead < 0x80) return lead;
  if (lead >= 0xc2 && lead < 0xe0 && offset + 1 < text.length) {
    const last = text.charCodeAt(offset + 1) ^ 0x80;
    return last < 64 ? ((lead & 31) << 6) | last : REPLACEMENT;
  }
  const start = lead < 0xc0 ? startOfCharacter(text, offset) : offset;
  lead = text.charCodeAt(start);
  const width = sequenceLength(lead);
  if (lead < 0xc2 || lead > 0xf4 || start + width <= offset) return REPLACEMENT;
  let code = lead & (0x7f >> width);
  for (let next = start + 1; next < start + width; next++) {
    const bits = next < text.length ? text.charCodeAt(next) ^ 0x80 : 64;
    if (bits >= 64) return REPLACEMENT;
    code = (code << 6) | bits;
  }
  return characterLength(code) !== width || code > 0x10ffff ? REPLACEMENT : code;
}

export function characterLength(code: number): number {
  if (code < 0x80) return 1;
  if (code < 0x800) return 2;
  return code < 0x10000 ? 3 : 4;
}

/** How many bytes a character has, by its first. Not for ASCII. */
function sequenceLength(lead: number): number {
  if (lead < 0xe0) return 2;
  return lead < 0xf0 ? 3 : 4;
}

/** The offset after the character `code`, which was read at `offset`. */
export function offsetAfter(text: string, offset: number, code: number): number {
  return code === REPLACEMENT ? nextOffset(text, offset) : offset + characterLength(code);
}

/** Never cuts a character: the start moves back and the end forward. */
export function sliceText(text: string, from: Integer, to: Integer): string {
  // A null start is 0, so that `path[path.rfind("/") + 1..]` is the whole of a path without a slash.
  const start = from === NULL ? 0 : saturated(from);
  let end = saturated(to);
  end = end < 0 ? end + text.length : Math.min(end, text.length);
  if (start < 0 || start >= end) return "";
  const limit = end + 3;
  while (end < limit && isContinuation(text, end)) end++;
  return text.slice(startOfCharacter(text, start), end);
}

function countStarts(text: string): number {
  let count = 0;
  for (let offset = 0; offset < text.length; offset++) if ((text.charCodeAt(offset) & 0xc0) !== 0x80) count++;
  return count;
}

/** The long texts that were counted last, since a loop may ask on every pass. */
const counted = ["", "", "", ""];
const counts = [0, 0, 0, 0];
let oldestCounted = 0;

function countLong(text: string): number {
  // Lengths come first: to compare two texts of the same length may take as long as to count one.
  for (let at = 0; at < counted.length; at++)
    if (counted[at].length === text.length && counted[at] === text) return counts[at];
  const count = NOT_ASCII.test(text) ? countStarts(text) : text.length;
  counted[oldestCounted] = text;
  counts[oldestCounted] = count;
  oldestCounted = (oldestCounted + 1) % counted.length;
  return count;
}

export function countCharacters(text: string): number {
  return text.length > SHORT ? countLong(text) : countStarts(text);
}

/** By the numbers that the prelude uses: lower case, upper case, numeric, alphabetic, whitespace, control. */
const CLASS_NAMES = ["Lowercase", "Uppercase", "N", "Alphabetic", "White_Space", "Cc"];
const KNOWN = 0x80;
const classes = new Uint8Array(0x110000);
let patterns: RegExp[] | undefined;

function asciiClasses(code: number): number {
  if (code >= 97 && code <= 122) return 1 | 8;
  if (code >= 65 && code <= 90) return 2 | 8;
  if (code >= 48 && code <= 57) return 4;
  return (code === 32 || (code >= 9 && code <= 13) ? 16 : 0) | (code < 32 || code === 127 ? 32 : 0);
}

function classify(code: number): number {
  if (code < 128) return asciiClasses(code);
  patterns ??= CLASS_NAMES.map((name) => new RegExp(`\\p{${name}}`, "u"));
  return patterns.reduce(
    (bits, pattern, index) => bits | (pattern.test(String.fromCodePoint(code)) ? 1 << index : 0),
    0,
  );
}

/** Whether the character is in any class of the bit mask. */
export function hasClass(code: number, mask: number): boolean {
  if (classes[code] === 0) classes[code] = KNOWN | classify(code);
  return (classes[code] & mask) !== 0;
}

export function trimText(text: string, atStart: boolean, atEnd: boolean): string {
  let start = 0;
  let end = text.length;
  while (atStart && start < end && hasClass(characterAt(text, start), 16)) start = nextOffset(text, start);
  while (atEnd && end > start && hasClass(characterAt(text, end - 1), 16)) end = startOfCharacter(text, end - 1);
  return text.slice(start, end);
}
