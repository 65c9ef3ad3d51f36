/** Reading and writing through a `File`, at its position. */
import { type Integer, NULL, saturated } from "../../runtime/integer.js";
import type { Layout } from "../../runtime/layout.js";
import type { LoftRecord } from "../../runtime/shape.js";
import { decodeText, textToBytes } from "../../runtime/text.js";
import type { Native } from "../common/native.js";
import { hostPath } from "../common/paths.js";
import type { Runtime } from "../common/runtime.js";
import { decodeBinary, encodeBinary, widthOf } from "./binary.js";

/** The tags of the prelude's `Format`. */
export const [TEXT_FILE, LITTLE_ENDIAN, DIRECTORY, NOT_EXISTS] = [1, 2, 4, 5];

/** Warns if it cannot. */
export function write(runtime: Runtime, text: string, position: number, bytes: string, truncates: boolean): boolean {
  const { host, settings } = runtime;
  const path = hostPath(runtime, text);
  const refusal = settings.pathsStartAt ? "no file can have that path" : "the path climbs out of its directory";
  const problem = path === undefined ? refusal : host.files.writeAt(path, position, textToBytes(bytes), truncates);
  if (problem) host.writeError(`warning: cannot write to file '${decodeText(text)}': ${problem}\n`);
  return !problem;
}

export function sizeOf(runtime: Runtime, text: string): number | undefined {
  const path = hostPath(runtime, text);
  return path === undefined ? undefined : runtime.host.files.describe(path)?.size;
}

/** The properties of the prelude's `File`. `ref` is null until the handle has been used. */
function fileFields({ shape }: Layout): Record<"path" | "format" | "ref" | "current" | "next", string> {
  const [path, , format, ref, current, next] = shape.slots.map(({ property }) => property);
  return { path, format, ref, current, next };
}

/** The first write through a handle replaces the file, unless it `appends`; later ones continue. */
export const writeValue: Native = ({ runtime, parameters }) => {
  const { path, format, ref, current, next } = fileFields(parameters[0]);
  // A handle that was opened in order to replace starts at 0, with `current` set too.
  const hasNoPosition = (file: LoftRecord): boolean =>
    file[next] === NULL || (file[ref] === NULL && file[current] === 0 && file[next] === 0);
  return (file: LoftRecord, value: unknown, appends = false): boolean => {
    if (file[format] === DIRECTORY) return false;
    const name = file[path] as string;
    const position =
      appends && hasNoPosition(file) ? (sizeOf(runtime, name) ?? 0) : Math.max(0, saturated(file[next] as Integer));
    const bytes = encodeBinary(value, parameters[1], file[format] === LITTLE_ENDIAN);
    if (!write(runtime, name, position, bytes, !appends && file[ref] === NULL)) return false;
    if (file[format] === NOT_EXISTS) file[format] = TEXT_FILE;
    file[ref] = 1;
    file[current] = position;
    file[next] = position + bytes.length;
    return true;
  };
};

/** A read that finds too few bytes gives null and does not move. With `needsWidth`, so does one that asks too few. */
export const readValue: Native = ({ runtime, parameters, result }) => {
  const { path, format, ref, current, next } = fileFields(parameters[0]);
  const width = widthOf(result);
  return (file: LoftRecord, size: Integer, _example: unknown, needsWidth = false) => {
    const name = hostPath(runtime, file[path] as string);
    const position = Math.max(0, saturated(file[next] as Integer));
    const count = Math.max(0, saturated(size));
    if (needsWidth && count < width) return result.nullValue();
    const bytes = name === undefined ? new Uint8Array(0) : runtime.host.files.readAt(name, position, count);
    const isWhole = bytes.length === count || result.shape.kind === "text";
    if (bytes.length > 0) file[ref] = 1;
    file[current] = position;
    file[next] = position + (isWhole ? bytes.length : 0);
    return isWhole ? decodeBinary(bytes, result, file[format] === LITTLE_ENDIAN) : result.nullValue();
  };
};
