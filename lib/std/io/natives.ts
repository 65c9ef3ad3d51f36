/** The natives of `use io`. */
import { type Integer, saturated } from "../../runtime/integer.js";
import type { LoftRecord } from "../../runtime/shape.js";
import { characterAt, decodeText, encodeText, NULL_TEXT } from "../../runtime/text.js";
import type { Vector } from "../../runtime/vector.js";
import { bytesOf, byteVector } from "../common/bytes.js";
import { operation, streamIn } from "../common/marshal.js";
import type { CallSite, Native, Natives } from "../common/native.js";
import { pathFromBase } from "../common/paths.js";
import { ask } from "../common/remote.js";
import { remoteStream } from "../common/remote-stream.js";
import type { Runtime } from "../common/runtime.js";
import { type Positions, Stream, StreamError } from "../common/stream.js";
import { chainDevice, errorDevice, MemoryDevice, multiDevice, outputDevice } from "./devices.js";

const REPLACEMENT = "\xef\xbf\xbd";
/** The tags of `SeekFrom`. */
const [FROM_CURRENT, FROM_END] = [2, 3];

function opener<Args extends unknown[]>(open: (site: CallSite, ...args: Args) => Stream): Native {
  return (site) =>
    (...args: Args) =>
      new site.result.Record(open(site, ...args));
}

/** An operation on the stream that is the first argument. Undefined, or a failure, gives null or false. */
function method<A, B>(act: (stream: Stream, a: A, b: B, site: CallSite) => unknown): Native {
  return (site) => {
    const { parameters, result } = site;
    const nothing = (): unknown => (result.shape.kind === "vector" ? result.create(0) : result.missing);
    return (record: LoftRecord, a: A, b: B) => {
      const stream = streamIn(parameters[0], record);
      try {
        const value = act(stream, a, b, site);
        stream.error = "";
        return value ?? nothing();
      } catch (error) {
        if (!(error instanceof StreamError)) throw error;
        stream.error = error.message;
        return nothing();
      }
    };
  };
}

function command<A, B>(act: (stream: Stream, a: A, b: B, site: CallSite) => void): Native {
  return method<A, B>((stream, a, b, site) => {
    act(stream, a, b, site);
    return true;
  });
}

/** Leaves the stream's error as it is. */
function property<A>(act: (stream: Stream, a: A) => unknown): Native {
  return ({ parameters }) =>
    (record: LoftRecord, a: A) =>
      act(streamIn(parameters[0], record), a);
}

/** A lone NUL byte is Loft's null text, which would pass for the end of the stream. */
function asText(bytes: string): string {
  return bytes === NULL_TEXT ? REPLACEMENT : bytes;
}

function textUnlessEnd(bytes: string): string | undefined {
  return bytes === "" ? undefined : asText(bytes);
}

function readLine(stream: Stream): string | undefined {
  const line = stream.readUntil("\n");
  const end = line.length - 1;
  if (line.charCodeAt(end) !== 10) return textUnlessEnd(line);
  return asText(line.slice(0, line.charCodeAt(end - 1) === 13 ? end - 1 : end));
}

function count(value: Integer, what: string): number {
  if (saturated(value) < 0) throw new StreamError(`the ${what} is negative or null`);
  return saturated(value);
}

function originOf(place: Positions, from: number): number {
  if (from === FROM_END) return place.length();
  return from === FROM_CURRENT ? place.position : 0;
}

function memoryOf(stream: Stream): MemoryDevice {
  if (!(stream.device instanceof MemoryDevice)) throw new StreamError("the stream is not a byte buffer");
  return stream.device;
}

function streamsIn(list: Vector): Stream[] {
  return list.records().map((record) => streamIn(list.layout.element, record));
}

const standardInput = (runtime: Runtime): Stream => remoteStream(runtime, ask(runtime, "io/files.stdin"));
const standardOutput = (runtime: Runtime): Stream => new Stream(outputDevice(runtime));
const standardError = (runtime: Runtime): Stream => new Stream(errorDevice(runtime));

/** The least time that bytes which are already in a pipe need to reach this thread. */
const SHORTEST_WAIT = 20;

/** All of standard input if `wait` is negative; else what comes first, within that many milliseconds. */
function hostInput(input: Stream, wait: number): string {
  const { timeout } = input;
  input.timeout = wait < 0 ? 0 : Math.max(wait, SHORTEST_WAIT);
  try {
    return asText(wait < 0 ? input.readExactly(Number.POSITIVE_INFINITY) : input.readWholeCharacters());
  } catch (error) {
    if (error instanceof StreamError) return "";
    throw error;
  } finally {
    input.timeout = timeout;
  }
}

export const NATIVES: Natives = {
  "io.hostInput":
    ({ runtime }) =>
    (wait: Integer) =>
      hostInput(runtime.state(standardInput), saturated(wait)),
  "io.stdin": opener(({ runtime }) => runtime.state(standardInput)),
  "io.stdout": opener(({ runtime }) => runtime.state(standardOutput)),
  "io.stderr": opener(({ runtime }) => runtime.state(standardError)),
  "io.failed": opener((_, reason: string) => new Stream({}, reason)),
  "io.buffer": opener(({ runtime }, content: string) => new Stream(new MemoryDevice(runtime, content))),
  "io.chain": opener((_, inputs: Vector) => new Stream(chainDevice(streamsIn(inputs)))),
  "io.multi": opener((_, outputs: Vector) => new Stream(multiDevice(streamsIn(outputs)))),
  "io.absolute":
    ({ runtime }) =>
    (path: string) =>
      encodeText(runtime.host.files.absolute(pathFromBase(runtime, decodeText(path)))),
  "io.toText": () => bytesOf,
  "io.toBytes":
    ({ result }) =>
    (text: string) =>
      byteVector(result, text),

  "io.error": property((stream) => stream.error),
  "io.setError": property((stream, error: string) => (stream.error = error) === ""),
  "io.isClosed": property((stream) => stream.isClosed),
  "io.setTimeout": property((stream, milliseconds: Integer) => {
    stream.timeout = Math.max(saturated(milliseconds), 0);
  }),
  "io.setLimit": property((stream, bytes: Integer) => {
    stream.limit = Math.max(saturated(bytes), 4);
  }),

  "io.hasMore": method((stream) => !stream.isAtEnd()),
  "io.readLine": method(readLine),
  "io.readUntil": method((stream, delimiter: string) => textUnlessEnd(stream.readUntil(delimiter))),
  "io.readText": method((stream) => textUnlessEnd(stream.readWholeCharacters())),
  "io.readToEnd": method((stream) => asText(stream.readExactly(Number.POSITIVE_INFINITY))),
  "io.readCharacter": method((stream) => {
    const bytes = textUnlessEnd(stream.readCharacter());
    return bytes && characterAt(bytes, 0);
  }),
  "io.readByte": method((stream) => (stream.isAtEnd() ? undefined : stream.readSome(1).charCodeAt(0))),
  "io.read": method((stream, most: Integer, _, { result }) =>
    byteVector(result, stream.readSome(count(most, "count"))),
  ),
  "io.readBytes": method((stream, size: Integer, _, { result }) =>
    byteVector(result, stream.readExactly(count(size, "count"))),
  ),
  "io.copy": method((source, record: LoftRecord, _, { parameters }) => {
    const target = streamIn(parameters[1], record);
    if (target === source) throw new StreamError("a stream cannot be copied to itself");
    let total = 0;
    for (let bytes: string; (bytes = source.readSome(Number.POSITIVE_INFINITY)) !== ""; total += bytes.length)
      target.write(bytes);
    return total;
  }),

  "io.write": command((stream, bytes: string) => stream.write(bytes)),
  "io.flush": command((stream) => stream.flush()),
  "io.close": command((stream) => stream.close()),

  "io.position": method((stream) => stream.position()),
  "io.length": method((stream) => stream.settle().length()),
  "io.setLength": command((stream, length: Integer) => stream.settle().resize(count(length, "length"))),
  "io.seek": method((stream, offset: Integer, from: number) => {
    const place = stream.settle();
    return (place.position = count(originOf(place, from) + saturated(offset), "position"));
  }),
  "io.contents": method((stream) => memoryOf(stream).contents()),
  "io.capacity": method((stream) => memoryOf(stream).capacity),
  "io.reserve": command((stream, more: Integer) =>
    memoryOf(stream).reserve(memoryOf(stream).length() + count(more, "count")),
  ),

  "stream.open": operation("io/files.open"),
  "resource.close": operation("common/resources.close"),
};
