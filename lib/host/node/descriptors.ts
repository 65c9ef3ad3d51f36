/** Writes to a file descriptor, which may be a pipe that is full. */
import { write, writeSync } from "node:fs";
import { delay, sleep } from "./sleep.js";

const isTemporary = (code: string | undefined): boolean => code === "EAGAIN" || code === "EINTR";

/** Writes everything, waiting while a pipe is full. Gives the error code if the stream cannot take it. */
export function writeFully(descriptor: number, bytes: Uint8Array): string | undefined {
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // Without a code it is the program's stack that ran out, and the stream is fine.
      if (code === undefined) throw error;
      if (!isTemporary(code)) return code;
      sleep(1);
    }
  }
  return undefined;
}

/** The same for the main thread, which has to answer signals while a reader takes its time. */
export async function writeWithoutBlocking(descriptor: number, bytes: Uint8Array): Promise<string | undefined> {
  for (let done = 0; done < bytes.length; ) {
    const result = await new Promise<number | string>((resolve) =>
      write(descriptor, bytes, done, (error, count) => resolve(error ? (error.code ?? "EIO") : count)),
    );
    if (typeof result === "number") done += result;
    else if (isTemporary(result)) await delay(2);
    else return result;
  }
  return undefined;
}

export function writeErrorLine(message: string): void {
  writeFully(2, Buffer.from(`${message}\n`));
}
