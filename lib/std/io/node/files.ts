/** Opens files, named pipes, terminals and standard input as streams. */
import { closeSync, constants, openSync } from "node:fs";
import { open, stat } from "node:fs/promises";
import { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { isatty, ReadStream } from "node:tty";
import { decodeText } from "../../../runtime/text.js";
import { ignore, type Operations, type Resources } from "../../common/node/resources.js";
import { FileChannel, type Opened, PipeChannel } from "../../common/node/streams.js";

const RETRY_MILLISECONDS = 20;
const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_TRUNC, O_APPEND, O_NONBLOCK } = constants;
const FLAGS = {
  Read: O_RDONLY,
  Write: O_WRONLY | O_CREAT | O_TRUNC,
  Append: O_WRONLY | O_CREAT | O_APPEND,
  ReadWrite: O_RDWR | O_CREAT,
};

/** Waits for a reader if it is to be written. */
async function openNamedPipe(path: string, mode: keyof typeof FLAGS): Promise<PipeChannel> {
  const [readable, writable] = [mode === "Read" || mode === "ReadWrite", mode !== "Read"];
  for (;;) {
    try {
      const pipe = new Socket({ fd: openSync(path, FLAGS[mode] | O_NONBLOCK), readable, writable });
      return new PipeChannel(readable ? pipe : undefined, writable ? pipe : undefined);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ENXIO") throw error;
      await sleep(RETRY_MILLISECONDS);
    }
  }
}

/** Read as a file, a pipe or terminal would block a thread of Node's pool, and the process could then not exit. */
async function openIfBlocking(path: string, mode: keyof typeof FLAGS): Promise<PipeChannel | undefined> {
  const stats = await stat(path).catch(ignore);
  if (stats?.isFIFO()) return openNamedPipe(path, mode);
  if (mode !== "Read" || !stats?.isCharacterDevice()) return undefined;
  const descriptor = openSync(path, O_RDONLY);
  return isatty(descriptor) ? new PipeChannel(new ReadStream(descriptor), undefined) : void closeSync(descriptor);
}

async function openFile(resources: Resources, path: string, mode: keyof typeof FLAGS): Promise<Opened> {
  const pipe = await openIfBlocking(decodeText(path), mode);
  if (pipe) return pipe.register(resources);
  const file = await open(decodeText(path), FLAGS[mode]);
  const stats = await file.stat();
  if (stats.isDirectory()) {
    await file.close();
    throw new Error(`EISDIR: '${decodeText(path)}' is a directory`);
  }
  // Another writer may move the end of a file that is appended to.
  const hasPositions = stats.isFile() && mode !== "Append";
  return {
    handle: resources.add(new FileChannel(file, hasPositions)),
    reads: mode === "Read" || mode === "ReadWrite",
    writes: mode !== "Read",
    isBuffered: mode !== "Read",
    position: hasPositions ? 0 : undefined,
  };
}

export const OPERATIONS: Operations = {
  open: openFile,
  stdin: (resources) => new PipeChannel(process.stdin, undefined).register(resources),
};
