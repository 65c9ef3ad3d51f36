import { type Integer, NULL, saturated } from "../../runtime/integer.js";
import type { Layout } from "../../runtime/layout.js";
import type { LoftRecord } from "../../runtime/shape.js";
import { bytesToText, decodeText, encodeText, textToBytes } from "../../runtime/text.js";
import type { CallSite, Native, Natives } from "../native.js";
import { decodeBinary, encodeBinary } from "./binary.js";
import { vectorFrom } from "./core.js";

/** The tags of the prelude's `Format`. */
const [TEXT_FILE, LITTLE_ENDIAN, DIRECTORY, NOT_EXISTS] = [1, 2, 4, 5];

/** Undefined for a path whose `..` parts climb above where it starts: such a file does not exist for a program. */
function allowedPath(text: string): string | undefined {
  let depth = 0;
  for (const part of text.split(/[/\\]/)) {
    depth += part === ".." ? -1 : part === "." || part === "" ? 0 : 1;
    if (depth < 0) return undefined;
  }
  return decodeText(text);
}

function onPath<Rest extends unknown[], T>(
  refused: (site: CallSite) => T,
  act: (site: CallSite, path: string, ...rest: Rest) => T,
): Native {
  return (site) =>
    (text: string, ...rest: Rest) => {
      const path = allowedPath(text);
      return path === undefined ? refused(site) : act(site, path, ...rest);
    };
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** A byte-order mark says how the file was saved, and is not part of its text. */
function readText({ runtime }: CallSite, path: string): string {
  const { host } = runtime;
  const bytes = host.files.read(path) ?? new Uint8Array(0);
  const mark = (bytes[0] << 8) | bytes[1];
  if (mark === 0xfffe || mark === 0xfeff)
    return encodeText(new TextDecoder(mark === 0xfffe ? "utf-16le" : "utf-16be").decode(bytes));
  const text = bytesToText(mark === 0xefbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes);
  if (!/[\x80-\xff]/.test(text) || isUtf8(bytes)) return text;
  const line = text.split("\n").findIndex((each) => !isUtf8(textToBytes(each))) + 1;
  host.writeError(
    `warning: '${path}' reads as empty, because line ${line} is not valid UTF-8: the file is binary, or uses a legacy ` +
      "code page such as Windows-1252. Save it as UTF-8, or take its bytes with `f#read(n)`.\n",
  );
  return "";
}

function linesOf(text: string): string[] {
  const lines = text.split(text.includes("\n") ? /\r?\n/ : "\r");
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

function write(
  { runtime: { host } }: CallSite,
  text: string,
  position: number,
  bytes: string,
  truncates: boolean,
): boolean {
  const path = allowedPath(text);
  const problem =
    path === undefined
      ? "the path climbs out of its directory"
      : host.files.writeAt(path, position, textToBytes(bytes), truncates);
  if (problem) host.writeError(`warning: cannot write to file '${decodeText(text)}': ${problem}\n`);
  return !problem;
}

/** The properties of the prelude's `File`. */
function fileFields({ shape }: Layout): Record<"path" | "format" | "ref" | "current" | "next", string> {
  const [path, , format, ref, current, next] = shape.slots.map(({ property }) => property);
  return { path, format, ref, current, next };
}

const writeValue: Native = (site) => {
  const { path, format, ref, current, next } = fileFields(site.parameters[0]);
  return (file: LoftRecord, value: unknown) => {
    if (file[format] === DIRECTORY) return;
    const position = Math.max(0, saturated(file[next] as Integer));
    const bytes = encodeBinary(value, site.parameters[1], file[format] === LITTLE_ENDIAN);
    // `ref` says that this handle has been used: its first write replaces the file, later ones continue.
    if (!write(site, file[path] as string, position, bytes, file[ref] === NULL)) return;
    if (file[format] === NOT_EXISTS) file[format] = TEXT_FILE;
    file[ref] = 1;
    file[current] = position;
    file[next] = position + bytes.length;
  };
};

const readValue: Native = ({ runtime, parameters, result }) => {
  const { path, format, ref, current, next } = fileFields(parameters[0]);
  return (file: LoftRecord, size: Integer) => {
    const name = allowedPath(file[path] as string);
    const position = Math.max(0, saturated(file[next] as Integer));
    const count = Math.max(0, saturated(size));
    const bytes = name === undefined ? new Uint8Array(0) : runtime.host.files.readAt(name, position, count);
    const isWhole = bytes.length === count || result.shape.kind === "text";
    if (bytes.length > 0) file[ref] = 1;
    file[current] = position;
    file[next] = position + (isWhole ? bytes.length : 0);
    return isWhole ? decodeBinary(bytes, result, file[format] === LITTLE_ENDIAN) : result.nullValue();
  };
};

const no = (): boolean => false;

export const NATIVES: Natives = {
  "file.isAllowed": onPath(no, () => true),
  "file.format": onPath(
    () => NOT_EXISTS,
    ({ runtime }, path) => {
      const kind = runtime.host.files.describe(path)?.kind;
      return kind === "file" ? TEXT_FILE : kind === "directory" ? DIRECTORY : NOT_EXISTS;
    },
  ),
  "file.size": onPath<[], Integer>(
    () => NULL,
    ({ runtime }, path) => runtime.host.files.describe(path)?.size ?? NULL,
  ),
  "file.content": onPath(() => "", readText),
  "file.lines": onPath(
    ({ result }) => vectorFrom(result, []),
    (site, path) => vectorFrom(site.result, linesOf(readText(site, path))),
  ),
  "file.list": onPath(
    ({ result }) => vectorFrom(result, []),
    ({ runtime, result }, path) => vectorFrom(result, runtime.host.files.list(path).map(encodeText)),
  ),
  "file.delete": onPath(no, ({ runtime }, path) => !runtime.host.files.remove(path)),
  "file.move": onPath(no, ({ runtime }, path, to: string) => !runtime.host.files.rename(path, decodeText(to))),
  "file.makeDirectory": onPath(
    no,
    ({ runtime }, path, withParents: boolean) => !runtime.host.files.makeDirectory(path, withParents),
  ),
  "file.resize": onPath(no, ({ runtime }, path, size: Integer) => !runtime.host.files.resize(path, saturated(size))),
  "file.write": (site) => (path: string, text: string) => write(site, path, 0, text, true),
  "file.writeValue": writeValue,
  "file.readValue": readValue,
  "file.separator":
    ({ runtime }) =>
    () =>
      runtime.host.files.separator.charCodeAt(0),
};
