import { type Integer, saturated } from "../../runtime/integer.js";
import {
  characterToText,
  decodeText,
  encodeText,
  isAscii,
  NULL_TEXT,
  nextOffset,
  textToBytes,
  trimText,
} from "../../runtime/text.js";
import { Vector } from "../../runtime/vector.js";
import { bytesOf, isUtf8 } from "../common/bytes.js";
import type { Natives } from "../common/native.js";

/** Up to this length a loop over `indexOf` beats `split`, which leaves optimised code. */
const SHORT = 200;

function replaceInShort(text: string, wanted: string, replacement: string): string {
  let result = "";
  let from = 0;
  for (let at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, from)) {
    result += text.slice(from, at) + replacement;
    from = at + wanted.length;
  }
  return result + text.slice(from);
}

/** For a separator that is not empty. */
function split(text: string, separator: string): string[] {
  if (text.length > SHORT) return text.split(separator);
  const parts: string[] = [];
  let from = 0;
  for (let at = text.indexOf(separator); at >= 0; at = text.indexOf(separator, from)) {
    parts.push(text.slice(from, at));
    from = at + separator.length;
  }
  parts.push(text.slice(from));
  return parts;
}

/** The empty text occurs before and after every character. */
function replace(text: string, wanted: string, replacement: string): string {
  if (wanted !== "")
    return text.length > SHORT ? text.split(wanted).join(replacement) : replaceInShort(text, wanted, replacement);
  let result = replacement;
  for (let at = 0; at < text.length; at = nextOffset(text, at))
    result += text.slice(at, nextOffset(text, at)) + replacement;
  return result;
}

/** The bounds are those of a slice: a negative one counts from the end, and both stop at the ends. */
function fromBytes(bytes: Vector, from: Integer, till: Integer): string {
  const text = bytesOf(bytes, ...[from, till].map(saturated));
  return isUtf8(textToBytes(text)) ? text : "";
}

function sliceCharacters(text: string, from: Integer, till: Integer): string {
  if (text === NULL_TEXT) return "";
  const bounds = [saturated(from), saturated(till)];
  if (!/[\x80-\xff]/.test(text)) return text.slice(...bounds);
  return (text.match(/[^\x80-\xbf][\x80-\xbf]*/g) ?? []).slice(...bounds).join("");
}

function splitAtText(text: string, separator: string): string[] {
  if (text === "" || text === NULL_TEXT) return [];
  return separator === "" ? [text] : split(text, separator);
}

export const NATIVES: Natives = {
  "text.fromBytes": () => fromBytes,
  "text.sliceCharacters": () => sliceCharacters,
  "text.splitAtText":
    ({ result }) =>
    (text: string, separator: string) =>
      new Vector(result).adopt(splitAtText(text, separator)),
  "text.hasAt": () => (text: string, position: Integer, part: string) =>
    saturated(position) >= 0 && saturated(position) <= text.length && text.startsWith(part, saturated(position)),
  "text.trim": () => trimText,
  "text.replace": () => replace,
  "text.lower": () => (text: string) =>
    isAscii(text) ? text.toLowerCase() : encodeText(decodeText(text).toLowerCase()),
  "text.upper": () => (text: string) =>
    isAscii(text) ? text.toUpperCase() : encodeText(decodeText(text).toUpperCase()),
  "text.split":
    ({ result }) =>
    (text: string, separator: number) =>
      new Vector(result).adopt(text === "" ? [] : split(text, characterToText(separator) || "\0")),
  "text.join":
    () =>
    ({ refs, refStart, length }: Vector, separator: string) =>
      refs.slice(refStart, refStart + length).join(separator),
};
