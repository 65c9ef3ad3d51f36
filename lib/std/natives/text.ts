import { characterToText, decodeText, encodeText, nextOffset, trimText } from "../../runtime/text.js";
import type { Vector } from "../../runtime/vector.js";
import type { Natives } from "../native.js";
import { vectorFrom } from "./core.js";

/** The empty text occurs before and after every character. */
function replace(text: string, wanted: string, replacement: string): string {
  if (wanted !== "") return text.split(wanted).join(replacement);
  let result = replacement;
  for (let at = 0; at < text.length; at = nextOffset(text, at))
    result += text.slice(at, nextOffset(text, at)) + replacement;
  return result;
}

export const NATIVES: Natives = {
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
