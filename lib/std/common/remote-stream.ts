/** The program's end of a stream that is open on the main thread. */

import { type Answer, ask } from "./remote.js";
import type { Runtime } from "./runtime.js";
import { type Device, type Positions, Stream, StreamError } from "./stream.js";

const FILE_BUFFER = 64 * 1024;

/** A file, pipe, socket or HTTP body that the host holds open. */
export interface RemoteDevice extends Device {
  readonly handle: number;
}

function newOpenWriters(runtime: Runtime): Set<Stream> {
  const writers = new Set<Stream>();
  runtime.atEnd(() => {
    for (const writer of writers) {
      try {
        // A loss that the program has been told of is not reported again.
        if (writer.error === "") writer.flush();
      } catch (error) {
        if (!(error instanceof StreamError)) throw error;
        runtime.host.writeError(`error: cannot write to a file that was left open: ${error.message}\n`);
        runtime.exitCode ||= 1;
      }
    }
  });
  return writers;
}

/** The stream for the answer of an operation that opens one. */
export function remoteStream(runtime: Runtime, opened: Answer): Stream {
  if (opened.error !== undefined) return new Stream({}, opened.error);
  const handle = opened.handle as number;
  const perform = (operation: string, ...args: unknown[]): Answer => {
    const answer = ask(runtime, operation, handle, ...args);
    if (answer.error !== undefined) throw new StreamError(answer.error);
    return answer;
  };
  const place: Positions = {
    position: (opened.position as number | undefined) ?? 0,
    length: () => perform("common/streams.length").length as number,
    resize: (length) => void perform("common/streams.resize", length),
  };
  const read = (timeout: number): string => {
    const bytes = perform("common/streams.read", timeout, place.position).bytes as string;
    place.position += bytes.length;
    return bytes;
  };
  const write = (bytes: string, timeout: number): void => {
    perform("common/streams.write", bytes, timeout, place.position);
    place.position += bytes.length;
  };
  const writers = opened.isBuffered ? runtime.state(newOpenWriters) : undefined;
  const device: RemoteDevice = {
    handle,
    read: opened.reads ? read : undefined,
    write: opened.writes ? write : undefined,
    positions: opened.position === undefined ? undefined : place,
    bufferSize: writers ? FILE_BUFFER : 0,
    close() {
      writers?.delete(stream);
      perform("common/resources.close");
    },
  };
  const stream = new Stream(device);
  stream.timeout = (opened.timeout as number | undefined) ?? 0;
  writers?.add(stream);
  return stream;
}
