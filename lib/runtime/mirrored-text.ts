/** The bytes of a text that keeps growing. Each read gives what the op of that name gives for the text itself. */
import { type Integer, NULL, saturated } from "./integer.js";
import { bytesToText, characterAt, sliceText } from "./text.js";
import { TextBuilder } from "./text-builder.js";

/** A character reaches at most this far to either side of any of its bytes. */
const MARGIN = 3;
const FIRST_WINDOW = 64;
const MOST_SEARCHES = 8;

export class MirroredText {
  readonly place: number;
  readonly #builder = new TextBuilder("");
  #text: string;
  #length: number;
  #readsSinceAppend = 0;
  /** So many characters start in so many bytes. */
  #characters = 0;
  #countedBytes = 0;
  /** For each text that was looked for: it does not start before this offset. */
  readonly #searched = new Map<string, number>();

  constructor(text: string, place: number) {
    this.place = place;
    this.#text = text;
    this.#length = this.#builder.addText(0, text);
  }

  isOf(text: string): boolean {
    return this.#length === text.length && this.#text === text;
  }

  extend(piece: string, whole: string): void {
    this.#length = this.#builder.addText(this.#length, piece);
    this.#text = whole;
    this.#readsSinceAppend = 0;
  }

  /** False once the text has been read so often that to flatten it would have been cheaper. */
  noteRead(): boolean {
    return ++this.#readsSinceAppend < this.#length >> 4;
  }

  #window(from: number, to: number): string {
    const { bytes } = this.#builder;
    const end = Math.min(to, this.#length);
    if (end - from > 12) return bytesToText(bytes.subarray(from, end));
    let text = "";
    for (let at = from; at < end; at++) text += String.fromCharCode(bytes[at]);
    return text;
  }

  /** The byte that an index names, counting a negative one from the end; -1 for none. */
  #offsetOf(index: Integer): number {
    if (typeof index !== "number") return -1;
    const offset = index < 0 ? index + this.#length : index;
    return offset < this.#length ? Math.max(offset, -1) : -1;
  }

  byteAt(index: Integer): number {
    const offset = this.#offsetOf(index);
    return offset < 0 ? 0 : this.#builder.bytes[offset];
  }

  characterAt(index: Integer): number {
    const byte = this.byteAt(index);
    if (byte < 0x80) return byte;
    const offset = this.#offsetOf(index);
    const from = Math.max(0, offset - MARGIN);
    return characterAt(this.#window(from, offset + MARGIN + 1), offset - from);
  }

  slice(from: Integer, to: Integer): string {
    const start = from === NULL ? 0 : saturated(from);
    const last = saturated(to);
    const end = last < 0 ? last + this.#length : Math.min(last, this.#length);
    if (start < 0 || start >= end) return "";
    // A long slice costs as much as flattening, after which V8 makes slices for nothing.
    if (end - start > this.#length >> 1) return sliceText(this.#text, from, to);
    const shift = Math.max(0, start - MARGIN);
    return sliceText(this.#window(shift, end + MARGIN), start - shift, end - shift);
  }

  #hasAt(offset: number, part: string): boolean {
    const { bytes } = this.#builder;
    if (part.length > this.#length) return false;
    for (let at = 0; at < part.length; at++) if (bytes[offset + at] !== part.charCodeAt(at)) return false;
    return true;
  }

  startsWith(part: string): boolean {
    return this.#hasAt(0, part);
  }

  endsWith(part: string): boolean {
    return this.#hasAt(this.#length - part.length, part);
  }

  /** Goes on from where the last search for the same text stopped. */
  indexOf(part: string): number {
    let from = this.#searched.get(part) ?? 0;
    let isFound = false;
    for (let size = FIRST_WINDOW; !isFound && from + part.length <= this.#length; size *= 2) {
      const window = this.#window(from, from + size + part.length);
      const at = window.indexOf(part);
      isFound = at >= 0;
      from += isFound ? at : window.length - part.length + 1;
    }
    if (this.#searched.size === MOST_SEARCHES && !this.#searched.has(part)) this.#searched.clear();
    this.#searched.set(part, from);
    return isFound ? from : -1;
  }

  lastIndexOf(part: string): number {
    for (let size = FIRST_WINDOW; ; size *= 4) {
      const from = Math.max(0, this.#length - size - part.length);
      const at = this.#window(from, this.#length).lastIndexOf(part);
      if (at >= 0 || from === 0) return at < 0 ? -1 : from + at;
    }
  }

  countCharacters(): number {
    const { bytes } = this.#builder;
    for (; this.#countedBytes < this.#length; this.#countedBytes++)
      if ((bytes[this.#countedBytes] & 0xc0) !== 0x80) this.#characters++;
    return this.#characters;
  }
}
