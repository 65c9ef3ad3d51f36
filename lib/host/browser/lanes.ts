/**
 * `par` on Web Workers. A worker gets messages only through its event loop. A lane can visit that
 * between jobs, so jobs go by a port; the program cannot, so reports come back through shared memory.
 */
import type { LaneEnd, LanePool } from "../../par/pool.js";

/** The part of a `MessagePort` that is needed here. */
export interface Port {
  postMessage(message: unknown): void;
  onmessage: ((event: never) => void) | null;
}

export interface LaneMemory {
  readonly doorbell: Int32Array;
  readonly mailbox: SharedArrayBuffer;
}

const [LOCK, USED, HEADER_BYTES] = [0, 1, 8];
const MAX_MAILBOX_BYTES = 2 ** 30;

/** Messages as JSON, each followed by the bytes of the buffers in it. */
export class Mailbox {
  readonly #memory: SharedArrayBuffer;
  readonly #state: Int32Array;
  readonly #received: unknown[] = [];

  constructor(memory: SharedArrayBuffer) {
    this.#memory = memory;
    this.#state = new Int32Array(memory, 0, 2);
  }

  send(message: unknown): void {
    const parts: Uint8Array[] = [];
    const json = JSON.stringify(message, (_, value: unknown) => {
      if (value instanceof ArrayBuffer) return { $buffer: parts.push(new Uint8Array(value)) };
      if (!(value instanceof Int32Array)) return value;
      return { $words: parts.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength)) };
    });
    this.#locked(() => {
      for (const part of [Uint8Array.of(parts.length), new TextEncoder().encode(json), ...parts]) this.#append(part);
    });
  }

  receive(): unknown {
    if (this.#received.length === 0 && Atomics.load(this.#state, USED) > 0) {
      const parts = this.#locked(() => this.#takeAll());
      for (let at = 0; at < parts.length; at += 2 + parts[at][0]) {
        const revive = (_: string, value: { $buffer?: number; $words?: number } | null): unknown => {
          if (value?.$buffer) return parts[at + 1 + value.$buffer].buffer;
          return value?.$words ? new Int32Array(parts[at + 1 + value.$words].buffer) : value;
        };
        this.#received.push(JSON.parse(new TextDecoder().decode(parts[at + 1]), revive));
      }
      this.#received.reverse();
    }
    return this.#received.pop();
  }

  #append(part: Uint8Array): void {
    const memory = this.#memory;
    const start = HEADER_BYTES + this.#state[USED];
    const end = start + 4 + part.length;
    if (end > memory.byteLength) memory.grow(Math.max(end, Math.min(2 * memory.byteLength, MAX_MAILBOX_BYTES)));
    new DataView(memory).setUint32(start, part.length);
    new Uint8Array(memory).set(part, start + 4);
    Atomics.store(this.#state, USED, end - HEADER_BYTES);
  }

  #takeAll(): Uint8Array[] {
    const parts: Uint8Array[] = [];
    const view = new DataView(this.#memory);
    for (let at = HEADER_BYTES, end = at + Atomics.exchange(this.#state, USED, 0); at < end; ) {
      const length = view.getUint32(at);
      parts.push(new Uint8Array(this.#memory, at + 4, length).slice());
      at += 4 + length;
    }
    return parts;
  }

  #locked<T>(work: () => T): T {
    while (Atomics.compareExchange(this.#state, LOCK, 0, 1) !== 0) Atomics.wait(this.#state, LOCK, 1);
    try {
      return work();
    } finally {
      Atomics.store(this.#state, LOCK, 0);
      Atomics.notify(this.#state, LOCK);
    }
  }
}

/** `start` has a lane started, and gives the port to it. Undefined where memory cannot be shared. */
export function browserLanes(cores: number, start: (memory: LaneMemory) => Port): LanePool | undefined {
  if (typeof SharedArrayBuffer === "undefined" || !("grow" in SharedArrayBuffer.prototype)) return undefined;
  const ends: LaneEnd[] = [];
  return {
    cores,
    lanes(count) {
      while (ends.length < count) {
        const doorbell = new Int32Array(new SharedArrayBuffer(8));
        const memory = new SharedArrayBuffer(2 ** 16, { maxByteLength: MAX_MAILBOX_BYTES });
        const [port, mailbox] = [start({ doorbell, mailbox: memory }), new Mailbox(memory)];
        ends.push({ doorbell, send: (message) => port.postMessage(message), receive: () => mailbox.receive() });
      }
      return ends.slice(0, count);
    },
  };
}

/** The lane's own end. */
export function browserLaneEnd(port: Port, { doorbell, mailbox: memory }: LaneMemory): LaneEnd {
  const mailbox = new Mailbox(memory);
  const waiting: unknown[] = [];
  let wake: (() => void) | undefined;
  port.onmessage = ({ data }: { data: unknown }) => {
    waiting.push(data);
    wake?.();
  };
  return {
    doorbell,
    send: (message) => mailbox.send(message),
    receive: () => waiting.shift(),
    arrival: () => new Promise((resolve) => (wake = resolve)),
  };
}
