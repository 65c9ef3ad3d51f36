import { type Integer, intToText } from "./integer.js";
import { bytesToText, characterToText, textToBytes } from "./text.js";

const MAX_TEXT_BYTES = 2 ** 29 - 24;
const LONG_PIECE = 200;

const FIRST_BYTES = 1024;
/** A larger buffer is not worth keeping alive. */
const MOST_SPARE_BYTES = 64 * 1024;

interface Room {
  readonly bytes: Uint8Array;
  readonly words: DataView;
}

function newRoom(size: number): Room {
  const bytes = new Uint8Array(size);
  return { bytes, words: new DataView(bytes.buffer) };
}

/** That of the builder which finished last. A new buffer costs more than a short text does. */
let spare: Room | undefined;

/** Bytes that a loop appends to a text. The caller keeps the count, and each method gives the new one. */
export class TextBuilder {
  readonly start: string;
  #bytes: Uint8Array;
  #words: DataView;
  /** The latest count. */
  #end = 0;
  #finished: string | undefined = undefined;

  constructor(start: string) {
    const { bytes, words } = spare ?? newRoom(FIRST_BYTES);
    spare = undefined;
    this.start = start;
    this.#bytes = bytes;
    this.#words = words;
  }

  /** Valid until more is added. */
  get bytes(): Uint8Array {
    return this.#bytes;
  }

  #grow(needed: number): Uint8Array {
    const room = MAX_TEXT_BYTES - this.start.length;
    if (needed > room) throw new RangeError("Invalid string length");
    const { bytes, words } = newRoom(Math.min(room, Math.max(needed, this.#bytes.length * 4)));
    bytes.set(this.#bytes);
    this.#bytes = bytes;
    this.#words = words;
    return bytes;
  }

  addText(count: number, text: string): number {
    const end = count + text.length;
    const bytes = end > this.#bytes.length ? this.#grow(end) : this.#bytes;
    if (text.length > LONG_PIECE) bytes.set(textToBytes(text), count);
    else for (let index = 0; index < text.length; index++) bytes[count + index] = text.charCodeAt(index);
    return (this.#end = end);
  }

  addWord(count: number, word: number, length: number): number {
    if (count + 4 > this.#bytes.length) this.#grow(count + 4);
    this.#words.setInt32(count, word, true);
    return (this.#end = count + length);
  }

  addCharacter(count: number, code: number): number {
    if (code === 0 || code >= 128 || count >= this.#bytes.length) return this.addText(count, characterToText(code));
    this.#bytes[count] = code;
    return (this.#end = count + 1);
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
    return (this.#end = first + digits);
  }

  /** The text as it was at this count. Nothing may be added afterwards. */
  finish(count: number): string {
    if (this.#finished === undefined) {
      this.#finished = bytesToText(this.#bytes.subarray(0, this.#end));
      if (this.#bytes.length <= MOST_SPARE_BYTES) spare = { bytes: this.#bytes, words: this.#words };
    }
    return this.start + this.#finished.slice(0, count);
  }
}
