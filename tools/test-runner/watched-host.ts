/**
 * The host of a test file that runs ahead of its turn. It changes nothing outside: what the file prints is kept, what it
 * reads is noted, and anything else ends the attempt. So the run counts if those reads still give the same when its turn comes.
 */
import { isDeepStrictEqual } from "node:util";
import type { FileSystem, Host } from "../../lib/engine/entries/tools.js";

const QUESTIONS = ["canonical", "describe", "read", "readAt", "list", "isReadable", "isLink", "modifiedAt"] as const;
const CHANGES = ["writeAt", "resize", "remove", "rename", "makeDirectory", "removeDirectory", "sync"] as const;
/** Of output and reads together. A file that needs more runs in its turn. */
const MOST_BYTES = 8 * 2 ** 20;
/** What keeping one read or one piece of output costs, beside its bytes. */
const ENTRY_BYTES = 100;

type Ask = (path: string, ...rest: unknown[]) => unknown;

interface Read {
  readonly question: (typeof QUESTIONS)[number];
  readonly path: string;
  readonly rest: readonly unknown[];
  readonly answer: unknown;
}

/** Plain data, so that it can go to another thread. */
export interface Transcript {
  readonly reads: Read[];
  readonly output: (readonly [stream: "write" | "writeError", text: string])[];
}

export class Watch {
  /** Undefined between files, and once the present one has done what has to wait for its turn. */
  #transcript: Transcript | undefined;
  #isRunning = false;
  #bytes = 0;

  /** Gives what happened during `run`; undefined if that does not count. */
  async during(run: () => Promise<void>): Promise<Transcript | undefined> {
    [this.#transcript, this.#isRunning, this.#bytes] = [{ reads: [], output: [] }, true, 0];
    // Whatever went wrong will do so again in the file's turn, and be reported then.
    await run().catch(() => (this.#transcript = undefined));
    const transcript = this.#transcript;
    [this.#transcript, this.#isRunning] = [undefined, false];
    return transcript;
  }

  readonly #refuse = (): never => {
    this.#transcript = undefined;
    throw new Error("this has to wait for its turn");
  };

  #keep(bytes: number): Transcript {
    this.#bytes += bytes + ENTRY_BYTES;
    return this.#transcript && this.#bytes <= MOST_BYTES ? this.#transcript : this.#refuse();
  }

  #ask(files: FileSystem, question: Read["question"], path: string, rest: unknown[]): unknown {
    const ask = (): unknown => (files[question] as Ask).call(files, path, ...rest);
    if (!this.#isRunning) return ask();
    // A pipe or a device has no size, and to read it is to change it.
    const described = question === "read" || question === "readAt" ? files.describe(path) : undefined;
    if (described && (described.size === 0 || described.size > MOST_BYTES)) this.#refuse();
    const answer = ask();
    const kept = answer instanceof Uint8Array ? new Uint8Array(answer) : answer;
    const read = { question, path: path && files.absolute(path), rest, answer: kept };
    this.#keep(kept instanceof Uint8Array ? kept.length : 0).reads.push(read);
    return answer;
  }

  around(host: Host): Host {
    const { files } = host;
    const watchedFiles = Object.fromEntries([
      ["separator", files.separator],
      ["absolute", (path: string) => files.absolute(path)],
      ...QUESTIONS.map((question) => [question, ((path, ...rest) => this.#ask(files, question, path, rest)) as Ask]),
      ...CHANGES.map((change) => [change, this.#refuse]),
    ]) as FileSystem;
    const keeping = (stream: "write" | "writeError") => (text: string) =>
      void this.#keep(text.length).output.push([stream, text]);
    return Object.assign(host, {
      files: watchedFiles,
      write: keeping("write"),
      writeError: keeping("writeError"),
      call: this.#refuse,
      post: this.#refuse,
      appendOnlyFile: this.#refuse,
    });
  }
}

export function stillHolds({ reads }: Transcript, files: FileSystem): boolean {
  return reads.every(({ question, path, rest, answer }) => {
    const now = (files[question] as Ask).call(files, path, ...rest);
    return isDeepStrictEqual(now instanceof Uint8Array ? new Uint8Array(now) : now, answer);
  });
}
