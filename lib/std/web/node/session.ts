/** A WebSocket client that a program polls. When its connection is lost, a later send or poll makes a new one. */
import { once } from "node:events";
import { WebSocket } from "ws";
import { decodeText } from "../../../runtime/text.js";
import { ignore, type Operations, type Resource } from "../../common/node/resources.js";
import { Inbox, within } from "../../common/node/waiting.js";
import { type Message, Peer } from "../../http/node/websocket.js";

/** Milliseconds before the next try, by the number of tries that have failed in a row. */
const BACKOFF = [100, 250, 500, 1000, 2500, 5000, 10_000];
const CONNECT_MILLISECONDS = 2000;
const SEND_MILLISECONDS = 30_000;
const MAX_MESSAGE = 256 * 2 ** 20;

class Session implements Resource {
  static readonly noun = "WebSocket";
  readonly #url: URL;
  /** Outlives a connection, so that what arrived just before its end is not lost. */
  readonly #inbox = new Inbox<Message>();
  #peer: Peer | undefined;
  #failures = 0;
  #retryAt = 0;

  constructor(url: URL) {
    this.#url = url;
  }

  /** Connects if there is no connection and the wait after the last is over. */
  async connect(): Promise<void> {
    if (this.#peer || performance.now() < this.#retryAt) return;
    const socket = new WebSocket(this.#url, { maxPayload: MAX_MESSAGE });
    this.#peer = new Peer(socket, SEND_MILLISECONDS);
    this.#peer.forward((message) => this.#hear(message));
    socket.once("open", () => (this.#failures = 0));
    await within(CONNECT_MILLISECONDS, once(socket, "open"), () => socket.terminate()).catch(ignore);
  }

  #hear(message: Message): void {
    if (message.kind === "Closed") {
      this.#peer = undefined;
      this.#retryAt = performance.now() + BACKOFF[Math.min(this.#failures++, BACKOFF.length - 1)];
    } else if (message.kind !== "Opened") this.#inbox.put(message);
  }

  async send(frame: "TextFrame" | "BinaryFrame", data: Buffer): Promise<void> {
    await this.connect();
    if (!this.#peer) throw new Error("the WebSocket is not open");
    await this.#peer.send(frame, data);
  }

  async poll(milliseconds: number): Promise<Message | undefined> {
    if (this.#inbox.size === 0) {
      await this.connect();
      if (milliseconds > 0) await this.#inbox.wait(milliseconds).catch(ignore);
    }
    if (this.#inbox.size === 0) return undefined;
    // A peer stops reading after each message, so a program that does not poll fills no memory.
    if (this.#inbox.size === 1) this.#peer?.resume();
    return this.#inbox.take();
  }

  async close(): Promise<void> {
    await this.#peer?.close(1000);
  }
}

export const OPERATIONS: Operations = {
  async open(resources, address: string) {
    const url = new URL(decodeText(address));
    if (!/^wss?:\/\//i.test(address)) throw new Error("not a ws or wss URL");
    url.hash = "";
    const session = new Session(url);
    const handle = resources.add(session);
    await session.connect();
    return { handle };
  },
  send: (resources, handle: number, frame: "TextFrame", data: string) =>
    resources.get(handle, Session).send(frame, Buffer.from(data, "latin1")),
  /** The first message that any of these has, waiting up to `milliseconds` for each. Closed ones are passed over. */
  async poll(resources, handles: number[], milliseconds: number) {
    for (const handle of handles) {
      const message = await resources.find(handle, Session)?.poll(milliseconds);
      if (message) return { handle, ...message };
    }
    return undefined;
  },
  close(resources, handle: number) {
    // A slow peer must not hold up the program.
    if (resources.find(handle, Session)) resources.close(handle).catch(ignore);
  },
};
