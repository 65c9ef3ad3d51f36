import type { Diagnostics } from "./diagnostic.js";
import { SourceFile } from "./source.js";

export const MAX_SOURCE_BYTES = 64 * 2 ** 20;

function encodingOf(bytes: Uint8Array): string {
  const mark = (bytes[0] << 8) | bytes[1];
  if (mark === 0xfffe) return "utf-16le";
  return mark === 0xfeff ? "utf-16be" : "utf-8";
}

/** The text of a file, whatever its byte-order mark and line breaks. Invalid bytes become U+FFFD. */
export function sourceText(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, "\n");
}

/** Reads UTF-8, or UTF-16 with a byte-order mark. A file that is neither gives an error and counts as empty. */
export function decodeSource(path: string, bytes: Uint8Array, diagnostics: Diagnostics): SourceFile {
  const refuse = (shown: string, offset: number, message: string, hint?: string): SourceFile => {
    diagnostics.error(
      hint ? "syntax" : "limit",
      { file: new SourceFile(path, shown), start: offset, end: offset + 1 },
      message,
      { hint },
    );
    return new SourceFile(path, "");
  };
  if (bytes.length > MAX_SOURCE_BYTES)
    return refuse("", 0, `Source size limit exceeded: a file may have ${MAX_SOURCE_BYTES / 2 ** 20} MB`);
  const file = new SourceFile(path, sourceText(bytes));
  const nul = file.text.indexOf("\0");
  if (nul >= 0)
    return refuse(
      file.text,
      nul,
      "The file holds a NUL byte: it is binary, or UTF-16 without a byte-order mark",
      "Save it as UTF-8.",
    );
  const replaced = file.text.indexOf("\uFFFD");
  if (replaced < 0 || isValid(bytes)) return file;
  return refuse(
    file.text,
    replaced,
    "The file is not valid UTF-8: it seems to use a legacy code page, such as Windows-1252",
    "Save it as UTF-8.",
  );
}

/** A source that is given as its text, or as the bytes of its file. */
export function sourceFileOf(path: string, source: string | Uint8Array, diagnostics: Diagnostics): SourceFile {
  return typeof source === "string" ? new SourceFile(path, source) : decodeSource(path, source, diagnostics);
}

function isValid(bytes: Uint8Array): boolean {
  try {
    new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}
