import { Failure } from "../../runtime/failure.js";
import { Routine } from "../../runtime/routine.js";

/** What a program should expect of the world, and is given as a value. The message is a Loft text. */
export class StreamError extends Error {}

export interface Positions {
  position: number;
  length(): number;
  resize(length: number): void;
}

/** Where a stream's bytes come from and go to. Bytes are strings, as text is. */
export interface Device {
  /** At least one byte, or none at the end. */
  read?(timeout: number): string;
  write?(bytes: string, timeout: number): void;
  flush?(): void;
  close?(): void;
  readonly positions?: Positions;
  /** Writes are gathered until there are this many bytes. */
  readonly bufferSize?: number;
}

const DEFAULT_LIMIT = 256 * 2 ** 20;
const NOT_CALLABLE = new Routine(-1, () => {
  throw new Failure("the state of a stream is not a function");
});

/** How many bytes the UTF-8 sequence that starts with `lead` has. */
function sequenceLength(lead: number): number {
  if (lead < 0xc0) return 1;
  if (lead < 0xe0) return 2;
  return lead < 0xf0 ? 3 : 4;
}

/** The length of `bytes` without a character that is cut off at its end. */
function wholeLength(bytes: string): number {
  for (let at = bytes.length - 1; at >= 0 && at >= bytes.length - 3; at--) {
    const byte = bytes.charCodeAt(at);
    if ((byte & 0xc0) !== 0x80) return at + sequenceLength(byte) > bytes.length ? at : bytes.length;
  }
  return bytes.length;
}

/**
 * Buffers a device. A program holds it in a field of function type: copies of the struct then share
 * it, and the collector frees it, which a numbered handle would not allow.
 */
export class Stream {
  readonly routine = NOT_CALLABLE;
  readonly environment = null;
  readonly device: Device;
  /** Of the latest operation. */
  error = "";
  /** In milliseconds; 0 waits for ever. */
  timeout = 0;
  /** The most bytes that one read may gather. */
  limit = DEFAULT_LIMIT;
  isClosed = false;
  /** It could not be opened, or lost a write. Every later operation fails for this reason. */
  #broken: string | undefined;
  #ahead = "";
  #at = 0;
  #unwritten = "";

  constructor(device: Device, broken?: string) {
    this.device = device;
    this.#broken = broken;
    this.error = broken ?? "";
  }

  get #available(): number {
    return this.#ahead.length - this.#at;
  }

  #checkUsable(): void {
    if (this.#broken !== undefined) throw new StreamError(this.#broken);
    if (this.isClosed) throw new StreamError("the stream is closed");
  }

  /** Reads on until `isEnough` or the end. What was read stays, so a read that timed out can be repeated. */
  #fill(isEnough: (size: number, chunk: string) => boolean): void {
    this.#checkUsable();
    if (!this.device.read) throw new StreamError("the stream cannot be read");
    this.#drain();
    const pieces = this.#available > 0 ? [this.#ahead.slice(this.#at)] : [];
    try {
      for (let size = this.#available; ; ) {
        if (size > this.limit) throw this.#overLimit();
        const chunk = this.device.read(this.timeout);
        if (chunk === "") return;
        pieces.push(chunk);
        if (isEnough((size += chunk.length), chunk)) return;
      }
    } finally {
      this.#ahead = pieces.join("");
      this.#at = 0;
    }
  }

  #overLimit(): StreamError {
    return new StreamError(`more than the limit of ${this.limit} bytes in one read`);
  }

  #take(count: number): string {
    const end = Math.min(this.#at + count, this.#ahead.length);
    if (end - this.#at > this.limit) throw this.#overLimit();
    const bytes = this.#ahead.slice(this.#at, end);
    this.#at = end;
    return bytes;
  }

  #need(count: number): void {
    if (this.#available < count) this.#fill((size) => size >= count);
  }

  isAtEnd(): boolean {
    this.#need(1);
    return this.#available === 0;
  }

  /** Waits only for the first byte. */
  readSome(most: number): string {
    if (most > 0) this.#need(1);
    return this.#take(Math.min(most, this.limit));
  }

  /** Fewer only at the end. */
  readExactly(count: number): string {
    this.#need(count);
    return this.#take(count);
  }

  readWholeCharacters(): string {
    while (!this.isAtEnd()) {
      const [available, whole] = [this.#available, wholeLength(this.#ahead.slice(this.#at, this.#at + this.limit))];
      if (whole > 0) return this.#take(whole);
      this.#need(available + 1);
      if (this.#available === available) return this.#take(available);
    }
    return "";
  }

  /** A broken sequence ends before the first byte that cannot continue it. */
  readCharacter(): string {
    if (this.isAtEnd()) return "";
    const wanted = sequenceLength(this.#ahead.charCodeAt(this.#at));
    let count = 1;
    for (; count < wanted; count++) {
      this.#need(count + 1);
      if ((this.#ahead.charCodeAt(this.#at + count) & 0xc0) !== 0x80) break;
    }
    return this.#take(count);
  }

  /** With the delimiter, unless the end comes first. */
  readUntil(delimiter: string): string {
    if (delimiter === "") throw new StreamError("the delimiter is empty");
    let found = this.#ahead.indexOf(delimiter, this.#at);
    if (found < 0) {
      let recent = this.#ahead.slice(this.#at);
      this.#fill((_, chunk) => (recent = recent.slice(-delimiter.length) + chunk).includes(delimiter));
      found = this.#ahead.indexOf(delimiter);
    }
    return this.#take(found < 0 ? this.#available : found + delimiter.length - this.#at);
  }

  write(bytes: string): void {
    this.#checkUsable();
    if (!this.device.write) throw new StreamError("the stream cannot be written");
    if (this.#available > 0 && this.device.positions) this.settle();
    this.#unwritten += bytes;
    if (this.#unwritten.length >= (this.device.bufferSize ?? 0)) this.#drain();
  }

  #drain(): void {
    const bytes = this.#unwritten;
    if (bytes === "") return;
    this.#unwritten = "";
    try {
      this.device.write?.(bytes, this.timeout);
    } catch (error) {
      if (error instanceof StreamError) this.#broken = error.message;
      throw error;
    }
  }

  flush(): void {
    this.#checkUsable();
    this.#drain();
    this.device.flush?.();
  }

  #positions(): Positions {
    this.#checkUsable();
    if (!this.device.positions) throw new StreamError("the stream has no positions");
    return this.device.positions;
  }

  position(): number {
    return this.#positions().position - this.#available + this.#unwritten.length;
  }

  /** Empties both buffers, so that the device's position and length are the stream's. */
  settle(): Positions {
    const positions = this.#positions();
    this.#drain();
    positions.position -= this.#available;
    this.#ahead = "";
    this.#at = 0;
    return positions;
  }

  /** Fails if anything that was written has been lost. */
  close(): void {
    if (this.isClosed) return;
    try {
      this.flush();
    } finally {
      this.isClosed = true;
      this.#ahead = "";
      this.#at = 0;
      this.device.close?.();
    }
  }
}
