import type { FileSystem } from "../../host/host.js";
import { type Integer, NULL, saturated } from "../../runtime/integer.js";
import { bytesToText, encodeText, NULL_TEXT, textToBytes } from "../../runtime/text.js";
import type { Vector } from "../../runtime/vector.js";
import { bytesOf, byteVector, isUtf8 } from "../common/bytes.js";
import type { CallSite, Native, Natives } from "../common/native.js";
import { climbsOut, hostPath } from "../common/paths.js";
import { vectorFrom } from "../common/vectors.js";
import { readHostFile } from "../common/whole-files.js";
import { DIRECTORY, NOT_EXISTS, readValue, sizeOf, TEXT_FILE, write, writeValue } from "./file-handle.js";

function onPath<Rest extends unknown[], T>(
  refused: (site: CallSite) => T,
  act: (site: CallSite, path: string, ...rest: Rest) => T,
): Native {
  return (site) =>
    (text: string, ...rest: Rest) => {
      const path = hostPath(site.runtime, text);
      return path === undefined ? refused(site) : act(site, path, ...rest);
    };
}

/** The bytes as text; undefined, with a warning that the file reads as `instead`, when they are not UTF-8. */
function validText({ runtime }: CallSite, path: string, bytes: Uint8Array, instead: string): string | undefined {
  const text = bytesToText(bytes);
  if (!/[\x80-\xff]/.test(text) || isUtf8(bytes)) return text;
  const line = text.split("\n").findIndex((each) => !isUtf8(textToBytes(each))) + 1;
  runtime.host.writeError(
    `warning: '${path}' reads as ${instead}, because line ${line} is not valid UTF-8: the file is binary, or uses a legacy ` +
      "code page such as Windows-1252. Save it as UTF-8, or take its bytes with `f#read(n)`.\n",
  );
  return undefined;
}

/** A byte-order mark says how the file was saved, and is not part of its text. */
function readText(site: CallSite, path: string): string {
  const bytes = readHostFile(site.runtime, path) ?? new Uint8Array(0);
  const mark = (bytes[0] << 8) | bytes[1];
  if (mark === 0xfffe || mark === 0xfeff)
    return encodeText(new TextDecoder(mark === 0xfffe ? "utf-16le" : "utf-16be").decode(bytes));
  return validText(site, path, mark === 0xefbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes, "empty") ?? "";
}

function linesOf(text: string, lineBreak: RegExp | string = text.includes("\n") ? /\r?\n/ : "\r"): string[] {
  const lines = text.split(lineBreak);
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

/** The variants of `FileResult`, by the reason that the host gives. */
const RESULTS: Readonly<Record<string, string | undefined>> = {
  ENOENT: "NotFound",
  EACCES: "PermissionDenied",
  EPERM: "PermissionDenied",
  EISDIR: "IsDirectory",
  ENOTEMPTY: "NotEmpty",
};

/** A change whose result says why it failed. */
function explained<Rest extends unknown[]>(
  change: (files: FileSystem, path: string, site: CallSite, ...rest: Rest) => string | undefined,
): Native {
  return onPath(
    ({ result }) => result.tagOf("NotFound"),
    (site, path, ...rest: Rest) => {
      const problem = change(site.runtime.host.files, path, site, ...rest);
      return site.result.tagOf(problem ? (RESULTS[problem] ?? "Other") : "Ok");
    },
  );
}

function move(files: FileSystem, from: string, { runtime }: CallSite, target: string): string | undefined {
  const to = hostPath(runtime, target);
  if (to === undefined || !files.describe(from)) return "ENOENT";
  return files.describe(to) ? "EEXIST" : files.rename(from, to);
}

const no = (): boolean => false;
const missing = ({ result }: CallSite): unknown => result.nullValue();

export const NATIVES: Natives = {
  "file.isAllowed":
    ({ runtime }) =>
    (path: string) =>
      runtime.settings.pathsStartAt !== undefined || !climbsOut(path),
  "file.format": onPath(
    () => NOT_EXISTS,
    ({ runtime }, path) => {
      const kind = runtime.host.files.describe(path)?.kind;
      if (!kind) return NOT_EXISTS;
      return kind === "file" ? TEXT_FILE : DIRECTORY;
    },
  ),
  "file.size":
    ({ runtime }) =>
    (path: string) =>
      sizeOf(runtime, path) ?? NULL,
  "file.isLink": onPath(no, ({ runtime }, path) => runtime.host.files.isLink?.(path) ?? false),
  "file.modified": onPath(
    () => 0,
    ({ runtime }, path) => Math.max(0, Math.floor((runtime.host.files.modifiedAt?.(path) ?? 0) / 1000)),
  ),
  "file.separator":
    ({ runtime }) =>
    () =>
      runtime.host.files.separator.charCodeAt(0),

  // These give something empty for what cannot be read.
  "file.content": onPath(() => "", readText),
  "file.lines": onPath(
    ({ result }) => vectorFrom(result, []),
    (site, path) => vectorFrom(site.result, linesOf(readText(site, path))),
  ),
  "file.list": onPath(
    ({ result }) => vectorFrom(result, []),
    ({ runtime, result }, path) => vectorFrom(result, runtime.host.files.list(path).map(encodeText)),
  ),

  // These give null, and leave the content just as it is.
  "file.text": onPath(missing, (site, path) => {
    const bytes = readHostFile(site.runtime, path);
    return (bytes && validText(site, path, bytes, "null")) ?? NULL_TEXT;
  }),
  "file.bytes": onPath(missing, ({ runtime, result }, path) => {
    const bytes = readHostFile(runtime, path);
    return bytes ? byteVector(result, bytesToText(bytes)) : result.nullValue();
  }),
  "file.names": onPath(missing, ({ runtime: { host }, result }, path) => {
    const canList = host.files.describe(path)?.kind === "directory" && host.files.isReadable?.(path) !== false;
    return canList ? vectorFrom(result, host.files.list(path).map(encodeText).sort()) : result.nullValue();
  }),
  "file.splitLines":
    ({ result }) =>
    (text: string) =>
      vectorFrom(result, linesOf(text, /\r?\n/)),

  // These say only whether they worked.
  "file.delete": onPath(no, ({ runtime }, path) => !runtime.host.files.remove(path)),
  "file.move": onPath(no, (site, path, to: string) => !move(site.runtime.host.files, path, site, to)),
  "file.makeDirectory": onPath(
    no,
    ({ runtime }, path, withParents: boolean) => !runtime.host.files.makeDirectory(path, withParents),
  ),
  "file.resize": onPath(no, ({ runtime }, path, size: Integer) => !runtime.host.files.resize(path, saturated(size))),
  "file.sync": onPath(no, ({ runtime }, path) => !runtime.host.files.sync?.(path)),
  "file.write":
    ({ runtime }) =>
    (path: string, text: string) =>
      write(runtime, path, 0, text, true),
  "file.writeBytes":
    ({ runtime }) =>
    (path: string, bytes: Vector) =>
      write(runtime, path, 0, bytesOf(bytes), true),
  "file.writeValue": writeValue,
  "file.readValue": readValue,

  // Systems disagree about the reason why a directory cannot be deleted.
  "file.remove": explained((files, path) =>
    files.describe(path)?.kind === "directory" ? "EISDIR" : files.remove(path),
  ),
  "file.rename": explained(move),
  "file.addDirectory": explained((files, path, _, withParents: boolean) => files.makeDirectory(path, withParents)),
  "file.removeDirectory": explained((files, path) => (files.removeDirectory ? files.removeDirectory(path) : "EROFS")),
};
