import { type Integer, saturated } from "../../runtime/integer.js";
import {
  characterToText,
  decodeText,
  encodeText,
  NULL_TEXT,
  nextOffset,
  textToBytes,
  trimText,
} from "../../runtime/text.js";
import type { Vector } from "../../runtime/vector.js";
import { bytesOf, isUtf8 } from "../common/bytes.js";
import type { Natives } from "../common/native.js";
import { vectorFrom } from "../common/vectors.js";

/** The empty text occurs before and after every character. */
function replace(text: string, wanted: string, replacement: string): string {
  if (wanted !== "") return text.split(wanted).join(replacement);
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
  return separator === "" ? [text] : text.split(separator);
}

export const NATIVES: Natives = {
  "text.fromBytes": () => fromBytes,
  "text.sliceCharacters": () => sliceCharacters,
  "text.splitAtText":
    ({ result }) =>
    (text: string, separator: string) =>
      vectorFrom(result, splitAtText(text, separator)),
  "text.hasAt": () => (text: string, position: Integer, part: string) =>
    saturated(position) >= 0 && saturated(position) <= text.length && text.startsWith(part, saturated(position)),
  "text.trim": () => trimText,
  "text.replace": () => replace,
  "text.lower": () => (text: string) => encodeText(decodeText(text).toLowerCase()),
  "text.upper": () => (text: string) => encodeText(decodeText(text).toUpperCase()),
  "text.split":
    ({ result }) =>
    (text: string, separator: number) =>
      vectorFrom(result, text === "" ? [] : text.split(characterToText(separator) || "\0")),
  "text.join": () => (parts: Vector, separator: string) => parts.refs.slice(0, parts.length).join(separator),
};
