import { type Integer, intToText } from "./integer.js";
import { bytesToText, characterToText, textToBytes } from "./text.js";

const MAX_TEXT_BYTES = 2 ** 29 - 24;
const LONG_PIECE = 200;

/** Bytes that a loop appends to a text. The caller keeps the count, and each method gives the new one. */
export class TextBuilder {
  readonly start: string;
  #bytes = new Uint8Array(1024);
  #words = new DataView(this.#bytes.buffer);

  constructor(start: string) {
    this.start = start;
  }

  #grow(needed: number): Uint8Array {
    const room = MAX_TEXT_BYTES - this.start.length;
    if (needed > room) throw new RangeError("Invalid string length");
    const larger = new Uint8Array(Math.min(room, Math.max(needed, this.#bytes.length * 4)));
    larger.set(this.#bytes);
    this.#bytes = larger;
    this.#words = new DataView(larger.buffer);
    return larger;
  }

  addText(count: number, text: string): number {
    const end = count + text.length;
    const bytes = end > this.#bytes.length ? this.#grow(end) : this.#bytes;
    if (text.length > LONG_PIECE) bytes.set(textToBytes(text), count);
    else for (let index = 0; index < text.length; index++) bytes[count + index] = text.charCodeAt(index);
    return end;
  }

  addWord(count: number, word: number, length: number): number {
    if (count + 4 > this.#bytes.length) this.#grow(count + 4);
    this.#words.setInt32(count, word, true);
    return count + length;
  }

  addCharacter(count: number, code: number): number {
    if (code === 0 || code >= 128 || count >= this.#bytes.length) return this.addText(count, characterToText(code));
    this.#bytes[count] = code;
    return count + 1;
  }

  addInteger(count: number, integer: Integer, width: number): number {
    const bytes = this.#bytes;
    if (typeof integer !== "number" || integer < 0 || integer >= 1e9 || count + width + 10 > bytes.length)
      return this.addText(count, intToText(integer).padStart(width));
    let rest = integer | 0;
    let digits = 1;
    // One loop for every size: a branch that first runs late would make V8 compile the caller again.
    for (let limit = 10; limit <= rest; limit *= 10) digits++;
    let first = count;
    for (; first + digits < count + width; first++) bytes[first] = 32;
    for (let at = first + digits - 1; at >= first; at--) {
      const higher = (rest / 10) | 0;
      bytes[at] = 48 + rest - higher * 10;
      rest = higher;
    }
    return first + digits;
  }

  finish(count: number): string {
    return this.start + bytesToText(this.#bytes.subarray(0, count));
  }
}
